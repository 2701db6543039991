"""Eight-bit weights for the encoder, which a CPU multiplies about twice as fast."""

import shutil

import torch
from torch import Tensor, nn

from .model import Teacher

LARGEST_WEIGHT = 127
# Without VNNI, a processor adds two products in sixteen bits, which inputs of eight bits would overflow.
LARGEST_INPUT = 127 if torch.cpu.get_capabilities().get("avx512_vnni") else 63
# Inputs have no sign, so this number stands for zero.
ZERO = LARGEST_INPUT + 1
SMALLEST_SCALE = 1e-8


def _round_rows(rows: Tensor) -> tuple[Tensor, Tensor]:
    """Each row gets a scale of its own. With one for all, a few huge values would blur the rest."""
    scales = rows.abs().amax(1, keepdim=True).float().clamp(min=SMALLEST_SCALE) / LARGEST_INPUT
    return (rows * scales.reciprocal() + (ZERO + 0.5)).to(torch.uint8), scales.to(rows.dtype)


# Step by step, rounding takes half as long as multiplying. Fusing the steps needs a C++ compiler.
_round = torch.compile(_round_rows, dynamic=True) if shutil.which("g++") else _round_rows


class _QuantisedLinear(nn.Module):
    def __init__(self, layer: nn.Linear) -> None:
        super().__init__()
        weights = layer.weight.detach()
        self.scales = weights.abs().amax(1).clamp(min=SMALLEST_SCALE) / LARGEST_WEIGHT
        rounded = (weights / self.scales[:, None]).round().to(torch.int8)
        self.weights = torch.ops.onednn.qlinear_prepack(rounded, None)
        self.weight_zeros = torch.zeros(len(weights), dtype=torch.long)
        self.bias = layer.bias.detach()

    def forward(self, values: Tensor) -> Tensor:
        is_reduced = torch.is_autocast_enabled("cpu")
        rows = values.flatten(0, -2).to(torch.bfloat16 if is_reduced else torch.float32)
        rounded, scales = _round(rows)
        sums = torch.ops.onednn.qlinear_pointwise(
            *(rounded, 1.0, ZERO),
            *(self.weights, self.scales, self.weight_zeros, None),
            *(1.0, 0, rows.dtype, "none", [], ""),
        )
        return torch.addcmul(self.bias.to(rows.dtype), sums, scales, out=sums).view(*values.shape[:-1], -1)


def quantise(teacher: Teacher) -> None:
    """The teacher cannot be trained afterwards."""
    for module in list(teacher.encoder.modules()):
        for name, child in module.named_children():
            if isinstance(child, nn.Linear):
                setattr(module, name, _QuantisedLinear(child))

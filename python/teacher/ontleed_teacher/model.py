"""The encoder, with the outputs of ontleed's network on top."""

from dataclasses import dataclass

import torch
from torch import Tensor, nn
from torch.nn.utils.rnn import pack_padded_sequence, pad_packed_sequence
from transformers import AutoModel

from .batches import Batch
from .examples import Classes
from .recipe import Recipe

# A few of the encoder's dimensions are far larger than the rest, and would drown them.
LARGEST_ACTIVATION = 4.0
# Heads that are further away than this share one score for their distance.
FURTHEST_DISTANCE = 20
HEAD_WIDTH = 256
EXTRA_HEAD_WIDTH = 96
LABEL_WIDTH = 192
# Few pairs of words have an extra dependency, so training starts from low odds.
EXTRA_HEAD_LOG_ODDS = -5.0
IMPOSSIBLE = -1e4


@dataclass(frozen=True)
class Pairs:
    """Pairs of words in a batch. A word that is its own head depends on the top."""

    sentences: Tensor
    dependents: Tensor
    heads: Tensor


def _projection(inputs: int, outputs: int) -> nn.Module:
    return nn.Sequential(nn.Linear(inputs, outputs), nn.GELU())


class HeadScorer(nn.Module):
    """Scores every word as the head of every other. The diagonal scores the top."""

    def __init__(self, inputs: int, width: int, start: float = 0.0) -> None:
        super().__init__()
        self.dependent = nn.Sequential(_projection(inputs, width), nn.Linear(width, width))
        self.head = _projection(inputs, width)
        self.top = nn.Linear(inputs, 1)
        self.distance = nn.Parameter(torch.full((2 * FURTHEST_DISTANCE + 1,), start))
        self.scale = width**-0.5

    def forward(self, words: Tensor, is_word: Tensor) -> Tensor:
        positions = torch.arange(words.shape[1], device=words.device)
        offsets = positions[None, :] - positions[:, None]
        scores = (self.dependent(words) @ self.head(words).transpose(1, 2)).float() * self.scale
        scores = torch.where(offsets == 0, self.top(words).float(), scores)
        distances = offsets.clamp(-FURTHEST_DISTANCE, FURTHEST_DISTANCE) + FURTHEST_DISTANCE
        return (scores + self.distance[distances]).masked_fill(~is_word[:, None, :], IMPOSSIBLE)


class LabelScorer(nn.Module):
    """Scores the labels of given pairs, from the dependent, the head and their product."""

    def __init__(self, inputs: int, labels: int) -> None:
        super().__init__()
        self.dependent = _projection(inputs, LABEL_WIDTH)
        self.head = _projection(inputs, LABEL_WIDTH)
        self.top = nn.Parameter(torch.zeros(LABEL_WIDTH))
        self.output = nn.Sequential(_projection(3 * LABEL_WIDTH, LABEL_WIDTH), nn.Linear(LABEL_WIDTH, labels))

    def forward(self, words: Tensor, pairs: Pairs) -> Tensor:
        dependent = self.dependent(words)[pairs.sentences, pairs.dependents]
        head = self.head(words)[pairs.sentences, pairs.heads]
        head = torch.where((pairs.heads == pairs.dependents)[:, None], self.top.to(head.dtype), head)
        scores: Tensor = self.output(torch.cat([dependent, head, dependent * head], -1))
        return scores.float()


class Teacher(nn.Module):
    def __init__(self, recipe: Recipe, classes: Classes, ud_relations: list[str]) -> None:
        super().__init__()
        self.recipe, self.classes, self.ud_relations = recipe, classes, ud_relations
        # Dropout inside the encoder costs a tenth of the time on a CPU, and so few passes do not need it.
        self.encoder = AutoModel.from_pretrained(
            recipe.encoder,
            num_hidden_layers=recipe.layers,
            hidden_dropout_prob=0.0,
            attention_probs_dropout_prob=0.0,
            add_pooling_layer=False,
            # On sentences this short, fused attention is slower to train.
            attn_implementation="eager",
        )
        self.encoder.embeddings.requires_grad_(False)
        self.encoder.encoder.layer[: recipe.frozen_layers].requires_grad_(False)
        encoded = self.encoder.config.hidden_size
        self.lstm = nn.LSTM(encoded, recipe.lstm_cells, batch_first=True, bidirectional=True)
        self.dropout = nn.Dropout(recipe.dropout)
        width = encoded + 2 * recipe.lstm_cells
        self.tags = nn.Linear(width, len(classes.tags))
        self.frames = nn.Linear(width, len(classes.frames))
        self.edits = nn.Linear(width, len(classes.edits))
        self.first_heads = HeadScorer(width, HEAD_WIDTH)
        self.extra_heads = HeadScorer(width, EXTRA_HEAD_WIDTH, EXTRA_HEAD_LOG_ODDS)
        self.labels = LabelScorer(width, len(classes.labels))
        self.ud_heads = HeadScorer(width, HEAD_WIDTH)
        self.ud_labels = LabelScorer(width, max(len(ud_relations), 1))

    def forward(self, batch: Batch) -> Tensor:
        """A vector for each word, which the outputs read."""
        pieces = self.encoder(batch.piece_ids, attention_mask=batch.is_piece).last_hidden_state
        words = (batch.pooling @ pieces).clamp(-LARGEST_ACTIVATION, LARGEST_ACTIVATION)
        lengths = batch.is_word.sum(-1).cpu()
        packed = pack_padded_sequence(self.dropout(words), lengths, batch_first=True, enforce_sorted=False)
        in_context, _ = pad_packed_sequence(self.lstm(packed)[0], batch_first=True)
        joined: Tensor = self.dropout(torch.cat([words, in_context], -1))
        return joined

    def reduced_precision(self) -> torch.autocast:
        """A context in which matrices are multiplied in 16-bit floats, on a device where that is faster."""
        return torch.autocast(self.device.type, torch.bfloat16, enabled=_multiplies_bfloat16(self.device))

    def trained_weights(self) -> dict[str, nn.Parameter]:
        return {name: weights for name, weights in self.named_parameters() if weights.requires_grad}

    @property
    def device(self) -> torch.device:
        return self.tags.weight.device


def best_device() -> torch.device:
    if torch.cuda.is_available():
        return torch.device("cuda")
    return torch.device("mps" if torch.backends.mps.is_available() else "cpu")


def _multiplies_bfloat16(device: torch.device) -> bool:
    """Whether the device has instructions for 16-bit floats. Without them, 32 bits are faster."""
    if device.type == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    return device.type == "cpu" and bool(torch.cpu.get_capabilities().get("avx512_bf16"))

"""The teacher's settings."""

from dataclasses import dataclass, field


def _default_shares() -> dict[str, float]:
    return {"news": 1.0, "questions": 0.6, "other": 0.45, "novels": 0.25, "ud": 0.4}


@dataclass(frozen=True)
class Recipe:
    encoder: str = "FacebookAI/xlm-roberta-base"
    # The top layers of the encoder serve its own task of guessing words, and add little to syntax.
    layers: int = 10
    # The embeddings and these lowest layers are not trained, which saves a fifth of the time.
    frozen_layers: int = 3
    lstm_cells: int = 256
    dropout: float = 0.15

    passes: int = 6
    # The part of each source that one pass takes. News is closest to what users parse.
    shares: dict[str, float] = field(default_factory=_default_shares)
    batch_pieces: int = 600
    encoder_rate: float = 1.2e-4
    output_rate: float = 1.5e-3
    warm_up_steps: int = 100
    # The rate falls linearly to zero over this last part of the steps.
    cool_down: float = 0.75
    gradient_limit: float = 2.0
    # The weight of the second task, Universal Dependencies, in the loss.
    ud_weight: float = 0.5
    # The share of the training sentences that is read in lower case, as much informal text is written.
    lower_case_share: float = 0.04
    seed: int = 1

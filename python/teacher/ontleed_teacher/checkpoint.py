"""The teacher on disk. The frozen part of the encoder is not stored, but loaded by name again."""

import pickle
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import torch

from .examples import Classes, FileError
from .model import Teacher, best_device
from .recipe import Recipe

CHECKPOINT_FORMAT = "ontleed teacher checkpoint"
CHECKPOINT_VERSION = 1


@dataclass
class Checkpoint:
    teacher: Teacher
    # The number of batches that it has learned from.
    step: int = 0
    optimizer_state: dict[str, Any] | None = None

    def write(self, path: Path) -> None:
        """Writes beside the file and renames, so that a kill never leaves half a checkpoint."""
        stored = {
            "format": CHECKPOINT_FORMAT,
            "version": CHECKPOINT_VERSION,
            "recipe": asdict(self.teacher.recipe),
            "classes": asdict(self.teacher.classes),
            "ud_relations": self.teacher.ud_relations,
            "weights": {name: weights.detach() for name, weights in self.teacher.trained_weights().items()},
            "step": self.step,
            "optimizer": self.optimizer_state,
        }
        partial = path.with_name(path.name + ".partial")
        torch.save(stored, partial)
        partial.replace(path)

    @staticmethod
    def read(path: Path) -> "Checkpoint":
        try:
            stored = torch.load(path, map_location="cpu", weights_only=True)
            found = (stored["format"], stored["version"])
        except (pickle.UnpicklingError, EOFError, RuntimeError, LookupError, TypeError) as error:
            raise FileError(f"{path}: not an {CHECKPOINT_FORMAT}") from error
        if found != (CHECKPOINT_FORMAT, CHECKPOINT_VERSION):
            raise FileError(f"{path}: expected an {CHECKPOINT_FORMAT} of version {CHECKPOINT_VERSION}")
        teacher = Teacher(Recipe(**stored["recipe"]), Classes(**stored["classes"]), stored["ud_relations"])
        teacher.load_state_dict(stored["weights"], strict=False)
        return Checkpoint(teacher.to(best_device()), stored["step"], stored["optimizer"])

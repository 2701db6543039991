"""Fine-tuning, which can be killed at any moment and resumed."""

import random
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import torch

from .batches import Splitter, group_by_length
from .checkpoint import Checkpoint
from .examples import Example, FileError, read_examples, ud_relations
from .loss import batch_loss
from .model import Teacher, best_device
from .recipe import Recipe
from .scoring import score

SECONDS_BETWEEN_CHECKPOINTS = 300
ADAM_BETAS = (0.9, 0.98)


def train(examples_file: Path, checkpoint_file: Path, recipe: Recipe, report: Callable[[str], None]) -> None:
    """Trains to the end of the recipe, going on from the checkpoint if there is one."""
    classes, examples = read_examples(examples_file)
    if checkpoint_file.exists():
        checkpoint = Checkpoint.read(checkpoint_file)
        if (checkpoint.teacher.recipe, checkpoint.teacher.classes) != (recipe, classes):
            raise FileError(
                f"{checkpoint_file}: made with other settings or examples; use those, or a new file"
            )
    else:
        torch.manual_seed(recipe.seed)
        checkpoint = Checkpoint(Teacher(recipe, classes, ud_relations(examples)).to(best_device()))
    teacher, splitter = checkpoint.teacher, Splitter(recipe.encoder)
    optimizer = _optimizer(checkpoint)
    passes = list(_passes(examples, recipe, splitter))
    batches = [(number, batch) for number, of_pass in enumerate(passes, 1) for batch in of_pass]
    held_out = [example for example in examples if example.held_out]
    last_written = time.monotonic()
    for step in range(checkpoint.step, len(batches)):
        number, batch = batches[step]
        # A seed for each step lets a resumed run drop out the same values as an unbroken one.
        torch.manual_seed(recipe.seed * len(batches) + step)
        loss = _learn(teacher, optimizer, splitter, batch, _rate_factor(recipe, step, len(batches)))
        ends_pass = batch is passes[number - 1][-1]
        if ends_pass or time.monotonic() - last_written > SECONDS_BETWEEN_CHECKPOINTS:
            Checkpoint(teacher, step + 1, optimizer.state_dict()).write(checkpoint_file)
            last_written = time.monotonic()
            report(f"pass {number}, step {step + 1} of {len(batches)}: loss {loss:.2f}")
        if ends_pass:
            accuracy = concept_accuracy(teacher, splitter, held_out)
            report(f"pass {number}: CA {accuracy:.2f} on {len(held_out)} held-out sentences")


def _optimizer(checkpoint: Checkpoint) -> torch.optim.Optimizer:
    recipe, weights = checkpoint.teacher.recipe, checkpoint.teacher.trained_weights()
    of_encoder = [tensor for name, tensor in weights.items() if name.startswith("encoder.")]
    of_outputs = [tensor for name, tensor in weights.items() if not name.startswith("encoder.")]
    groups = [
        {"params": of_encoder, "full_rate": recipe.encoder_rate},
        {"params": of_outputs, "full_rate": recipe.output_rate},
    ]
    optimizer = torch.optim.AdamW(groups, betas=ADAM_BETAS, fused=True)
    if checkpoint.optimizer_state:
        optimizer.load_state_dict(checkpoint.optimizer_state)
    return optimizer


def _passes(examples: Sequence[Example], recipe: Recipe, splitter: Splitter) -> Iterator[list[list[Example]]]:
    """The batches of each pass. A source that a pass takes in part goes on where the last pass stopped."""
    choices = random.Random(recipe.seed)
    sources: dict[str, list[Example]] = {}
    for example in choices.sample(examples, len(examples)):
        if not example.held_out:
            sources.setdefault(example.source, []).append(example)
    for number in range(recipe.passes):
        taken = []
        for name, source in sources.items():
            size = round(len(source) * recipe.shares.get(name, 1.0))
            taken += [source[at % len(source)] for at in range(number * size, (number + 1) * size)]
        taken = [_lower_case(it) if choices.random() < recipe.lower_case_share else it for it in taken]
        choices.shuffle(taken)
        groups = group_by_length([splitter.split(example.forms) for example in taken], recipe.batch_pieces)
        batches = [[taken[position] for position in group] for group in groups]
        choices.shuffle(batches)
        yield batches


def _lower_case(example: Example) -> Example:
    """The lemma edit of a word that changes no longer fits it."""
    forms = [form.lower() for form in example.forms]
    changes = zip(example.edits, example.forms, forms, strict=True)
    return replace(example, forms=forms, edits=[edit if old == new else None for edit, old, new in changes])


def _rate_factor(recipe: Recipe, step: int, steps: int) -> float:
    return min(1.0, (step + 1) / recipe.warm_up_steps, (1 - step / steps) / recipe.cool_down)


def _learn(
    teacher: Teacher,
    optimizer: torch.optim.Optimizer,
    splitter: Splitter,
    examples: Sequence[Example],
    rate_factor: float,
) -> float:
    """Takes one step, and returns the loss for each word."""
    teacher.train()
    batch = splitter.batch([splitter.split(example.forms) for example in examples], teacher.device)
    with teacher.reduced_precision():
        loss = batch_loss(teacher, batch, examples) / batch.is_word.sum()
    optimizer.zero_grad()
    torch.autograd.backward(loss)
    torch.nn.utils.clip_grad_norm_(teacher.trained_weights().values(), teacher.recipe.gradient_limit)
    for group in optimizer.param_groups:
        group["lr"] = group["full_rate"] * rate_factor
    optimizer.step()
    return loss.item()


def concept_accuracy(teacher: Teacher, splitter: Splitter, examples: Sequence[Example]) -> float:
    """The percentage of right dependencies, out of the larger of the gold and the proposed number."""
    right = total = 0
    all_scores = score(teacher, splitter, [example.forms for example in examples])
    for example, scores in zip(examples, all_scores, strict=True):
        gold, proposed = {tuple(link) for link in example.links}, scores.best_arcs()
        right += len(gold & proposed)
        total += max(len(gold), len(proposed))
    return 100 * right / max(total, 1)

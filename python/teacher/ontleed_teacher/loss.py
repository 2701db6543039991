"""How far the teacher's scores are from the targets of a batch."""

from collections.abc import Iterable, Sequence

import torch
from torch import Tensor
from torch.nn import functional

from .batches import Batch
from .examples import Example
from .model import LabelScorer, Pairs, Teacher

UNKNOWN = -100

# The sentence, the dependent, the head and the label.
Link = tuple[int, int, int, int | None]


def batch_loss(teacher: Teacher, batch: Batch, examples: Sequence[Example]) -> Tensor:
    """The sum of the losses of all outputs."""
    words = teacher(batch)
    return (
        _choice_loss(teacher.tags(words), (example.tags for example in examples))
        + _choice_loss(teacher.frames(words), (example.frames for example in examples))
        + _choice_loss(teacher.edits(words), (example.edits for example in examples))
        + _lassy_loss(teacher, words, batch.is_word, examples)
        + teacher.recipe.ud_weight * _ud_loss(teacher, words, batch.is_word, examples)
    )


def _lassy_loss(teacher: Teacher, words: Tensor, is_word: Tensor, examples: Sequence[Example]) -> Tensor:
    links = [(row, *link) for row, example in enumerate(examples) for link in example.links]
    extra_scores = teacher.extra_heads(words, is_word)
    is_linked = torch.zeros(extra_scores.shape)
    for row, dependent, head, _ in links:
        is_linked[row, dependent, head] = 1
    # Whether a pair has an extra dependency is asked only if it is not the first one.
    is_asked = torch.zeros(extra_scores.shape)
    for row, example in enumerate(examples):
        for dependent, first_head in enumerate(example.first_heads):
            if first_head is not None:
                is_asked[row, dependent, : len(example.forms)] = 1
                is_asked[row, dependent, first_head] = 0
    extra_loss = functional.binary_cross_entropy_with_logits(
        extra_scores, is_linked.to(words.device), weight=is_asked.to(words.device), reduction="sum"
    )
    first_heads = (example.first_heads for example in examples)
    first_loss = _choice_loss(teacher.first_heads(words, is_word), first_heads)
    return first_loss + extra_loss + _label_loss(teacher.labels, words, links)


def _ud_loss(teacher: Teacher, words: Tensor, is_word: Tensor, examples: Sequence[Example]) -> Tensor:
    links: list[Link] = [
        (row, dependent, target[0], teacher.ud_relations.index(target[1]))
        for row, example in enumerate(examples)
        for dependent, target in enumerate(example.ud)
        if target
    ]
    heads = ([target[0] if target else None for target in example.ud] for example in examples)
    return _choice_loss(teacher.ud_heads(words, is_word), heads) + _label_loss(
        teacher.ud_labels, words, links
    )


def _choice_loss(scores: Tensor, targets: Iterable[Sequence[int | None]]) -> Tensor:
    """The cross-entropy of scores that are laid out as sentences by words by classes."""
    padded = torch.full(scores.shape[:2], UNKNOWN)
    for row, of_sentence in enumerate(targets):
        known = [UNKNOWN if target is None else target for target in of_sentence]
        padded[row, : len(known)] = torch.tensor(known)
    flat = padded.flatten().to(scores.device)
    return functional.cross_entropy(scores.flatten(0, 1), flat, ignore_index=UNKNOWN, reduction="sum")


def _label_loss(scorer: LabelScorer, words: Tensor, links: Sequence[Link]) -> Tensor:
    labelled = [link for link in links if link[3] is not None]
    if not labelled:
        return words.new_zeros(())
    sentences, dependents, heads, labels = torch.tensor(labelled, device=words.device).unbind(1)
    scores = scorer(words, Pairs(sentences, dependents, heads))
    return functional.cross_entropy(scores, labels, reduction="sum")

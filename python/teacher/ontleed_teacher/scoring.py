"""The teacher's probabilities for sentences, in the shape of those of ontleed's network."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import torch
from torch import Tensor

from .batches import Batch, Splitter, group_by_length
from .model import Pairs, Teacher

# The same limits as the network's own, so that the parser searches as widely with either.
MOST_CLASSES = 8
LEAST_CLASS = 1e-4
LEAST_ARC = 5e-4
DECIMALS = 5
# Fine-tuning leaves the teacher too sure, and the grammar needs its second choices.
TEMPERATURE = 1.6
BATCH_PIECES = 1500

# Classes with their probabilities, likeliest first.
Choices = list[tuple[int, float]]
# The dependent, the head (the dependent itself for the top), the label and the probability.
Arc = tuple[int, int, int, float]


@dataclass(frozen=True)
class Scores:
    tags: list[Choices]
    frames: list[Choices]
    edits: list[Choices]
    # Ordered by dependent, then likeliest first; at least one for each word.
    arcs: list[Arc]

    def best_arcs(self) -> set[tuple[int, int, int]]:
        """The teacher's own parse: each word's best arc, and every other that is more likely than not."""
        best, previous = set(), None
        for dependent, head, label, probability in self.arcs:
            if dependent != previous or probability > 0.5:
                best.add((dependent, head, label))
            previous = dependent
        return best


@torch.inference_mode()
def score(teacher: Teacher, splitter: Splitter, sentences: Sequence[list[str]]) -> list[Scores]:
    teacher.eval()
    pieces = [splitter.split(forms) for forms in sentences]
    scores: dict[int, Scores] = {}
    for group in group_by_length(pieces, BATCH_PIECES):
        batch = splitter.batch([pieces[position] for position in group], teacher.device)
        with teacher.reduced_precision():
            words = teacher(batch)
            arcs = _likely_arcs(teacher, words, batch)
            outputs = (teacher.tags, teacher.frames, teacher.edits)
            classes = [iter(_likely_classes(output(words[batch.is_word]))) for output in outputs]
        for row, position in enumerate(group):
            tags, frames, edits = (list(islice(of_words, len(sentences[position]))) for of_words in classes)
            scores[position] = Scores(tags, frames, edits, arcs[row])
    return [scores[position] for position in range(len(sentences))]


def _probabilities(scores: Tensor) -> Tensor:
    return (scores.float() / TEMPERATURE).softmax(-1)


def _likely_classes(scores: Tensor) -> list[Choices]:
    probabilities, classes = _probabilities(scores).topk(min(MOST_CLASSES, scores.shape[-1]))
    return [
        [
            (choice, round(probability, DECIMALS))
            for choice, probability in zip(choices, of_word, strict=True)
            if probability >= min(LEAST_CLASS, of_word[0])
        ]
        for choices, of_word in zip(classes.tolist(), probabilities.tolist(), strict=True)
    ]


def _likely_arcs(teacher: Teacher, words: Tensor, batch: Batch) -> list[list[Arc]]:
    first = _probabilities(teacher.first_heads(words, batch.is_word))
    linked = first + (1 - first) * teacher.extra_heads(words, batch.is_word).sigmoid()
    is_likely = linked >= linked.amax(-1, keepdim=True).clamp(max=LEAST_ARC)
    sentences, dependents, heads = (is_likely & batch.is_word[:, :, None]).nonzero().unbind(1)
    labelled = _probabilities(teacher.labels(words, Pairs(sentences, dependents, heads)))
    labelled = labelled * linked[sentences, dependents, heads][:, None]
    pairs, labels = (labelled >= labelled.amax(-1, keepdim=True).clamp(max=LEAST_ARC)).nonzero().unbind(1)
    columns = (sentences[pairs], dependents[pairs], heads[pairs], labels, labelled[pairs, labels])
    arcs: list[list[Arc]] = [[] for _ in words]
    for row, dependent, head, label, probability in zip(*(it.tolist() for it in columns), strict=True):
        arcs[row].append((dependent, head, label, round(probability, DECIMALS)))
    return [sorted(of_sentence, key=lambda arc: (arc[0], -arc[3])) for of_sentence in arcs]

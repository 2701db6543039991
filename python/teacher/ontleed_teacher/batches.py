"""Sentences as padded tensors of word pieces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import torch
from torch import Tensor
from transformers import AutoTokenizer

# An address would otherwise cost as much as a sentence. A longer word keeps its start and its ending.
MOST_PIECES_OF_A_WORD = 8

# The pieces of each word of a sentence.
Pieces = list[list[int]]


@dataclass(frozen=True)
class Batch:
    # Sentences by pieces.
    piece_ids: Tensor
    is_piece: Tensor
    # Sentences by words by pieces: multiplying by it takes the mean of each word's pieces.
    pooling: Tensor
    # Sentences by words.
    is_word: Tensor


class Splitter:
    """Splits words into the encoder's pieces."""

    def __init__(self, encoder: str) -> None:
        self._tokenizer = AutoTokenizer.from_pretrained(encoder)
        self._known: dict[str, list[int]] = {}

    def split(self, forms: Sequence[str]) -> Pieces:
        return [self._known.get(form) or self._split_word(form) for form in forms]

    def _split_word(self, form: str) -> list[int]:
        pieces: list[int] = self._tokenizer.encode(form, add_special_tokens=False)
        if len(pieces) > MOST_PIECES_OF_A_WORD:
            half = MOST_PIECES_OF_A_WORD // 2
            pieces = pieces[:half] + pieces[-half:]
        self._known[form] = pieces or [self._tokenizer.unk_token_id]
        return self._known[form]

    def batch(self, sentences: Sequence[Pieces], device: torch.device) -> Batch:
        width = max(map(piece_count, sentences))
        piece_ids = torch.full((len(sentences), width), self._tokenizer.pad_token_id)
        is_piece = torch.zeros(len(sentences), width, dtype=torch.bool)
        pooling = torch.zeros(len(sentences), max(map(len, sentences)), width)
        for row, words in enumerate(sentences):
            flat = [self._tokenizer.cls_token_id]
            for position, pieces in enumerate(words):
                pooling[row, position, len(flat) : len(flat) + len(pieces)] = 1 / len(pieces)
                flat += pieces
            flat.append(self._tokenizer.sep_token_id)
            piece_ids[row, : len(flat)] = torch.tensor(flat)
            is_piece[row, : len(flat)] = True
        is_word = pooling.sum(-1) > 0
        return Batch(*(tensor.to(device) for tensor in (piece_ids, is_piece, pooling, is_word)))


def piece_count(sentence: Pieces) -> int:
    """The length that the encoder sees, with its marks for start and end."""
    return sum(map(len, sentence)) + 2


def group_by_length(sentences: Sequence[Pieces], batch_pieces: int) -> Iterator[list[int]]:
    """The positions of sentences of like length, so that little of a batch is padding."""
    group: list[int] = []
    for position in sorted(range(len(sentences)), key=lambda position: piece_count(sentences[position])):
        if group and (len(group) + 1) * piece_count(sentences[position]) > batch_pieces:
            yield group
            group = []
        group.append(position)
    if group:
        yield group

"""The `ontleed-teacher` command."""

import argparse
import logging
import sys
from collections.abc import Sequence
from pathlib import Path

import torch
import transformers

from .checkpoint import Checkpoint
from .examples import FileError
from .labelling import label
from .quantising import quantise
from .recipe import Recipe
from .training import train


def _arguments() -> argparse.ArgumentParser:
    usual = Recipe()
    parser = argparse.ArgumentParser(prog="ontleed-teacher", description="Train and run ontleed's teacher.")
    parser.add_argument("--threads", type=int, help="CPU threads (default: all cores)")
    commands = parser.add_subparsers(dest="command", required=True)

    training = commands.add_parser("train", help="fine-tune the encoder; run it again to resume")
    training.add_argument("examples", type=Path, help="the output of `ontleed network export`")
    training.add_argument("checkpoint", type=Path, help="the file that holds the teacher")
    training.add_argument("--encoder", default=usual.encoder, help="a name on huggingface.co, or a folder")
    training.add_argument("--layers", type=int, default=usual.layers, help="the encoder's layers to keep")
    training.add_argument(
        "--frozen-layers", type=int, default=usual.frozen_layers, help="layers not to train"
    )
    training.add_argument("--passes", type=int, default=usual.passes, help="passes over the news trees")
    training.add_argument("--seed", type=int, default=usual.seed, help="the seed of all random choices")

    labelling = commands.add_parser("label", help="score sentences; run it again to resume")
    labelling.add_argument("checkpoint", type=Path, help="the file that holds the teacher")
    labelling.add_argument(
        "sentences", type=Path, help="`key|tokens` lines, as `ontleed tokenize` writes them"
    )
    labelling.add_argument("scores", type=Path, help="the file to write")
    labelling.add_argument(
        "--quantise", action="store_true", help="use eight-bit weights on a CPU, for speed"
    )
    return parser


def _run(arguments: argparse.Namespace) -> None:
    if arguments.command == "train":
        settings = ("encoder", "layers", "frozen_layers", "passes", "seed")
        recipe = Recipe(**{name: getattr(arguments, name) for name in settings})
        train(arguments.examples, arguments.checkpoint, recipe, lambda line: print(line, file=sys.stderr))
    else:
        teacher = Checkpoint.read(arguments.checkpoint).teacher
        if arguments.quantise and teacher.device.type == "cpu":
            quantise(teacher)
        label(teacher, arguments.sentences, arguments.scores)


def main(words: Sequence[str] | None = None) -> None:
    arguments = _arguments().parse_args(words)
    # Loading a part of the encoder's layers would list all the weights that are left over.
    transformers.logging.set_verbosity(logging.ERROR)
    if arguments.threads:
        torch.set_num_threads(arguments.threads)
    try:
        _run(arguments)
    except (FileError, OSError) as error:
        sys.exit(f"error: {error}")

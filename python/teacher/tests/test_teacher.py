"""The teacher on a tiny random encoder and a toy treebank. Nothing is downloaded."""

import json
from dataclasses import replace

import pytest
import torch
from tokenizers import Tokenizer, models
from transformers import PreTrainedTokenizerFast, XLMRobertaConfig, XLMRobertaModel

from ontleed_teacher import quantising, training
from ontleed_teacher.batches import Splitter
from ontleed_teacher.checkpoint import Checkpoint
from ontleed_teacher.command_line import main
from ontleed_teacher.examples import FileError, read_examples
from ontleed_teacher.recipe import Recipe

NAMES = ["Kim", "Bas", "Eva", "Tom"]
VERBS = [("slaapt", "slapen"), ("werkt", "werken")]
CLASSES = {
    "tags": ["N(eigen)", "WW(pv)", "WW(inf)"],
    "frames": ["", "vc:inf"],
    "edits": [{"lowers": False, "drops_ge": False, "ending": "", "replacement": ""}],
    "labels": ["--/--", "hd/su", "hd/vc"],
}


def toy_rows():
    for name in NAMES:
        for finite, infinitive in VERBS:
            plain = {"forms": [name, finite], "tags": [0, 1], "frames": [0, 0], "edits": [0, None]}
            yield plain | {"first_heads": [1, 1], "links": [[0, 1, 1], [1, 1, 0]], "ud": [None] * 2}
            yield plain | {"first_heads": [None] * 2, "links": [], "ud": [[1, "nsubj"], [1, "root"]]}
            yield {
                "forms": [name, "wil", infinitive],
                "tags": [0, 1, 2],
                "frames": [0, 1, 0],
                "edits": [0, None, 0],
                "first_heads": [1, 1, 1],
                "links": [[0, 1, 1], [0, 2, 1], [1, 1, 0], [2, 1, 2]],
                "ud": [None] * 3,
            }


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    path = tmp_path_factory.mktemp("examples") / "examples.jsonl"
    rows = [row | {"source": "news", "held_out": False} for row in toy_rows()]
    header = {"format": "ontleed teacher examples", "version": 1, "classes": CLASSES}
    path.write_text(
        "".join(json.dumps(line) + "\n" for line in [header, *rows, rows[2] | {"held_out": True}])
    )
    return path


@pytest.fixture(scope="module")
def recipe(tmp_path_factory):
    torch.set_num_threads(1)
    torch.manual_seed(0)
    folder = tmp_path_factory.mktemp("encoder")
    pieces = ["<s>", "<pad>", "</s>", "<unk>", *NAMES, "wil", "slaap", "slap", "werk", "##t", "##en"]
    splitter = Tokenizer(models.WordPiece({piece: at for at, piece in enumerate(pieces)}, unk_token="<unk>"))
    marks = {"cls_token": "<s>", "pad_token": "<pad>", "sep_token": "</s>", "unk_token": "<unk>"}
    PreTrainedTokenizerFast(tokenizer_object=splitter, **marks).save_pretrained(folder)
    sizes = {"hidden_size": 32, "intermediate_size": 32, "num_attention_heads": 2, "num_hidden_layers": 3}
    config = XLMRobertaConfig(vocab_size=len(pieces), max_position_embeddings=514, **sizes)
    XLMRobertaModel(config).save_pretrained(folder)
    schedule = {"passes": 15, "batch_pieces": 40, "warm_up_steps": 3, "output_rate": 0.005}
    return Recipe(encoder=str(folder), layers=2, frozen_layers=1, lstm_cells=16, **schedule)


@pytest.fixture(scope="module")
def trained(examples, recipe, tmp_path_factory):
    path = tmp_path_factory.mktemp("teacher") / "teacher.pt"
    training.train(examples, path, recipe, lambda _: None)
    return path


def label(trained, folder, text, *options):
    (folder / "sentences.txt").write_text(text)
    main(["label", str(trained), str(folder / "sentences.txt"), str(folder / "scores.jsonl"), *options])
    return [json.loads(line) for line in (folder / "scores.jsonl").read_text().splitlines()]


def test_it_learns_its_treebank_with_the_shared_subjects(examples, recipe, trained):
    with_trees = [example for example in read_examples(examples)[1] if example.links]
    teacher = Checkpoint.read(trained).teacher
    assert training.concept_accuracy(teacher, Splitter(recipe.encoder), with_trees) == 100


def test_a_killed_run_resumes_to_the_weights_of_an_unbroken_one(examples, recipe, tmp_path, monkeypatch):
    def kill_at_step_five(line):
        if "step 5 of" in line:
            raise KeyboardInterrupt

    short = replace(recipe, passes=2)
    training.train(examples, tmp_path / "whole.pt", short, lambda _: None)
    monkeypatch.setattr(training, "SECONDS_BETWEEN_CHECKPOINTS", 0)
    with pytest.raises(KeyboardInterrupt):
        training.train(examples, tmp_path / "broken.pt", short, kill_at_step_five)
    assert Checkpoint.read(tmp_path / "broken.pt").step == 5
    training.train(examples, tmp_path / "broken.pt", short, lambda _: None)
    whole, resumed = (
        Checkpoint.read(tmp_path / name).teacher.state_dict() for name in ("whole.pt", "broken.pt")
    )
    assert all(torch.equal(whole[name], resumed[name]) for name in whole)


def test_a_checkpoint_of_other_settings_is_refused(examples, recipe, trained):
    with pytest.raises(FileError, match="other settings"):
        training.train(examples, trained, replace(recipe, seed=2), lambda _: None)


@pytest.mark.parametrize("options", [[], ["--quantise"]])
def test_scores_give_every_word_its_classes_and_heads(trained, tmp_path, options, monkeypatch):
    # Fusing would take half a minute.
    monkeypatch.setattr(quantising, "_round", quantising._round_rows)
    header, first, second = label(trained, tmp_path, "a|Eva wil werken\n\nb|Bas slaapt\n", *options)
    assert header == {"format": "ontleed teacher scores", "version": 1, "classes": CLASSES}
    assert (first["forms"], second["forms"]) == (["Eva", "wil", "werken"], ["Bas", "slaapt"])
    assert (first["key"], second["key"]) == ("a", "b")
    assert [choices[0][0] for choices in first["tags"]] == [0, 1, 2]
    likely = {tuple(arc[:3]) for arc in first["arcs"] if arc[3] > 0.5}
    assert likely == {(0, 1, 1), (0, 2, 1), (1, 1, 0), (2, 1, 2)}


def test_a_huge_value_in_one_row_does_not_blur_the_others(monkeypatch):
    monkeypatch.setattr(quantising, "_round", quantising._round_rows)
    torch.manual_seed(1)
    layer, rows = torch.nn.Linear(64, 32), torch.randn(5, 64)
    rows[0, 0] = 1000
    with torch.inference_mode():
        assert (quantising._QuantisedLinear(layer)(rows) - layer(rows))[1:].abs().max() < 0.06


def test_labelling_resumes_after_half_a_line_and_skips_overlong_sentences(trained, tmp_path):
    text = f"Kim werkt\n{'wil ' * 600}\nTom slaapt\nEva werkt\n"
    whole = label(trained, tmp_path, text)
    scores = tmp_path / "scores.jsonl"
    scores.write_bytes(scores.read_bytes()[:-20])
    assert [row.get("forms") for row in label(trained, tmp_path, text)] == [row.get("forms") for row in whole]
    assert len(whole) == 4
    with pytest.raises(SystemExit, match="scores.jsonl:2: made from other sentences"):
        label(trained, tmp_path, "Bas werkt\n")


def test_a_wrong_file_is_named_and_left_alone(examples, trained, tmp_path):
    (tmp_path / "scores.jsonl").write_text("mine\n")
    with pytest.raises(SystemExit, match="scores.jsonl: exists"):
        label(trained, tmp_path, "Kim werkt\n")
    assert (tmp_path / "scores.jsonl").read_text() == "mine\n"
    with pytest.raises(SystemExit, match="scores.jsonl:1: not a line"):
        main(["train", str(tmp_path / "scores.jsonl"), str(tmp_path / "teacher.pt")])
    with pytest.raises(SystemExit, match="examples.jsonl: not an ontleed teacher checkpoint"):
        label(examples, tmp_path, "Kim werkt\n")

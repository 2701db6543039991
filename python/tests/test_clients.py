"""The binary, as other people's programs call it."""

import socket
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

import pytest

TEXT = "##META text auteur = Anna\n\nDe kat slaapt in het café. Wie heeft de melk opgedronken?\n"


def run(*command: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
    """In an empty environment, as GrETEL does it."""
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", env={}, timeout=120)


def ask(port: int, line: bytes) -> str:
    with socket.create_connection(("127.0.0.1", port), timeout=120) as connection:
        connection.sendall(line)
        return connection.makefile(encoding="ascii").read()


@pytest.fixture(scope="module")
def home(binary: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("Alpino's home")
    run(binary, "alpino-home", folder).check_returncode()
    return folder


@pytest.fixture
def alpino(home: Path) -> Path:
    return home / "bin/Alpino"


@pytest.mark.parametrize("route", ["process", "server"])
def test_corpus2alpino_converts_a_text_file(
    route: str, home: Path, alpino: Path, start_server: Callable[..., int], tmp_path: Path
) -> None:
    source, output = tmp_path / "verhaal.txt", tmp_path / "verhaal.xml"
    source.write_text(TEXT, encoding="utf-8")
    parser = ["-sp", str(home)]
    if route == "server":
        port = start_server(alpino, "batch_command=alpino_server", "-notk", "server_port=0")
        parser = ["-s", f"127.0.0.1:{port}"]
    command = [sys.executable, "-m", "corpus2alpino", str(source), "-o", str(output), *parser]
    subprocess.run(command, check=True, timeout=120)
    first, second = ElementTree.parse(output).iter("alpino_ds")
    assert first.findtext("sentence[@sentid='0-0']") == "De kat slaapt in het café ."
    assert first.find("metadata/meta[@name='auteur'][@value='Anna']") is not None
    assert first.find(".//node[@rel='su']/node[@word='kat'][@pos='noun']") is not None
    assert second.find(".//node[@root='drink_op']") is not None


def test_files_and_status_lines_as_paqu_reads_them(alpino: Path, tmp_path: Path) -> None:
    (tmp_path / "a").mkdir()
    lines = "% noot\n\n##META int jaar = 1999\na/b|Het regent .\nJa | nee\nDit is veel te lang .\n\\% \\[ x"
    flags = ["debug=1", "end_hook=xml", "user_max=900000", "max_sentence_length=5"]
    result = run(alpino, "-veryfast", "-flag", "treebank", tmp_path, *flags, "-parse", text=lines)
    assert (result.returncode, result.stdout) == (0, "")
    assert {str(file.relative_to(tmp_path)) for file in tmp_path.rglob("*.xml")} == {
        "a/b.xml",
        "Ja .xml",
        "4.xml",
    }
    assert "**** parsing a/b (line number 1)\n[Het regent .]\nQ#a/b|Het regent .|1|1|" in result.stderr
    document = ElementTree.parse(tmp_path / "4.xml")
    assert document.findtext("sentence") == "% [ x"
    assert document.find("metadata/meta[@name='jaar'][@value='1999']") is not None


def test_triples_of_a_file_as_alpinonaf_reads_them(alpino: Path, tmp_path: Path) -> None:
    run(alpino, "end_hook=xml", "-flag", "treebank", tmp_path, "-parse", text="1|De kat slaapt .")
    triples = run(alpino, "-treebank_triples", tmp_path / "1.xml").stdout
    assert f"verb:slaap/[2,3]|hd/su|noun:kat/[1,2]|{tmp_path}/1.xml\n" in triples


def test_each_line_is_answered_before_the_next_as_treex_needs(binary: Path, tmp_path: Path) -> None:
    (tmp_path / "Alpino").symlink_to(binary)
    command = [str(tmp_path / "Alpino"), "end_hook=xml_dump", "-parse", "-notk"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdin and process.stdout
        for sentence in ["Het regent .", "[ @skip eh ] ik kom"]:
            print(sentence, file=process.stdin, flush=True)
            document = "".join(iter(process.stdout.readline, "</alpino_ds>\n"))
        assert ">eh ik kom</sentence>" in document


def test_analyses_are_numbered(alpino: Path) -> None:
    result = run(
        alpino, "number_analyses=2", "end_hook=postags", "-parse", text="k|Zij ziet de man met de hoed"
    )
    assert {line.split("|")[0] for line in result.stdout.splitlines()} == {"k-1", "k-2"}


def test_a_key_stays_inside_the_treebank(alpino: Path, tmp_path: Path) -> None:
    (tmp_path / "in").mkdir()
    result = run(
        alpino, "end_hook=xml", "-flag", "treebank", tmp_path / "in", "-parse", text="../uit|Ja\nb|Nee"
    )
    assert result.returncode == 1 and "../uit" in result.stderr
    assert list(tmp_path.rglob("*.xml")) == [tmp_path / "in/b.xml"]


def test_the_server_tokenizes_and_reports_errors(alpino: Path, start_server: Callable[..., int]) -> None:
    flags = ["assume_input_is_tokenized=off", "server_port=0", "server_timeout=2"]
    port = start_server(alpino, *flags, "batch_command=alpino_server")
    assert ElementTree.fromstring(ask(port, "Één, twee.\n\n".encode())).findtext("sentence") == "Één , twee ."
    assert ask(port, b"\n") == "Error: parsing failed\n"
    assert ask(port, b"zonder regeleinde") == "Error: timeout\n"


def test_the_home_has_tokenizers_and_replaces_no_other_files(binary: Path, home: Path) -> None:
    assert (
        run(home / "Tokenization/partok", "-d", "doc", text="Ja, graag.").stdout
        == "doc.p.1.s.1|Ja , graag .\n"
    )
    assert run(binary, "alpino-home", home).returncode == 0
    assert run(binary, "alpino-home", home / "bin").returncode == 1


def test_conllu_passes_the_official_validator(binary: Path, tmp_path: Path) -> None:
    text = 'Zij zei: "Het café (sinds 1920) is dicht, maar wij niet." Jan eet vis en Els kaas.'
    text += "\n\n?! ... ) 3,5%\n"
    run(binary, "parse", "--format", "conllu", "-o", tmp_path / "out.conllu", text=text).check_returncode()
    assert "SpaceAfter=No" in (tmp_path / "out.conllu").read_text(encoding="utf-8")
    validator = Path(sys.executable).with_name("udvalidate")
    subprocess.run([validator, "--lang", "nl", "--level", "2", tmp_path / "out.conllu"], check=True)

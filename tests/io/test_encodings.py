from pathlib import Path

import ezdxf
import pytest

import trussfe
from trussfe.cli import COMMANDS
from trussfe.decoding import read_text

WESTERN = ["Spær", "Prøver", "faîte", "Träger Größe", "pièce", "año", "ligação", "kN/m² 20 °C", "kg/m³", "“top” – Ø12"]
CENTRAL = ["Więźba główna", "pas górny, słupek", "Příhradový vazník", "střecha", "zatížení vzpěra", "tető erő"]
CYRILLIC = ["Ферма", "нагрузка, кН", "верхний пояс", "Образец", "стойка"]
TEXTS = [
    *((text, "cp1252") for text in [*WESTERN, "à", "Nº", "è più", "SPÆR", "Åsa Müller, café"]),
    *((text, "cp1250") for text in [*CENTRAL, "čvor, opterećenje", "încărcare şarpantă", "krzyżulec", "číslo"]),
    *((text, page) for text in CYRILLIC for page in ("cp1251", "koi8-r", "cp866")),
    *((text, page) for text in ("Więźba, obciążenie", "zatížení vzpěra") for page in ("iso8859-2", "cp852")),
    *(("Träger Größe Prüfung", page) for page in ("cp850", "mac-roman")),
    ("Кроквяна ферма, верхній пояс", "cp1251"),
]


@pytest.mark.parametrize(("text", "page"), TEXTS)
def test_the_words_show_the_code_page(text, page, tmp_path):
    (tmp_path / "a.txt").write_bytes(f"name;{text};1".encode(page))
    with pytest.warns(trussfe.TrussWarning, match="was read as"):
        assert read_text(tmp_path / "a.txt") == f"name;{text};1"


def test_a_named_encoding_is_taken_without_a_warning(cli, examples):
    Path("greek.toml").write_bytes(Path("frame.toml").read_text().replace("ridge", "κορυφή").encode("cp1253", "ignore"))
    run = cli("solve", "greek.toml", "--encoding", "cp1253", "--json")
    assert "κορυφή" in run.json["results"]["snow"]["displacements"]
    assert "UTF-8" not in run.err
    assert "κορυφή" in trussfe.load("greek.toml", encoding="1253").nodes
    assert "is not text in utf-8" in cli("solve", "greek.toml", "--encoding", "utf-8").err
    assert "is not known" in cli("solve", "greek.toml", "--encoding", "base64").err


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_that_reads_a_file_takes_an_encoding(name, cli):
    assert ("--encoding" in cli(name, "--help").out) == (
        name not in ("new", "schema", "studies", "validate", "completion")
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("span = “8 m”", "curly quotes"),
        ('span = "8 m”', "curly quotes"),
        ("span = „8 m“", "curly quotes"),
        ('title = "the “big” one" x', "need quotes"),
        ("span = –8", "a dash for a minus"),
        ("span\u00a0= 8", "special space"),
        ("span = 8,4", "a decimal point"),
    ],
)
def test_what_a_word_processor_types_is_named(line, words, tmp_path):
    (tmp_path / "a.toml").write_text(f"[truss]\n{line}\n", "utf-8")
    with pytest.raises(trussfe.InputError, match=f"line 2.*{words}"):
        trussfe.load(tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ('title = "Träger, Größe"\n'.encode() + b"# caf\xe9", "line 2: the file is UTF-8, but"),
        (b"```toml\nformat = 1\n```", "Markdown fence"),
        (b'{\n"format": 1,\n}', "comma after the last item"),
        (b'{\n// mine\n"format": 1}', "remove the comment"),
    ],
)
def test_what_pasting_leaves_is_named(data, words, tmp_path):
    (tmp_path / "a.toml").write_bytes(data)
    with pytest.raises(trussfe.InputError, match=words):
        trussfe.load(tmp_path / "a.toml")


def test_a_named_encoding_overrides_a_drawings_own(cli, tmp_path):
    drawing = ezdxf.new("R2000", units=4)
    drawing.modelspace().add_line((0, 0), (3000, 0), {"layer": "CHORD"})
    drawing.saveas(tmp_path / "a.dxf")
    (tmp_path / "a.dxf").write_bytes((tmp_path / "a.dxf").read_bytes().replace(b"CHORD", "пояс".encode("cp1251")))
    assert cli("convert", tmp_path / "a.dxf", tmp_path / "a.toml", "--encoding", "cp1251").status == 0
    assert "пояс" in (tmp_path / "a.toml").read_text("utf-8")

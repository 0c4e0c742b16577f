"""No output loses a file."""

from pathlib import Path

import pytest

import trussfe


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    for name in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path_factory.mktemp("cache")))


def backups():
    return [path.read_bytes() for path in sorted(Path().rglob("*.backup-*"))]


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "solve frame.toml --csv out.csv",
        "solve frame.toml --vtu out.vtu",
        "buckle frame.toml --modes 1 --plot out.svg",
        "table --span 7000,9000 --slip A --samples 20 -o out.json",
        "table --span 7000,9000 --slip A --samples 20 -o out.toml",
    ],
)
def test_only_an_unchanged_result_is_replaced_outright(line, cli, examples):
    target = Path(line.split()[-1])
    target.write_bytes(b"measured")
    assert f"kept as out.backup-1{target.suffix}" in cli(*line.split()).err
    Path("frame.toml").write_text(Path("frame.toml").read_text().replace('"-2 kN"', '"-3 kN"'))
    assert cli(*line.replace("9000", "8000").split()).status == 0
    assert backups() == [b"measured"]
    edited = target.read_bytes() + b"my note"
    target.write_bytes(edited)
    cli(*line.split())
    assert backups() == [b"measured", edited]


@pytest.mark.parametrize("target", ["out.toml", "out.json", "out.vtu", "out.dxf"])
def test_a_model_or_drawing_is_kept_even_if_trussfe_wrote_it(target, cli, examples):
    cli("convert", "frame.toml", target)
    first = Path(target).read_bytes()
    assert cli("convert", "truss.toml", target, "--force").status == 0
    assert backups() == [first]


@pytest.mark.slow
@pytest.mark.parametrize("line", ["size truss.toml -o frame.toml", "report truss.toml -o frame.toml"])
def test_another_model_is_kept(line, cli, examples):
    old = Path("frame.toml").read_bytes()
    assert cli(*line.split()).status == cli(*line.split()).status == 0
    assert backups() == [old]


def test_a_link_stays_and_the_backup_is_beside_its_file(cli, examples):
    Path("data").mkdir()
    Path("data/real.csv").write_text("measured")
    Path("link.csv").symlink_to("data/real.csv")
    cli("solve", "frame.toml", "--csv", "link.csv")
    assert (Path("link.csv").is_symlink(), Path("data/real.backup-1.csv").read_text()) == (True, "measured")


def test_python_saves_over_the_file_that_a_model_came_from(examples):
    model, truss = trussfe.load("frame.toml"), trussfe.load("truss.toml")
    for title in ("one", "two"):
        model.title = title
        model.save("frame.toml")
    assert backups() == []
    edited = Path("frame.toml").read_bytes() + b"# edited meanwhile\n"
    Path("frame.toml").write_bytes(edited)
    other = Path("truss.toml").read_bytes()
    for name in ("frame.toml", "truss.toml"):
        with pytest.warns(trussfe.TrussWarning, match="kept as"):
            model.save(name)
    assert backups() == [edited, other]
    assert trussfe.load("truss.backup-1.toml") == truss


@pytest.mark.parametrize("other", ["out.svg", "folder/../out.svg", "link.svg"])
@pytest.mark.parametrize("option", ["--plot", "--vtu"])
def test_two_outputs_to_one_file(option, other, cli, examples):
    Path("folder").mkdir()
    Path("link.svg").symlink_to("out.svg")
    done = cli("solve", "frame.toml", "--csv", "out.svg", option, other)
    assert (done.status, "two outputs" in done.err, Path("out.svg").exists()) == (2, True, False)

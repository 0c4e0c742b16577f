"""The manual's examples run as written, its links lead somewhere, and the notebooks execute."""

import re

import nbclient
import nbformat
import pytest

from tools.manual import BLOCK, GUIDES, NOTEBOOKS, ROOT, follow


def blocks_of(page):
    return [body for _, _, body in BLOCK.findall(page.read_text("utf-8"))]


PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LINK = re.compile(r'(?:\]\(|src=")([\w./-]*)#?([^)"]*)')
EXAMPLE = re.compile(r"^(trussfe (?!edit)|import trussfe|from trussfe)", re.MULTILINE)
WITH_EXAMPLES = [page for page in PAGES if EXAMPLE.search("".join(blocks_of(page)))]


def words(text):
    """Without the line breaks and the rules, which follow the terminal's width."""
    return " ".join(re.sub(r"--+", "", text).split())


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.stem)
@pytest.mark.filterwarnings("error::trussfe.TrussWarning")
def test_the_examples_run_and_print_what_a_guide_quotes(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = follow(page)
    assert printed
    for language, _, quoted in BLOCK.findall(page.read_text("utf-8")):
        if language == "text" and page in GUIDES:
            assert words(quoted) in words(" ".join(printed))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_links_lead_somewhere(page):
    broken = []
    for file, heading in LINK.findall(BLOCK.sub("", page.read_text("utf-8"))):
        target = page.parent / file if file else page
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")) if heading else []
        anchors = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
        if not target.exists() or (heading and heading not in anchors):
            broken.append(f"{file}#{heading}")
    assert broken == []


@pytest.mark.parametrize("index", [ROOT / "README.md", ROOT / "docs" / "README.md"], ids=["front", "manual"])
def test_an_index_leads_to_every_page(index):
    linked = {(index.parent / file).resolve() for file, _ in LINK.findall(index.read_text("utf-8"))}
    assert [page.name for page in PAGES if page != index and page.resolve() not in linked] == []


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_executes_without_warnings(path, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbclient.execute(nbformat.read(path, 4), cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any(output.get("data", {}).keys() & {"text/html", "image/png"} for output in outputs)
    assert not any("Warning" in output.get("text", "") for output in outputs)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_with_its_outputs_and_nothing_of_the_machine(path):
    """`python -m tools.redraw` stores them."""
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert not any(cell.metadata for cell in cells)
    outputs = [output for cell in cells for output in cell.outputs]
    assert outputs
    assert not any(output.output_type == "error" or output.get("name") == "stderr" for output in outputs)
    assert not re.search(r"/(tmp|home|Users|work)/\w+/| at 0x", str(outputs))
    assert path.stat().st_size < 400_000

"""The calculation sheet in a real browser, and what notebooks show."""

from html.parser import HTMLParser

import pytest
from matplotlib.figure import Figure

import trussfe
from tests.browser import browse, needs_browser, printed_sheets
from tests.frames import ROOF, beam, truss
from trussfe.plot import pages
from trussfe.solver.plan import everything, named

MARKUP = '<script>document.title = "ran"</script><img src=x> & $x$'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.sources, self.text = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text.append(data.strip())


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "sheet.html"
    trussfe.write_report(truss(title=MARKUP, roof=ROOF | {"wind": "-1.2 kN/m2"}), path, full=True)
    return path


@pytest.mark.slow
def test_the_sheet_has_every_part(sheet):
    page = Page(sheet.read_text("utf-8"))
    parts = ("Structure", "Loads", "Reactions", "Diagrams", "Envelopes", "Deflections", "Joint forces", "Equilibrium")
    text = " ".join(page.text)
    assert all(words in text for words in (*parts, "Design", "needs anchorage", "Nail plates", trussfe.__version__))
    assert len(page.sources) > 10
    assert all(source.startswith("data:") for source in page.sources)


@pytest.mark.slow
@needs_browser
def test_in_a_browser_markup_stays_text_and_pages_are_a4(sheet, tmp_path):
    page = Page(browse(sheet, "--dump-dom").decode())
    assert "script" not in page.tags
    assert page.text.count(MARKUP) >= 2
    boxes = printed_sheets(sheet)
    assert len(boxes) > 3
    assert all(box == pytest.approx([595, 842], abs=1.5) for box in boxes)


def test_a_frame_without_strengths_says_that_it_was_not_checked(cli, examples):
    assert cli("report", "frame.toml").status == 0
    assert "No design check was made" in (examples / "frame.html").read_text("utf-8")


def test_a_combination_is_no_variant_for_ending_in_a_bracket():
    model = truss(roof=ROOF).model()
    model.add_node_load("t1", fy=-900, case="store (east)")
    model.add_case("store (east)", "storage")
    plan = everything(model)
    in_brackets = {name for name in plan.states if name.endswith("store (east)")}
    assert in_brackets
    assert not in_brackets & set(plan.variants)
    variant = f"{min(in_brackets)} (tight joints)"
    assert named(model, [variant]).variants == {variant}


def test_what_notebooks_show_is_escaped():
    model = beam(10)
    model.title = MARKUP
    model.add_line_load("ab", -1, case=MARKUP)
    result = model.solve()
    for thing in (
        model,
        result,
        result.envelope(),
        trussfe.sweep(model, {"nodes.b.x": [9]}, f"{MARKUP}.reactions.a.y"),
    ):
        page = Page(thing._repr_html_())
        assert "table" in page.tags and "script" not in page.tags


def test_plots_draw_on_the_axes_given_and_label_the_peak():
    model, ax = beam(4000, E=1e4, I=1e8), Figure().subplots()
    model.add_point_load("ab", 1234, -1000)
    assert trussfe.plot.diagram(model.solve(), "M", ax) is ax
    assert any("0.853" in text.get_text() for text in ax.texts)


@pytest.mark.slow
def test_no_panel_of_a_study_cuts_off_a_curve():
    for study in trussfe.methods.studies().values():
        for ax in pages.study_page(study).axes:
            low, high = ax.get_ylim()
            assert not any(y < low or y > high for line in ax.lines for y in line.get_ydata()), study.figure


def test_a_buckling_mode_shows_its_factor_and_no_size():
    model = beam(4000, E=1e4, I=1e8)
    model.add_node_load("b", fx=-1e5)
    mode = trussfe.buckle(model)["load"].modes[0]
    ax = trussfe.plot.deflected(mode, Figure().subplots())
    assert "factor 6.169" in ax.get_title("left") and not ax.texts  # Euler's π² EI / L² is 616.9 kN.
    assert "table" not in Page(mode._repr_html_()).tags

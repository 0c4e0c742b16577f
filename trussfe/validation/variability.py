"""Poutanen's and Yee's strength models, and the Nordtest guide's factors."""

from collections.abc import Iterator

import numpy as np

from trussfe.model.frame import Model
from trussfe.reliability.poutanen import Poutanen, size_effect
from trussfe.reliability.testing import characteristic, fractile_factor
from trussfe.reliability.weibull import WeakestLink
from trussfe.solver.results.result import CaseResult
from trussfe.validation.figures import CLOSED_FORM, Figure, Significance, Source, Tolerance, last_digit, published_table

_DIGIT = last_digit(0.01)
_YEE = "Yee (UBC, 1995)"
_NORDTEST = Source("Nordtest (SP 1994:60E)", Significance.ARITHMETIC)
_MISPRINTED = {
    (2.2, "unknown", 20): "The exact value is 1.772.",
    (2.1, "unknown", 3): "The exact value is 3.15.",
    (2.3, "unknown", 3): "The print has Student's t for n degrees of freedom, not n - 1.",
}
"""The guide's misprints, by table, variation and n."""


def _poutanen() -> Iterator[Figure]:
    model = Poutanen()
    source = Source("Poutanen (CIB-W18/17-2-1)", Significance.ARITHMETIC)
    yield source.figure("f_b / f_t (24)", 1.34, model.bending_strength, _DIGIT)
    yield source.figure("N / N_u between states 1 and 2 (27)", 0.71, model.boundaries[0], _DIGIT)
    yield source.figure("N / N_u between states 2 and 3 (34)", 0.21, model.boundaries[1], _DIGIT)
    closely = Tolerance(0.02, '"very closely"; the variations are printed to 1 %')
    for power, variation in ((0.167, 0.20), (0.192, 0.23), (0.25, 0.29)):
        statement = f"size effect at four times the length: (54) with p = {power}, (53) with {variation:.0%}"
        yield source.figure(statement, 4**-power, size_effect(4, variation), closely)


def five_point_beam(b: float, h: float, span: float) -> CaseResult:
    """Solve a beam of two equal spans, with half of a load of 1 kN in the middle of each."""
    model = Model()
    model.add_section("beam", b=b, h=h, material="C24")
    for i in range(3):
        model.add_node(i, i * span, 0)
        model.add_support(i, "roller" if i else "pinned")
    for i in range(2):
        model.add_member(i, i, i + 1, "beam")
        model.add_point_load(i, span / 2, -500.0)
    return model.solve()["load"]


def _yee() -> Iterator[Figure]:
    """Compare Yee's strengths from shear blocks, and then his beams."""
    data = published_table("yee_beams")
    blocks = zip(data["block_median"], data["shape"], strict=True)
    links = [WeakestLink.from_shear_blocks(median, shape=shape) for median, shape in blocks]
    source = Source(_YEE, Significance.ARITHMETIC)
    fir = WeakestLink.from_shear_blocks(data["block_median"][0], data["block_cov"][0])
    yield source.figure("Weibull shape of Douglas-Fir from its shear blocks (29)", data["shape"][0], fir.shape, _DIGIT)

    medians = np.array([link.median for link in links])
    error = np.abs(medians / data["unit_strength"] - 1).max()
    printed = Tolerance(0.005, "they are printed to four figures")
    finding = (
        "His tables 9 and 10 lie 2 to 4 % above his own equation 27. trussfe follows the equation, which is the lower."
    )
    yield source.figure("strength of a unit volume by (27) against his tables, worst of 5", 0, error, printed, finding)

    source = Source(_YEE, Significance.OUTSIDE)
    shear = five_point_beam(38, 185, 925).members["1"].max("V").value
    statement = "largest shear stress in five-point bending, over P / b d (30)"
    yield source.figure(statement, 33 / 64, 1.5 * shear / 1e3, CLOSED_FORM)

    spans = data["depth"] * data["span_in_depths"]
    beams = map(five_point_beam, data["width"], data["depth"], spans)
    loads = np.array([link.load_factor(beam) for link, beam in zip(links, beams, strict=True)])
    ratios = loads / data["median_load_kN"]
    finding = (
        f"Beam theory is unsafe here: the ratio runs from {ratios.min():.2f} to {ratios.max():.2f}. It leaves out the "
        "stress peaks beside the loading plates in so short and orthotropic a beam, and the plates' lengths, which his "
        "plane-stress model has. The figure that gave his spans is lost, so each is assumed to be 5 or 6 depths."
    )
    statement = "median failure load, beam theory over measured, mean of 10 series"
    yield source.figure(statement, 1, ratios.mean(), Tolerance(0.15, "his own model's worst error"), finding)


def _nordtest_factors() -> Iterator[Figure]:
    """Compare each misprinted factor, and the worst of the others in each row of a table."""
    data = published_table("nordtest_factors")
    rows: dict[str, list[Figure]] = {}
    for table, variation, n, printed in zip(data["table"], data["variation"], data["n"], data["k_n"], strict=True):
        row = f"table {table}, {variation} variation"
        method = "eurocode" if table == 2.2 else "confidence"
        fractile = 0.5 if table == 2.3 else 0.05
        exact = fractile_factor(n, known=variation == "known", method=method, fractile=fractile)
        misprint = _MISPRINTED.get((table, variation, n))
        figure = _NORDTEST.figure(f"{row}, k_n at n = {n:g}", printed, exact, _DIGIT, misprint)
        if misprint:
            yield figure
        else:
            rows.setdefault(row, []).append(figure)
    for in_row in rows.values():
        worst = max(in_row, key=lambda figure: abs(figure.difference))
        yield worst._replace(statement=f"{worst.statement}, its worst fit")


def _nordtest_example() -> Iterator[Figure]:
    found = characteristic(published_table("nordtest_model_factors")["d"], method="eurocode")
    yield _NORDTEST.figure("4.6.1, mean of D", 1.14, found.mean, _DIGIT)
    yield _NORDTEST.figure("4.6.1, deviation of D", 0.15, found.deviation, _DIGIT)

    data = published_table("nordtest_factors")
    row = (data["table"] == 2.2) & (data["variation"] == "unknown") & np.isfinite(data["n"])
    k_n = float(np.interp(found.n, data["n"][row], data["k_n"][row]))
    rounded = round(found.mean, 2) - round(k_n, 2) * round(found.deviation, 2)
    statement = "4.6.1, D_k from the rounded mean and deviation, and k_n from table 2.2"
    yield _NORDTEST.figure(statement, 0.867, rounded, last_digit(0.001))

    finding = f"Without rounding, and with the exact k_n of {found.k_n:.3f}, D_k is slightly higher."
    statement = "4.6.1, D_k from the 16 values themselves"
    yield _NORDTEST.figure(statement, 0.867, found.characteristic, last_digit(0.001), finding)


def figures() -> Iterator[Figure]:
    for part in (_poutanen, _yee, _nordtest_factors, _nordtest_example):
        yield from part()

"""Poutanen's and Yee's strength models, and the Nordtest guide's factors."""

from collections.abc import Iterator

import numpy as np

from trussfe.model.frame import Model
from trussfe.reliability.poutanen import Poutanen, size_effect
from trussfe.reliability.testing import characteristic, fractile_factor
from trussfe.reliability.weibull import WeakestLink
from trussfe.solver.result import CaseResult
from trussfe.validation.figures import Figure, published_table

_DIGIT = 0.01, "one unit in the last printed digit"


def _poutanen() -> Iterator[Figure]:
    model = Poutanen()
    source = "Poutanen (CIB-W18/17-2-1)"
    yield Figure(source, "f_b / f_t (24)", 1.34, model.bending_strength, *_DIGIT)
    yield Figure(source, "N / N_u between states 1 and 2 (27)", 0.71, model.boundaries[0], *_DIGIT)
    yield Figure(source, "N / N_u between states 2 and 3 (34)", 0.21, model.boundaries[1], *_DIGIT)
    for power, variation in ((0.167, 0.20), (0.192, 0.23), (0.25, 0.29)):
        statement = f"size effect at four times the length: (54) with p = {power}, (53) with {variation:.0%}"
        yield Figure(
            source,
            statement,
            4**-power,
            size_effect(4, variation),
            0.02,
            '"very closely"; the variations are printed to 1 %',
        )


def five_point_beam(b: float, h: float, span: float) -> CaseResult:
    """Two equal spans, with half of a load of 1 kN in the middle of each."""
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
    data = published_table("yee_beams")
    source = "Yee (UBC, 1995)"
    shear = five_point_beam(38, 185, 925).members["1"].max("V").value
    yield Figure(
        source,
        "largest shear stress in five-point bending, over P / b d (30)",
        33 / 64,
        1.5 * shear / 1e3,
        1e-9,
        "a closed form",
    )
    link = WeakestLink.from_shear_blocks(data["block_median"][0], data["block_cov"][0])
    yield Figure(
        source, "Weibull shape of Douglas-Fir from its shear blocks (29)", data["shape"][0], link.shape, *_DIGIT
    )
    links = [
        WeakestLink.from_shear_blocks(m, shape=k) for m, k in zip(data["block_median"], data["shape"], strict=True)
    ]
    error = np.abs(np.array([link.median for link in links]) / data["unit_strength"] - 1).max()
    finding = (
        "His tables 9 and 10 lie 2 to 4 % above his own equation 27. trussfe follows the equation, which is the lower."
    )
    yield Figure(
        source,
        "strength of a unit volume by (27) against his tables, worst of 5",
        0,
        error,
        0.005,
        "they are printed to four figures",
        finding,
    )
    sizes = zip(data["width"], data["depth"], data["depth"] * data["span_in_depths"], strict=True)
    ratios = (
        np.array([link.load_factor(five_point_beam(*size)) for link, size in zip(links, sizes, strict=True)])
        / data["median_load_kN"]
    )
    finding = (
        f"Beam theory is unsafe here: the ratio runs from {ratios.min():.2f} to {ratios.max():.2f}. It leaves out the "
        "stress peaks beside the loading plates in so short and orthotropic a beam, and the plates' lengths, which his "
        "plane-stress model has. The figure that gave his spans is lost, so each is assumed to be 5 or 6 depths."
    )
    yield Figure(
        source,
        "median failure load, beam theory over measured, mean of 10 series",
        1,
        ratios.mean(),
        0.15,
        "his own model's worst error",
        finding,
    )


def _nordtest() -> Iterator[Figure]:
    data = published_table("nordtest_factors")
    source = "Nordtest (SP 1994:60E)"
    ways: dict[float, dict] = {2.1: {}, 2.2: {"method": "eurocode"}, 2.3: {"fractile": 0.5}}
    misprinted = {
        (2.2, "unknown", 20): "The exact value is 1.772.",
        (2.1, "unknown", 3): "The exact value is 3.15.",
        (2.3, "unknown", 3): "The print has Student's t for n degrees of freedom, not n - 1.",
    }
    worst: dict[tuple[float, str], Figure] = {}
    for number, variation, n, printed in zip(
        *(data[key].tolist() for key in ("table", "variation", "n", "k_n")), strict=True
    ):
        exact = fractile_factor(n, known=variation == "known", **ways[number])
        statement = f"table {number}, {variation} variation"
        figure = Figure(
            source, f"{statement}, k_n at n = {n:g}", printed, exact, *_DIGIT, misprinted.get((number, variation, n))
        )
        if figure.finding:
            yield figure
        elif abs(figure.difference) >= abs(worst.setdefault((number, variation), figure).difference):
            worst[number, variation] = figure._replace(statement=f"{figure.statement}, its worst fit")
    yield from worst.values()
    found = characteristic(published_table("nordtest_model_factors")["d"], method="eurocode")
    yield Figure(source, "4.6.1, mean of D", 1.14, found.mean, *_DIGIT)
    yield Figure(source, "4.6.1, deviation of D", 0.15, found.deviation, *_DIGIT)
    own = (data["table"] == 2.2) & (data["variation"] == "unknown")
    tabled = np.interp(found.n, data["n"][own][:-1], data["k_n"][own][:-1])
    rounded = round(found.mean, 2) - round(float(tabled), 2) * round(found.deviation, 2)
    yield Figure(
        source,
        "4.6.1, D_k from the rounded mean and deviation, and k_n from table 2.2",
        0.867,
        rounded,
        0.001,
        _DIGIT[1],
    )
    finding = f"Without rounding, and with the exact k_n of {found.k_n:.3f}, D_k is slightly higher."
    yield Figure(
        source, "4.6.1, D_k from the 16 values themselves", 0.867, found.characteristic, 0.001, _DIGIT[1], finding
    )


def figures() -> Iterator[Figure]:
    yield from (*_poutanen(), *_yee(), *_nordtest())

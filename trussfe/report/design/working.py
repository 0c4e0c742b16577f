"""A check's formula with its numbers put in."""

import math
import re
from collections.abc import Mapping, Sequence

from trussfe.design.checks.floor.check import FLOOR_VELOCITY
from trussfe.design.codes.protocol import NOISE
from trussfe.design.results import CheckResult
from trussfe.model.shown_units import KN, KNM
from trussfe.report.blocks import WorkedCheck, Working
from trussfe.report.design.findings import flagged_ratio, worst_of_each_check
from trussfe.report.design.labels import Labels

_LATERAL = "σ_m/(k_crit f_m)"
_UNITS = {
    **dict.fromkeys(("b", "h", "l", "l_ef", "h_ef", "h_e", "x", "w_pl"), " mm"),
    **dict.fromkeys(("α", "β"), "°"),
    "σ_crit": " MPa",
}
_FORCES = {"N": KN, "V": KN, "F": KN, "M": KNM}


def figure(value: float) -> str:
    """Write a number to four figures, and never with an exponent."""
    if not value or not math.isfinite(value):
        return f"{value + 0.0:g}"
    decimals = min(max(0, 3 - math.floor(math.log10(abs(value)))), 6)
    text = f"{round(value, decimals) + 0.0:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def _formula(item: CheckResult) -> str:
    if "k_crit" not in item.values:
        return re.sub(r" ?[*·] ?", " ", item.expression)
    is_compressed = item.values["σ_c"] / item.values["f_c"] > NOISE
    return f"max({_LATERAL}, ({_LATERAL})² + σ_c/(k_c f_c))" if is_compressed else _LATERAL


def _with_unit(symbol: str, value: float) -> str:
    if unit := _FORCES.get(symbol):
        return f"{figure(round(value / unit.size, 4))} {unit.symbol}"
    return figure(value) + _UNITS.get(symbol, "")


def _given(item: CheckResult, values: Mapping[str, float]) -> str:
    if item.check == FLOOR_VELOCITY:
        return ", ".join(f"{symbol} = {figure(value)}" for symbol, value in values.items()) + ", in N, m, kg and s"
    return ", ".join(f"{symbol} = {_with_unit(symbol, value)}" for symbol, value in values.items())


def working(item: CheckResult) -> Working:
    values = dict(item.values)
    if "sin²α" in values:
        values["cos²α"] = 1 - values["sin²α"]
    formula = _formula(item)
    names = "|".join(map(re.escape, sorted(values, key=len, reverse=True)))
    symbols = re.compile(rf"(?<!\w)({names})(?![A-Za-z0-9_])")
    in_formula = set(symbols.findall(formula)) if values else set()
    numbers = symbols.sub(lambda found: figure(values[found[0]]), formula) if in_formula else ""
    numbers = re.sub(r"(?<=[\d)²]) (?=[\d(])", " × ", numbers)
    return Working(formula, numbers, _given(item, {name: values[name] for name in values if name not in in_formula}))


def worked_check(subject: str, items: Sequence[CheckResult], labels: Labels, place: str = "") -> WorkedCheck:
    """The working of the first of `items`, which is the worst, with the utilisations of the others."""
    worst, *rest = worst_of_each_check(items)
    place = place or f"{worst.at:.0f} mm along {worst.member}"
    combination = f", in {labels.combination(worst.combination)}" if worst.combination else ""
    where = f"{worst.check} ({worst.clause}), {place}{combination}"
    shown = [item for item in rest if not item.check.is_of_place or item.utilisation > 1]
    others = ", ".join(f"{item.check} {flagged_ratio(item.utilisation)}" for item in shown)
    return WorkedCheck(subject, where, working(worst), flagged_ratio(worst.utilisation), worst.utilisation > 1, others)

"""The comparison with published figures, as tables and paragraphs."""

from collections.abc import Iterator

from trussfe.report.blocks import Block, Table
from trussfe.validation import picardo, picardo_scores
from trussfe.validation.figures import Figure, Significance
from trussfe.validation.riberholt import OTHER_Q_BOTTOM
from trussfe.validation.suite import Validation, count

_HEADER = ["source", "figure", "published", "computed", "difference", "tolerance", "why", ""]
_ALIGN = "llrrrrrl"
_TITLES = {
    Significance.OUTSIDE: "The frame against an outside figure",
    Significance.WORDS: "The frame against a paper's words, as this project reads them",
    Significance.INDEPENDENT: "The frame and the table against this project's independent solution",
    Significance.CHOICE: "Used to choose the model, so no test of it",
    Significance.ITSELF: "trussfe against itself",
    Significance.ARITHMETIC: "A paper's arithmetic repeated, with no frame",
}


def _row(figure: Figure, reasons: list[str], notes: list[str]) -> list[str]:
    values = (figure.published, figure.computed, figure.difference, figure.tolerance)
    cells = [f"{round(value, 10) + 0.0:.3g}" for value in values]
    why = f"({reasons.index(figure.reason) + 1})"
    verdict = "passed" if figure.passed else "FAILED"
    if figure.finding:
        verdict = f"finding [{notes.index(figure.finding) + 1}]"
    mark = " *" if figure.hangs_on_q_bottom else ""
    return [figure.source, figure.statement, *cells, why, verdict + mark]


def _comparisons(found: Validation) -> Iterator[Block]:
    figures = [figure for evidence in Significance for figure in found.of_kind(evidence)]
    reasons = list(dict.fromkeys(figure.reason for figure in figures))
    notes = list(dict.fromkeys(figure.finding for figure in figures if figure.finding))
    for evidence, title in _TITLES.items():
        yield Table(title, _HEADER, [_row(figure, reasons, notes) for figure in found.of_kind(evidence)], _ALIGN)
    light, heavy = OTHER_Q_BOTTOM
    yield f"* It hangs on the assumed q_bottom: with {light} or {heavy} N/mm the verdict is the other one."
    yield "Findings:"
    yield [f"[{number}] {note}" for number, note in enumerate(notes, 1)]
    yield "Why each tolerance:"
    yield [f"({number}) {reason}" for number, reason in enumerate(reasons, 1)]


def _full_scale_tests() -> Iterator[Block]:
    for contest in picardo_scores.contests():
        rows = [[score.model, f"{score.rms:.1%}", "baseline" if score.is_baseline else ""] for score in contest.scores]
        yield Table(f"Picardo's {contest.quantity}s, out of sample", ["predicted by", "rms error", ""], rows, "lrl")
        verdict = "beats" if contest.physics_wins else "does not beat"
        model, folds = next(iter(contest.chosen.items()))
        yield (
            f"Physics {verdict} the baseline. Like trusses scatter by {contest.scatter:.1%}. "
            f'Of {sum(contest.chosen.values())} folds, {folds} chose "{model}".'
        )
    yield "Assumed for Picardo's trusses:"
    yield list(picardo.ASSUMPTIONS)


def _counts(found: Validation) -> Iterator[Block]:
    rows = [[title, *map(str, count(found.of_kind(evidence)))] for evidence, title in _TITLES.items()]
    yield Table("By kind of evidence", ["", "comparisons", "agree", "of those, hang on q_bottom"], rows)
    total = count(found.checks + found.findings)
    failed = sum(not figure.passed for figure in found.checks)
    yield (
        f"Of {total.comparisons} comparisons, {total.agree} agree. There are {len(found.findings)} known findings; "
        f"of the {len(found.checks)} checks, {failed or 'none'} failed."
    )


def summary(found: Validation) -> Iterator[Block]:
    yield from _comparisons(found)
    yield from _full_scale_tests()
    yield from _counts(found)

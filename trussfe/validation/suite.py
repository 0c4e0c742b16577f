"""The whole validation, in which every published figure is computed afresh."""

from typing import NamedTuple

from trussfe.validation import hand_bounds, independent, kallsner, picardo, picardo_scores, riberholt, variability
from trussfe.validation.figures import Figure, Significance


class ComparisonCount(NamedTuple):
    comparisons: int
    agree: int
    hang_on_q_bottom: int
    """The number of agreeing comparisons that depend on the assumed q_bottom."""


def count(figures: list[Figure]) -> ComparisonCount:
    agreeing = [figure for figure in figures if figure.passed]
    return ComparisonCount(len(figures), len(agreeing), sum(figure.hangs_on_q_bottom for figure in agreeing))


class Validation(NamedTuple):
    checks: list[Figure]
    findings: list[Figure]
    """The comparisons in which a paper's statement is known not to hold, or cannot be met by beam theory."""

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    def of_kind(self, evidence: Significance) -> list[Figure]:
        """The checks and then the findings that are this kind of evidence."""
        return [figure for figure in self.checks + self.findings if figure.evidence == evidence]

    def to_dict(self) -> dict[str, object]:
        return {
            "passed": self.passed,
            "checks": [figure.to_dict() for figure in self.checks],
            "findings": [figure.to_dict() for figure in self.findings],
            "counts": {evidence.value: count(self.of_kind(evidence))._asdict() for evidence in Significance},
            "picardo_assumptions": list(picardo.ASSUMPTIONS),
            "picardo_scores": [contest.to_dict() for contest in picardo_scores.contests()],
        }


def validate() -> Validation:
    """The comparisons that `trussfe validate` prints."""
    parts = (independent, hand_bounds, riberholt, kallsner, picardo, variability)
    figures = [figure for part in parts for figure in part.figures()]
    return Validation(
        checks=[figure for figure in figures if not figure.finding],
        findings=[figure for figure in figures if figure.finding],
    )

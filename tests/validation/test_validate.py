from collections import Counter
from pathlib import Path

import pytest

from trussfe.trusses import slips
from trussfe.validation import kallsner, riberholt

MANUAL = Path(__file__).parents[2] / "docs" / "validation.md"


def test_every_check_passes_with_a_reason(cli):
    run = cli("validate", "--json")
    checks = run.json["checks"]
    findings = run.json["findings"]
    assert run.status == 0
    assert len(checks) >= 25
    assert all(c["passed"] and c["reason"] and abs(c["computed"] - c["published"]) <= c["tolerance"] for c in checks)
    assert {c["source"] for c in checks} >= {
        f"Riberholt {s}" for s in ("3.3.3", "3.3.4", "3.3.5", "3.3.6", "3.3.7", "4.2")
    }
    assert all(finding["finding"] and not finding["passed"] for finding in findings)

    counts = run.json["counts"]
    assert {kind: n["agree"] for kind, n in counts.items()} == Counter(c["evidence"] for c in checks)
    assert {kind: n["comparisons"] for kind, n in counts.items()} == Counter(c["evidence"] for c in checks + findings)
    manual = MANUAL.read_text("utf-8")
    assert f"{len(checks)} of {len(checks + findings)} comparisons agree" in manual
    for kind, n in counts.items():
        assert f"| `{kind}` | {n['agree']} of {n['comparisons']} |" in manual
    for contest in run.json["picardo_scores"]:
        assert contest["physics_wins"] == (contest["quantity"] == "failure load")
        assert all(f"{100 * score['rms']:.1f} %" in manual for score in contest["scores"])


@pytest.mark.slow
def test_a_wrong_model_fails_it(cli, monkeypatch):
    monkeypatch.setitem(slips.SLIP_CLASSES, "C", slips.SLIP_CLASSES["A"])
    run = cli("validate")
    assert (run.status, "FAILED" in run.out) == (1, True)


def test_the_marked_checks_are_those_that_another_q_bottom_fails(monkeypatch):
    marked = {figure.statement for figure in riberholt.figures() if figure.hangs_on_q_bottom and not figure.finding}
    printed = riberholt.printed_values()
    failed = set()
    for q_bottom in (0.25, 0.6):
        monkeypatch.setattr(riberholt, "printed_values", (printed | {"q_bottom": q_bottom}).copy)
        failed |= {figure.statement for figure in riberholt.figures() if not figure.passed and not figure.finding}
    assert marked
    assert marked == failed


def test_a_small_constant_of_kallsner_is_judged_by_its_own_size():
    small = [figure for figure in kallsner.figures() if figure.published in (0.01, 0.08)]
    assert [figure.passed for figure in small] == [False, False]

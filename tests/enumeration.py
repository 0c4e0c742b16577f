"""Every figure of a verdict, from the search or from all the combinations, and how far the two differ."""

from unittest.mock import patch

import numpy as np

from tests.frames import designed
from trussfe.solver.search import governing


def figures(source, listed):
    """The utilisations, and the other figures by kind."""
    with patch.object(governing, "FEW", 10**7 if listed else 0):
        checker = designed(source)
    verdict, analysis = checker.verdict(), checker.analysis
    assert analysis.searched != listed
    utilisations = {}
    for item in verdict.items:
        if item.check == "change of shape":  # It says that the analysis does not hold, and is not searched for.
            continue
        key = item.check, item.member, item.at if item.check.startswith(("bearing", "plate", "split")) else None
        utilisations[key] = max(item.utilisation, utilisations.get(key, 0.0))
    others = {
        "tension": {(each.node, each.piece): each.most_tension for each in verdict.joints},
        "bracing": {number: each.compression for number, each in enumerate(verdict.bracing)},
        "line load": {number: each.line_load or 0.0 for number, each in enumerate(verdict.bracing)},
        "uplift": dict(verdict.uplift),
        "spread": {stage: abs(getattr(verdict.spread, stage, 0.0)) for stage in ("instantaneous", "final")},
    }
    ultimate, service = analysis.ultimate.solution, analysis.service.solution
    reactions = np.tensordot(ultimate.weights, ultimate.at_nodes[:, :, 1, :2], 1)
    others["reactions"] = dict(np.ndenumerate([reactions.min(axis=0), reactions.max(axis=0)]))
    for name, solution, field in (("N", ultimate, 0), ("V", ultimate, 1), ("M", ultimate, 2), ("w", service, 5)):
        others[name] = dict(np.ndenumerate(_envelope(solution, field)))
    return utilisations, others, checker


def _envelope(solution, field):
    """By side and member, at 101 places on each piece."""
    first, _, coefficients = solution.pieces
    powers = np.linspace(0, 1, 101) ** np.arange(coefficients.shape[-1])[:, None]
    values = (solution.weights @ (each @ powers) for each in coefficients[:, :, field])
    return np.maximum.reduceat([(-each.min(), each.max()) for each in values], first[:-1])


def differences(source):
    """For each figure, the search's error: absolute for a utilisation, and otherwise relative.

    A figure below a hundredth of the largest of its kind is judged as that hundredth.
    """
    (found, others, checker), (right, right_others, _) = figures(source, False), figures(source, True)
    errors = {key: abs(found.get(key, 0.0) - right.get(key, 0.0)) for key in found | right}
    errors |= {key: np.inf for key in right.keys() - found.keys() if right[key] > 1e-5}
    for kind, own in right_others.items():
        least = 0.01 * max(map(abs, own.values()), default=0.0) + 1e-6
        for key, value in own.items():
            errors[kind, key] = abs(others[kind].get(key, 0.0) - value) / max(abs(value), least)
    return errors, checker

"""An analysis in one screenful."""

import numpy as np

from trussfe.report.analysis import governing, results
from trussfe.report.blocks import Block, with_legend
from trussfe.solver.results.result import Result, solved_model


def movement(result: Result) -> str:
    case = governing.most_deflected(result)
    distances = np.hypot(*case.displacement_array[:, :2].T)
    node = list(solved_model(result).nodes)[int(distances.round(9).argmax())]
    return f'The node "{node}" moves {distances.max():.3g} mm in {case.name}, without creep.'


def blocks(result: Result) -> list[Block]:
    envelope = result.envelope()
    reactions = with_legend([results.reaction_table(envelope)], result)
    return [*reactions, results.extreme_force_table(envelope), movement(result)]

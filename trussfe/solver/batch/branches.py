"""Running a job on one frame at a time: finding the recording of its branch, or making one."""

import ctypes
import struct
from collections import Counter

from trussfe.compiler.instructions import DONE, OTHER_BRANCH
from trussfe.compiler.single import Doubles, Run, SingleFrameProgram, row_length
from trussfe.solver.batch import runner

_WORTH_COMPILING = 50
"""The first branch that solves is compiled at once, and any other when it has served this many calls."""


def _no_branch(_packed: bytes, _out: Doubles) -> int:
    return OTHER_BRANCH


class Branches:
    """The recorded branches of a job that takes `inputs`, then a weight for each derivative's `directions`."""

    def __init__(self, job: runner.Job, inputs: int, directions: int = 0) -> None:
        self.room = ctypes.c_double * (len(job.outputs) * row_length(directions))
        """The type of a buffer for the outputs. Each call has its own, so threads share nothing that they write to."""
        self.latest: Run = _no_branch
        """The compiled branch that served last, which a caller tries before it turns to `solve`."""
        self._job = job
        self._inputs = inputs
        self._directions = directions
        self._known: list[SingleFrameProgram] = []
        self._uses: Counter[SingleFrameProgram] = Counter()

    def solve(self, packed: bytes, out: Doubles) -> bool:
        """Fill `out`, or say that the frame is one for the single solver."""
        for branch in self._known:
            if (status := branch.run(packed, out)) != OTHER_BRANCH:
                return self._served(branch, status)
        if len(self._known) >= runner.MOST_BRANCHES:
            return False
        values = [*struct.unpack(f"{self._inputs}d", packed), *[1.0] * self._directions]
        branch = SingleFrameProgram(runner.record(self._job, values), self._inputs, self._directions)
        if (status := branch.run(packed, out)) == OTHER_BRANCH:  # NaN fails even the guards recorded from it.
            return False
        self._known = [branch, *self._known] if branch.program.solves else [*self._known, branch]
        return self._served(branch, status)

    def _served(self, branch: SingleFrameProgram, status: int) -> bool:
        if status != DONE or not branch.program.solves:
            return False
        self._uses[branch] += 1
        if self.latest is _no_branch or self._uses[branch] >= _WORTH_COMPILING:
            branch.compile()
            self.latest = branch.run
        return True

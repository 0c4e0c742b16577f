"""The assembler of a tape, which drops what no output needs, fuses products into sums, and allots registers."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from trussfe.compiler import native
from trussfe.compiler.machine import run_program
from trussfe.compiler.operations import GUARDS, LANES, REGISTER_BYTES, Op
from trussfe.compiler.tape import CONSTANT, Step, Tape
from trussfe.model.arithmetic import Value

_WORTH_COMPILING = 500_000
"""About as many frames as the machine solves in the time that compiling its program takes."""


class Program:
    """One branch's instructions. Unless it `solves`, it only picks out the frames that the kernel cannot take."""

    def __init__(self, code: np.ndarray, constants: np.ndarray, registers: int, solves: bool) -> None:
        self.code = code
        self.constants = constants
        self.registers = registers
        self.solves = solves
        self.native: native.NativeProgram | None = None
        self._solved = 0
        self._may_compile = solves and native.can_compile(code)

    def run(self, inputs: Sequence[np.ndarray], out: np.ndarray) -> np.ndarray:
        """Fill the rows of `out` from float64 `inputs` of its length or of length one, and return each one's status."""
        count = out.shape[1]
        assert out.dtype == float and (count == 1 or out.strides[1] == 8)
        assert all(each.dtype == float and each.shape in ((1,), (count,)) for each in inputs)
        targets = native.address_of(out) + out.strides[0] * np.arange(len(out), dtype=np.int64)
        status = np.zeros(count, np.uint8)
        compiled = self.native
        done = count - count % native.LANES if compiled else 0
        if compiled and done:
            compiled.run(inputs, targets, status[:done])
        if done < count:
            steps = [each.strides[0] if len(each) > 1 else 0 for each in inputs]
            sources = [(native.address_of(each) + done * step, step) for each, step in zip(inputs, steps, strict=True)]
            registers = np.zeros((self.registers + 1) * LANES)
            table = np.array(sources, np.int64).reshape(-1, 2)
            run_program(self.code, registers, self.constants, table, targets + 8 * done, status[done:])
        return status

    def expect(self, solved: int, in_batch: float) -> None:
        """Count `solved` more frames, of about `in_batch` on this branch, and compile the program if that pays."""
        self._solved += solved
        if self._may_compile and solved > 100 and max(self._solved, in_batch) >= _WORTH_COMPILING:
            self._may_compile = False
            self.native = native.NativeProgram(self.code, self.constants)


def _arguments(step: Step) -> Step:
    return () if step[0] in (CONSTANT, Op.LOAD) else step[2:] if step[0] == Op.STORE else step[1:]


def needed_for(steps: Sequence[Step], roots: Iterable[int]) -> set[int]:
    needed = set(roots)
    for index in range(max(needed, default=-1), -1, -1):
        if index in needed:
            needed.update(_arguments(steps[index]))
    return needed


def _fuse(steps: list[Step], needed: set[int], exact: set[int]) -> None:
    """Fold each product that has one use into the step that uses it, to save its trip to memory.

    What a guard depends on stays as it is, so that every program, and Python too, puts a frame on the same branch.
    """
    uses = Counter(argument for index in needed for argument in _arguments(steps[index]))
    for index in sorted(needed - exact, reverse=True):
        op, *arguments = steps[index]
        if op not in (Op.ADD, Op.SUB, Op.MUL) or uses[index] == 0:
            continue
        a, b = arguments
        left, right = (steps[x][1:] if steps[x][0] == Op.MUL and uses[x] == 1 else None for x in arguments)
        if left and right and op != Op.MUL:
            steps[index] = (Op.DOT if op == Op.ADD else Op.CROSS, *left, *right)
            uses[a] = 0
            uses[b] = 0
        elif left:
            steps[index] = ({Op.ADD: Op.MUL_ADD, Op.SUB: Op.MUL_SUB, Op.MUL: Op.MUL_MUL}[op], *left, b)
            uses[a] = 0
        elif right:
            steps[index] = ({Op.ADD: Op.MUL_ADD, Op.SUB: Op.SUB_MUL, Op.MUL: Op.MUL_MUL}[op], *right, a)
            uses[b] = 0


def _schedule(steps: Sequence[Step], roots: Iterable[int]) -> list[int]:
    """Order the steps, each just before its first use, which keeps few registers alive."""
    order: list[int] = []
    seen: set[int] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        index, ready = stack.pop()
        if ready:
            order.append(index)
        elif index not in seen:
            seen.add(index)
            stack.append((index, True))
            stack += [(argument, False) for argument in sorted(_arguments(steps[index])) if argument not in seen]
    return order


def assemble(tape: Tape, outputs: Sequence[Value] | None, guarded: bool = True) -> Program:
    """Turn a tape into a program. Unless `guarded`, it carries its branch on to any frame, as only an estimate."""
    stores = [tape.record(Op.STORE, row, tape.index(value)) for row, value in enumerate(outputs or ())]
    steps = list(tape.steps)
    guards = [index for index, step in enumerate(steps) if step[0] in GUARDS]
    checks = [index for index, step in enumerate(steps) if step[0] == Op.TRUST and outputs is not None]
    if not guarded:
        guards, checks = [], []
    _fuse(steps, needed_for(steps, guards + checks + stores), needed_for(steps, guards))
    order = _schedule(steps, guards + checks + stores)

    constants = [index for index in order if steps[index][0] == CONSTANT]
    place = {index: i * REGISTER_BYTES for i, index in enumerate(constants)}
    order = [index for index in order if index not in place]
    last_use = {argument: index for index in order for argument in _arguments(steps[index])}
    free: list[int] = []
    code = []
    registers = len(constants)
    for index in order:
        op = steps[index][0]
        arguments = _arguments(steps[index])
        operands = [place[argument] for argument in arguments]
        free += {place[x] for x in arguments if last_use[x] == index and steps[x][0] != CONSTANT}
        if index in last_use:
            place[index] = free.pop() if free else (registers := registers + 1) * REGISTER_BYTES - REGISTER_BYTES
        if op >= Op.PEAK:
            code.append((Op.STAGE, 0, *operands[:3], 0))
            operands = operands[3:]
        target = steps[index][1] if op == Op.STORE else place.get(index, 0)
        code.append((op, target, *([steps[index][1]] if op == Op.LOAD else operands), 0, 0, 0)[:6])
    values = np.array([steps[index][1] for index in constants], float)
    return Program(np.array(code, np.int32).reshape(-1, 6), values, max(registers, 1), outputs is not None)

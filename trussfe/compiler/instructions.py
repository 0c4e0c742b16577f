"""The batch machine's instructions, and what it reports of each frame."""

from enum import IntEnum, auto

DONE = 0
OTHER_BRANCH = 1
UNTRUSTED = 2


class Op(IntEnum):
    """An operation of the batch machine. An instruction is (op, target, a, b, c, d)."""

    ADD = auto()
    SUB = auto()
    MUL = auto()
    DIV = auto()
    SQRT = auto()
    ABS = auto()
    NEG = auto()
    MAXIMUM = auto()
    MINIMUM = auto()
    SELECT = auto()  # b if a > 0, else c
    MUL_ADD = auto()  # a b + c
    MUL_SUB = auto()  # a b - c
    SUB_MUL = auto()  # c - a b
    MUL_MUL = auto()  # a b c
    DOT = auto()  # a b + c d
    CROSS = auto()  # a b - c d
    # Guards: a frame that fails one has taken another branch than the recorded one, and needs another program.
    LESS = auto()
    AT_MOST = auto()
    EQUAL = auto()
    UNEQUAL = auto()
    ABS_LESS = auto()
    TRUST = auto()  # A frame without a < b is too ill-conditioned for this machine.
    # The machine carries out the rest itself.
    LOAD = auto()
    STORE = auto()
    SIN = auto()
    COS = auto()
    ATAN = auto()
    EXP = auto()
    LOG = auto()
    STAGE = auto()  # The first three coefficients for the next PEAK.
    PEAK = auto()  # The largest value of a quintic from 0 to 1.
    PEAK_PLACE = auto()  # Where it has that value.

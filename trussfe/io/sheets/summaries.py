"""Rows that sum up the others, and must not count among them.

A label may say so. In any language, so does a value that is the mean, the deviation or the sum of the other rows.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import takewhile

import numpy as np

from trussfe.errors import InputError, warn
from trussfe.io.sheets.cells import SheetRow, split_heading
from trussfe.io.sheets.sheet import Sheet
from trussfe.model.entries import listing, shown

_SUMMARY_WORDS = (
    r"mean|average|avg|median|(grand |sub)?total|sum|st(an)?d(ard)?\.? ?dev(iation)?|stdev|std|variance|count",
    r"minimum|maximum|c\.?o\.?v|coefficient of variation|characteristic",
    r"mittel(wert)?|durchschnitt|summe|gesamt|standardabweichung|gemiddelde|totaal",  # German and Dutch
    r"middel(værdi|verdi)?|gennemsnit|gjennomsnitt|medel(värde)?|summa|spredning|i alt|keskiarvo",  # Nordic
    r"moyenne|écart[ -]type|somme|m[eé]dia|promedio|totale|suma|soma",  # Romance
    r"średnia|razem|průměr|celkem|átlag|среднее|итого|всего|сумма",  # Central and Eastern European
)
_SUMMARY_LABEL = re.compile(rf"({'|'.join(_SUMMARY_WORDS)})( value| load)?[ .:=]*")
_FEWEST_SUMMED = 3
_MOST_SKIPPED_LETTERS = 3
_MOST_SUMMARIES = 8
"""The most rows at the foot of a table that may be summaries."""


def refuse_named_summaries(sheet: Sheet) -> None:
    for column in range(len(sheet.header)):
        texts = sheet.texts(column)
        labels = {text for text in set(texts) if _SUMMARY_LABEL.fullmatch(split_heading(text).name)}
        found = [i for i, text in enumerate(texts) if text in labels]
        # A word that describes a row with a label of its own, such as a quality of "average", marks no summary.
        describes_rows = column > 0 and all(texts) and all(sheet.texts(0))
        if found and not describes_rows:
            place = sheet.place(sheet.rows[found[0]], column)
            raise InputError(f"{place}: {shown(texts[found[0]])} is a summary of other rows; remove the row")


def _pattern(label: str) -> str:
    """What labels of one series share: "T9" and "T10" have one pattern, and a word has another."""
    numbered = re.sub(r"\d+([.,]\d+)?", "0", label)
    return re.sub(r"[^\W\d]+", lambda letters: "a" if len(letters[0]) == 1 else "word", numbered)


def _patterns(labels: Sequence[str]) -> list[str]:
    """The labels' patterns. After "A", "B" and "C", a letter such as "s" is out of series, and counts as a word."""
    patterns = [_pattern(label) for label in labels]
    if list(labels[:3]) in (["A", "B", "C"], ["a", "b", "c"]):
        for i, label in enumerate(labels):
            if patterns[i] == "a" and not 0 <= ord(label) - ord(labels[0]) <= i + _MOST_SKIPPED_LETTERS:
                patterns[i] = "word"
    return patterns


def _is_a_code(label: str) -> bool:
    """Whether a label is a code, as "T7" and "B-12" are, and "5 % fractile" is not."""
    return re.fullmatch(r"[^\s%]{0,5}\d+\w?", label) is not None


def _is_in_series(pattern: str) -> bool:
    """Whether a label's pattern has a number, or is one letter."""
    return "0" in pattern or pattern == "a"


def _unlike_the_first(patterns: Sequence[str]) -> list[bool]:
    usual = Counter(patterns[:_FEWEST_SUMMED]).most_common(1)[0][0]
    return [pattern != usual for pattern in patterns]


def _decimals(value: float) -> int:
    return len(np.format_float_positional(value, precision=12, fractional=False, trim="-").partition(".")[2])


def _statistic(value: float, others: Sequence[float]) -> str | None:
    """Which statistic of the others the value is, to as many decimals as it has."""
    if len(others) < _FEWEST_SUMMED - 1 or min(others) == max(others):
        return None
    with np.errstate(all="ignore"):
        statistics = [
            ("mean", np.mean(others)),
            ("standard deviation", np.std(others, ddof=1)),
            ("standard deviation", np.std(others)),
            ("sum", np.sum(others)),
        ]
    rounding = 0.501 * 10.0 ** -_decimals(value)
    return next((name for name, exact in statistics if math.isclose(value, exact, abs_tol=rounding)), None)


def _is_far_from(value: float, others: Sequence[float]) -> bool:
    return len(others) >= _FEWEST_SUMMED and min(others) > 0 and not min(others) / 2 <= value <= max(others) * 2


def _summary_error(sheet: Sheet, row: SheetRow, column: int, statistic: str) -> InputError:
    return InputError(
        f"{sheet.place(row, column)}: {row.cell(column).text} is the {statistic} of other rows, so it looks like a "
        "summary; remove the row, or if it is a test, label it like the others and move it among them"
    )


def _check_odd_rows(sheet: Sheet, column: int, values: Sequence[float], patterns: Sequence[str]) -> None:
    """Refuse a row with a label unlike the others' that sums up all of those, or the series just above it."""
    odd = _unlike_the_first(patterns)
    tests = [value for value, is_odd in zip(values, odd, strict=True) if not is_odd]
    if 3 * len(tests) < len(values) or len(values) - len(tests) > 100:
        return  # The labels follow no pattern.
    series: list[float] = []
    for i, value in enumerate(values):
        if not odd[i]:
            if i and odd[i - 1]:
                series = []
            series.append(value)
        elif "0" not in patterns[i]:
            statistic = _statistic(value, tests) or _statistic(value, series)
            if statistic:
                raise _summary_error(sheet, sheet.rows[i], column, statistic)


def _check_foot(sheet: Sheet, column: int, values: Sequence[float], in_series: Sequence[bool]) -> None:
    """Compare each of the last rows with all above it. A test may equal their mean by chance, so it takes two signs."""
    for i in range(max(_FEWEST_SUMMED, len(values) - _MOST_SUMMARIES), len(values)):
        row = sheet.rows[i]
        above = values[:i]
        statistic = _statistic(values[i], above)
        if statistic is None:
            continue
        after_gap = row.number > sheet.rows[i - 1].number + 1 and sheet.rows[1].number == sheet.rows[0].number + 1
        more_decimals = _decimals(values[i]) > max(map(_decimals, set(above)))
        another_follows = any(_statistic(value, above) not in (None, statistic) for value in values[i + 1 :])
        far_from_tests = _is_far_from(values[i], above)
        stands_out = after_gap or more_decimals or far_from_tests
        if another_follows or (stands_out and not in_series[i]):
            raise _summary_error(sheet, row, column, statistic)
        if stands_out or (i >= len(values) - 2 and not in_series[i]):
            warn(f"{sheet.place(row, column)}: it is read as a test, but equals the {statistic} of the rows above")


def _check_head(sheet: Sheet, column: int, values: Sequence[float]) -> None:
    """Check whether a first row without a label is a summary, or a heading that is a number."""
    first, *rest = values
    if len(rest) < _FEWEST_SUMMED:
        return
    statistic = _statistic(first, rest)
    if statistic and _decimals(first) > max(map(_decimals, rest)):
        raise _summary_error(sheet, sheet.rows[0], column, statistic)
    if not any(sheet.header) and _is_far_from(first, rest):
        warn(f"{sheet.place(sheet.rows[0], column)}: {first:g} is read as a test; if it is a heading, add a word to it")


def warn_if_last_sums_up(sheet: Sheet, columns: Sequence[Sequence[float]], labels: Sequence[str]) -> None:
    """Warn if the last row of a list of designs is a statistic of the others, in each column that varies."""
    patterns = _patterns(labels)
    if _is_in_series(patterns[-1]) and not _unlike_the_first(patterns)[-1]:
        return
    found = [_statistic(values[-1], values[:-1]) for values in columns if len(set(values[:-1])) > 1]
    if found and all(found):
        place = f"{sheet.source}, row {sheet.rows[-1].number}"
        warn(f"{place}: it is read like the rows above, but equals their {found[0]}; remove it if it is a summary")


def check_for_summaries(sheet: Sheet, column: int, values: Sequence[float], taken: Collection[int | None]) -> None:
    """Refuse a row whose value sums up others, and warn of one that may. The columns `taken` hold no labels."""
    for row in sheet.rows:
        if row.cell(column).sums_column:
            raise InputError(f"{sheet.place(row, column)}: its formula is a summary of other rows; remove the row")
    beside = (sheet.texts(i) for i in range(len(sheet.header)) if i != column and i not in taken)
    labels = next(filter(any, beside), [""] * len(values))
    patterns = _patterns(labels)
    odd = _unlike_the_first(patterns)
    in_series = [not is_odd and _is_in_series(p) for p, is_odd in zip(patterns, odd, strict=True)]
    if column > 0:
        _check_odd_rows(sheet, column, values, patterns)
    _check_foot(sheet, column, values, in_series if column > 0 else [False] * len(values))
    _check_head(sheet, column, values)

    at_foot = list(takewhile(lambda i: odd[i] and not _is_a_code(labels[i]), reversed(range(len(values)))))
    unlabelled = [i for i, label in enumerate(labels) if odd[i] and not label and column > 0]
    far_off = [len(values) - 1] if not in_series[-1] and _is_far_from(values[-1], values[:-1]) else []
    if doubtful := sorted({*at_foot, *unlabelled, *far_off}):
        warn(
            f"{sheet.source}: rows that are unlike the others are read as tests too "
            f"({listing(sheet.rows[i].number for i in doubtful)}); remove any that is a summary"
        )

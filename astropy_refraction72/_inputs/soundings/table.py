"""The header of a table among other lines, and its separator.

astropy.io.ascii splits cells well, but it must be told the separator, and where the table is.
"""

import re
from collections.abc import Iterator
from statistics import mode
from typing import NamedTuple

from .cells import NUMERIC, cut, ends_of_words, is_mostly_numbers, split, uncommented
from .text import LONGEST_LINE
from .titles import is_name

MAX_COLUMNS = 250
MAX_CELLS = 16_000_000
HEADER_WITHIN_LINES = 200
SAMPLE_LINES = 40
SEPARATORS = ";|,\t "
_VOTING_ROWS = 5
_NUMBER_WITH_COMMA = re.compile(r"(?<!\S)[-+]?[\d.]*,\d[\d.]*([eE][-+]?\d+)?(?!\S)")


class Header(NamedTuple):
    """A line that may name the columns, and the line under it, which may give their units."""

    number: int
    separator: str
    names: list[str]
    units: list[str]
    ends: list[int]  # With spaces as the separator, where each name ends in the line.


class _NumberLine(NamedTuple):
    """A line that holds numbers, before we know the header."""

    separator: str
    ends: list[int]  # of its words


def _separator_of(line: str) -> str:
    """The first separator that splits a line into two numbers or more, if there is one."""
    if len(line.split()) > 1:
        line = _NUMBER_WITH_COMMA.sub("0", line)
    for separator in SEPARATORS:
        if separator not in line:
            continue
        cells = split(line, separator)[:MAX_COLUMNS]
        numbers = [cell for cell in cells if NUMERIC.fullmatch(cell) and " " not in cell]
        if len(numbers) < 2:
            continue
        if separator != " " or is_mostly_numbers(cells):  # Prose has spaces too.
            return separator
    return ""


def headers(lines: list[str]) -> Iterator[Header]:
    """Each line that could be the header, split with the separator of the rows under it."""
    texts = {
        number: line
        for number, line in enumerate(lines, 1)
        if len(line) <= LONGEST_LINE and line.strip()
    }
    number_lines = _number_lines(texts)
    for number, text in texts.items():
        if number > HEADER_WITHIN_LINES:
            break
        below = [n for n in range(number + 1, number + 1 + SAMPLE_LINES) if n in texts]
        rows = [number_lines[n] for n in below if n in number_lines]
        under = ""
        if below and below[0] not in number_lines:
            under = uncommented(texts[below[0]])
        yield _header(number, uncommented(text), under, rows)


def _number_lines(texts: dict[int, str]) -> dict[int, _NumberLine]:
    """Those of the numbered lines that could be rows."""
    found = {}
    for number, line in texts.items():
        if line.lstrip().startswith("#"):
            continue
        separator = _separator_of(line)
        if separator:
            found[number] = _NumberLine(separator, ends_of_words(line))
    return found


def _vote(line: str, rows: list[_NumberLine]) -> str:
    """The usual separator of the first rows. With no rows, the first that the line holds."""
    if not rows:
        return next((separator for separator in SEPARATORS if separator in line), " ")
    usual = mode(row.separator for row in rows[:_VOTING_ROWS])
    # Over rows with tabs, the names may have spaces between them.
    return " " if usual == "\t" and "\t" not in line else usual


def _header(number: int, line: str, under: str, rows: list[_NumberLine]) -> Header:
    separator = _vote(line, rows)
    if separator != " ":
        return Header(number, separator, split(line, separator), split(under, separator), [])
    ends = _name_ends(line, under, rows)
    units = split(under, " ")
    is_within_names = max(ends_of_words(under), default=0) <= max(ends, default=0)
    if len(units) != len(ends) and is_within_names:
        units = cut(under, ends)  # Some unit is missing, or has two words.
    return Header(number, " ", cut(line, ends), units, ends)


def _name_ends(line: str, under: str, rows: list[_NumberLine]) -> list[int]:
    """Where each name ends. If there are more words than columns, some names have several."""
    word_ends = ends_of_words(line)
    width = max((len(row.ends) for row in rows), default=0)
    if not rows or len(word_ends) <= width or len(word_ends) > MAX_COLUMNS:
        return word_ends

    cell_ends = {end for row in rows for end in row.ends}
    is_right_aligned = cell_ends <= set(word_ends)
    if is_right_aligned:  # A name ends above a cell or a unit, or before a wide space.
        cell_ends.update(ends_of_words(under))
        return [end for end in word_ends if end in cell_ends or not line[end : end + 2].strip()]

    ends = _ends_of_usual_names(line, word_ends)
    return ends if len(ends) == width else word_ends


def _ends_of_usual_names(line: str, word_ends: list[int]) -> list[int]:
    """Join a word to the name before it, if that makes a usual name such as "dew point"."""
    ends = word_ends[:1]
    start = 0  # of the last name
    for end in word_ends[1:]:
        if is_name(line[start:end]):
            ends[-1] = end
        else:
            start = ends[-1]
            ends.append(end)
    return ends


def check_size(columns: int, lines: int = 1) -> None:
    """Refuse a table that would take too long to read."""
    if columns > MAX_COLUMNS:
        raise ValueError(f"it has {columns:,} columns, and we read at most {MAX_COLUMNS}.")
    if columns * lines > MAX_CELLS:
        raise ValueError(f"it has {columns} columns by {lines:,} lines: over {MAX_CELLS:,} cells.")

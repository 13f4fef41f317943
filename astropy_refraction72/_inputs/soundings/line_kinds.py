"""What a line under the header is.

`kind_of` looks at the line alone. `within_table` and `other_header` have the rules that depend on
where it stands. The manual's page on sounding files lists them. Add no more: for other files there
is pandas.

One other place drops a line: ``rows._fitted``, for a first or last row that has too few cells.
"""

import re
from enum import StrEnum, auto
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from .. import unit_names
from . import remarks, titles
from .cells import (
    NUMERIC,
    Row,
    by_position,
    is_mostly_numbers,
    is_word,
    number_reader,
    split,
    uncommented,
)
from .table import MAX_COLUMNS, SAMPLE_LINES, Header
from .text import LONGEST_LINE

SMALLEST_TABLE = 2  # rows. A sounding needs two levels.
# Rows run upward if the first is within this share of their span from their highest pressure.
# The slack is for a sonde that wobbles on the ground, or lands lower than it started.
_NEAR_GROUND = 0.1
# Every name or unit of a pressure has one of these. Titles are slow to identify, so we look first.
_PRESSURE_WORD = re.compile(r"\bp|pa|pres|level|mb|bar|torr|hg", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
# as in 12:00, 12Z, 2020-01-31, 31/Jan/20 and 31Jan2020
_DATE_OR_TIME = re.compile(r"\d:\d\d|\d\d(Z|UTC?)$|\d([-/.])\w+\2\d|\d[A-Za-z]{3}\d")


class Places(NamedTuple):
    """The places of columns in a row."""

    keys: list[int]  # the pressure and the temperature
    used: list[int]  # these, and the others that we read


class Kind(StrEnum):
    """The kinds of line, with the rule for each."""

    #: It is empty, starts with #, or is far too long.
    BLANK = auto()
    #: With spaces as the separator: a full row, and then a remark that starts with # or a bracket.
    ROW_WITH_REMARK = auto()
    #: It has only a date and a time, or has them in the key columns. Or it lacks numbers there,
    #: and in most cells.
    PROSE = auto()
    #: As prose, but with one cell for each name, and a digit in each key column that is no date.
    MISTYPED = auto()
    #: With spaces as the separator: numbers that do not fit the header, because of some words.
    SPOILED = auto()
    #: Any other line. It must fit the header.
    ROW = auto()


def kind_of(line: str, header: Header, places: Places) -> tuple[Kind, list[str]]:
    """The kind of a line, and its cells if it is a row."""
    if len(line) > LONGEST_LINE or not line.strip() or _is_comment(line):
        return Kind.BLANK, []
    is_spaced = header.separator == " "
    if is_spaced and (before_remark := _full_row_before_remark(line, header, places)):
        return Kind.ROW_WITH_REMARK, before_remark
    cells = split(line, header.separator)
    key_cells = [cells[key] for key in places.keys] if len(cells) == len(header.names) else []
    if not (_has_numbers(key_cells, is_spaced) or is_mostly_numbers(cells)):
        return Kind.MISTYPED if _is_mistyped(key_cells) else Kind.PROSE, []
    if ":" in line and all(map(_DATE_OR_TIME.search, key_cells or cells)):
        return Kind.PROSE, []
    if is_spaced and _is_spoiled_by_remark(line, cells, header):
        return Kind.SPOILED, []
    return Kind.ROW, cells


def within_table(
    rows: list[Row], plain_lines: list[int], places: Places
) -> tuple[list[Row], list[int]]:
    """The table's rows, and the numbers of the lines with a remark that are no levels.

    Such a line may be "32.2 -70.9 (launch site)". It is no level if it follows the last plain row.
    Nor is it one before the first plain row, if the plain rows run upward and its pressure is
    lower than all of theirs.
    """
    if len(plain_lines) in (0, len(rows)):
        return rows, []
    before = [row for row in rows if row.number < plain_lines[0]]
    after = [row for row in rows if row.number > plain_lines[-1]]
    if len(rows) - len(after) < SMALLEST_TABLE:  # Then those after it are the table.
        return rows, []

    outside = {row.number for row in after}
    if before:
        plain_numbers = set(plain_lines)
        plain = [row for row in rows if row.number in plain_numbers]
        outside.update(row.number for row in _above_the_top(before, plain, places))
    return [row for row in rows if row.number not in outside], sorted(outside)


def _above_the_top(remarked: list[Row], plain: list[Row], places: Places) -> list[Row]:
    """If the plain rows run upward, those of the others that have a lower pressure than all."""
    numbers = number_reader([*remarked, *plain], places.used)
    pressure_place, _ = places.keys
    pressures = numbers(plain, pressure_place)
    pressures = pressures[~np.isnan(pressures)]
    if not pressures.size:
        return []
    runs_upward = pressures.max() - pressures[0] < _NEAR_GROUND * np.ptp(pressures)
    if not runs_upward:
        return []
    is_above = numbers(remarked, pressure_place) < pressures.min()
    return list(compress(remarked, is_above))


def other_header(lines: list[str], rows: list[Row], header: Header, places: Places) -> int | None:
    """The number of the first line among the rows that is a new header with a pressure.

    What stood above the first row may come again on each page. A line that starts with # counts
    only if the first header did so too.
    """
    takes_comments = _is_comment(lines[header.number - 1])
    known = {letters(line) for line in lines[: rows[0].number - 1]}
    for row, next_row in pairwise(rows):
        # Like the first header, it must be close above its rows.
        first_number = max(row.number + 1, next_row.number - SAMPLE_LINES)
        for number in range(first_number, next_row.number):
            line = lines[number - 1]
            if len(line) > LONGEST_LINE or not _PRESSURE_WORD.search(line):
                continue
            if letters(line) in known or (_is_comment(line) and not takes_comments):
                continue
            if _heads_a_pressure(split(uncommented(line), header.separator), header, places):
                return number
    return None


def _heads_a_pressure(cells: list[str], header: Header, places: Places) -> bool:
    """Whether a line of several words has a pressure's name and unit.

    One of the two is enough if there is a cell for each column, as units may have their own line.
    """
    words = [cell for cell in cells if cell]
    if len(words) < 2 or len(cells) > MAX_COLUMNS or any(map(NUMERIC.fullmatch, words)):
        return False
    pressures = titles.identify(cells).get("pressure", [])
    if any(column.unit for column in pressures):
        return True
    if len(cells) != len(header.names):
        return False
    pressure_place, _ = places.keys
    if pressures:  # Spaces also split a note, such as "Freezing level".
        has_same_name = header.names[pressure_place].startswith(cells[pressure_place])
        return header.separator != " " or has_same_name or all(map(titles.is_name, cells))
    unit_text = cells[pressure_place].strip("[]()")
    return unit_names.look_up(unit_text, unit_names.PRESSURES) is not None


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("#")


def letters(line: str) -> str:
    """A header as we compare it: case, spaces, quotes and # do not make it another."""
    return "".join(line.casefold().replace("#", " ").replace('"', " ").split())


def _has_numbers(key_cells: list[str], is_spaced: bool) -> bool:
    if not key_cells:
        return False
    matches = map(NUMERIC.fullmatch, key_cells)
    # Spaces also split the prose of a footer, so with spaces one number proves nothing.
    return all(matches) if is_spaced else any(matches)


def _is_mistyped(key_cells: list[str]) -> bool:
    has_digits = bool(key_cells) and all(map(_DIGIT.search, key_cells))
    return has_digits and not any(map(_DATE_OR_TIME.search, key_cells))


def _full_row_before_remark(line: str, header: Header, places: Places) -> list[str]:
    """The cells of a full row that is followed by a marked remark. Any other line gives none."""
    bare = remarks.before_mark(line)
    if bare == line or _is_full(split(line, " "), header, places):  # The mark may be in a label.
        return []
    cells = split(bare, " ")
    return cells if _is_full(cells, header, places) else []


def _is_full(cells: list[str], header: Header, places: Places) -> bool:
    if len(cells) != len(header.names) or not remarks.has_keys(cells, places.keys):
        return False
    return not any(is_word(cells[place]) for place in places.used)


def _is_spoiled_by_remark(line: str, cells: list[str], header: Header) -> bool:
    width = len(header.names)
    if len(cells) == width or by_position(line, header.ends):
        return False
    return remarks.has_remark(line, cells, width)

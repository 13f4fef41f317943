"""The header and the cells of a table among other lines, with any separator or decimal mark.

astropy.io.ascii splits cells well, but it must be told all of that, and where the table is.
"""

import csv
import re
from collections.abc import Callable, Iterator
from statistics import mode
from typing import NamedTuple

import numpy as np

from ..._core.numerics import Array
from ..warnings import warn_caller
from .text import LONGEST_LINE

MAX_COLUMNS, MAX_CELLS = 250, 16_000_000
HEADER_WITHIN_LINES, SAMPLE_LINES = 200, 40
NUMERIC = re.compile(r"[-+]?[.,]?\d[-+\d.,:'eE ]*")
_SEPARATORS = ";|,\t "
_VOTING_ROWS = 5
_WORD = re.compile(r'"[^"]*"|[^\s\[(]+(?: ?[\[(][^\])]{0,60}[\])])?|\S+')  # "T [K]" is one word.
_GAP = re.compile(r"|[-/*?.]+|m|#?n/?a|nan|null|none", re.IGNORECASE)
_NUMBER_WITH_COMMA = re.compile(r"(?<!\S)[-+]?[\d.]*,\d[\d.]*([eE][-+]?\d+)?(?!\S)")
_SURE_DECIMAL_COMMA = re.compile(r",(\d{1,2}|\d{4,})(e|$)|^[-+]?(0|\d{4,})?,|\.\d{3},", re.I)


class Row(NamedTuple):
    """A line of the file."""

    number: int  # from 1, as an editor counts
    cells: list[str]


class Header(NamedTuple):
    """A line that may name the columns, and the line under it, which may give their units."""

    number: int
    separator: str
    names: list[str]
    units: list[str]
    ends: list[int]  # With spaces as the separator, where each name ends in the line.


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _word_ends(line: str) -> list[int]:
    return [word.end() for word in _WORD.finditer(line)]


def _cut(line: str, ends: list[int]) -> list[str]:
    return [line[a:b].strip(' \t"') for a, b in zip([0, *ends], ends, strict=False)]


def _is_mostly_numbers(cells: list[str]) -> bool:
    numeric = sum(bool(NUMERIC.fullmatch(cell)) for cell in cells)
    return 2 * numeric > sum(not _GAP.fullmatch(cell) for cell in cells)


def _separator_of(line: str) -> str:
    """The first separator that splits a line into two numbers or more, if there is one."""
    if len(line.split()) > 1:
        line = _NUMBER_WITH_COMMA.sub("0", line)
    for separator in (sign for sign in _SEPARATORS if sign in line):
        cells = _split(line, separator)[:MAX_COLUMNS]
        count = sum(" " not in cell for cell in filter(NUMERIC.fullmatch, cells))
        if count > 1 and (separator != " " or _is_mostly_numbers(cells)):  # Prose has spaces too.
            return separator
    return ""


def headers(lines: list[str], is_name: Callable[[str], bool]) -> Iterator[Header]:
    """Each line as a header, with the separator of the rows of numbers under it.

    ``is_name`` knows the usual names of columns.
    """
    texts = {n: x for n, x in enumerate(lines, 1) if len(x) <= LONGEST_LINE and x.strip()}
    separators = {n: _separator_of(x) for n, x in texts.items() if x.lstrip()[0] != "#"}
    cell_ends = {n: _word_ends(texts[n]) for n, separator in separators.items() if separator}
    for number in (n for n in texts if n <= HEADER_WITHIN_LINES):
        below = [n for n in range(number + 1, number + 1 + SAMPLE_LINES) if n in texts]
        rows = [n for n in below if n in cell_ends]
        under = "" if below[:1] == rows[:1] else texts[below[0]]
        line, under = (re.sub(r"^(\s*)#", r"\1 ", text) for text in (texts[number], under))
        votes = [separators[n] for n in rows[:_VOTING_ROWS]]
        separator = mode(votes or [sign for sign in _SEPARATORS if sign in f"{line} "])
        if separator != " ":
            yield Header(number, separator, _split(line, separator), _split(under, separator), [])
        if separator.isspace():  # Over rows with tabs, the names may have spaces between them.
            ends = _name_ends(line, under, [cell_ends[n] for n in rows], is_name)
            units = _split(under, " ")
            if len(units) != len(ends) and _word_ends(under)[-1:] <= ends[-1:]:
                units = _cut(under, ends)  # Some unit is missing, or has two words.
            fits = any(len(cell_ends[n]) == len(ends) for n in rows)
            if fits or separator == " " or "\t" not in line:
                yield Header(number, " ", _cut(line, ends), units, ends)


def _name_ends(
    line: str, under: str, rows: list[list[int]], is_name: Callable[[str], bool]
) -> list[int]:
    """Where each name ends. If there are more words than columns, some names have several."""
    ends, width = _word_ends(line), max(map(len, rows), default=0)
    if not 0 < width < len(ends) <= MAX_COLUMNS:
        return ends
    cell_ends = {end for row in rows for end in row}
    if cell_ends <= set(ends):  # Right-aligned: a name ends above a cell, or before a wide space.
        cell_ends.update(_word_ends(under))
        return [end for end in ends if end in cell_ends or not line[end : end + 2].strip()]
    joined: list[int] = []
    for end in ends:
        if joined and is_name(line[([0, *joined[-2:]])[-2] : end]):
            joined.pop()
        joined.append(end)
    return joined if len(joined) == width else ends


def check_size(columns: int, lines: int = 1) -> None:
    """Refuse a table that would take too long to read."""
    if columns > MAX_COLUMNS:
        raise ValueError(f"it has {columns:,} columns, and we read at most {MAX_COLUMNS}.")
    if columns * lines > MAX_CELLS:
        raise ValueError(f"it has {columns} columns by {lines:,} lines: over {MAX_CELLS:,} cells.")


def data_rows(lines: list[str], header: Header, keys: list[int]) -> list[Row]:
    """The rows of numbers under a header, each with a cell for every name.

    Other lines, such as rules and footers, are skipped. A full row with numbers in the
    columns ``keys`` is data, however much text it also holds.
    """
    rows: list[Row] = []
    width, is_spaced = len(header.names), header.separator == " "
    # Spaces also split the prose of a footer, so with spaces one number proves nothing.
    enough = all if is_spaced else any
    for number, line in enumerate(lines[header.number :], header.number + 1):
        if len(line) > LONGEST_LINE or line.lstrip()[:1] in "#":
            continue
        cells = _split(line, header.separator)
        is_keyed = len(cells) == width and enough(NUMERIC.fullmatch(cells[key]) for key in keys)
        if not (is_keyed or _is_mostly_numbers(cells)):
            continue
        is_last = number == len(lines)
        if is_last and _is_cut_short(cells, width, rows):
            warn_caller(
                f"The last line of the sounding file, {line.strip()!r}, looks cut short and has "
                "no line end. Is the file complete? If so, add a line end."
            )
            if len(cells) < width:  # The cut may be inside the last cell.
                line = line[: line.rfind(cells.pop())]
        if is_spaced and len(cells) != width and (aligned := _by_position(line, header)):
            cells = aligned
        elif is_spaced and len(cells) < width:
            # A first row may give only the pressure and the height of the ground, as NOAA's does.
            is_ground = not rows and len(cells) == 2 and max(keys) >= 2
            if is_ground or is_last:
                continue
            raise _misfit(number, line, header, "fewer", "It does not line up with them either.")
        if any(cells[width:]):
            raise _misfit(number, line, header, "more", "Is a name missing, or a number split?")
        rows.append(Row(number, cells + [""] * (width - len(cells))))
    return rows


def _misfit(number: int, line: str, header: Header, more: str, hint: str) -> ValueError:
    return ValueError(
        f"line {number} has {more} cells than the header has names: {line.strip()!r} has "
        f"{len(_split(line, header.separator))} cells for {len(header.names)} names, "
        f"{header.names}. {hint}"
    )


def _is_cut_short(cells: list[str], width: int, earlier: list[Row]) -> bool:
    """Whether a row lacks cells, or its last cell lacks decimals that all the others have."""
    if len(cells) != width or not NUMERIC.fullmatch(cells[-1]):
        return len(cells) < width
    last = [row.cells[width - 1] for row in earlier if NUMERIC.fullmatch(row.cells[width - 1])]
    *others, own = (len(cell.replace(",", ".").partition(".")[2]) for cell in [*last, cells[-1]])
    return len(others) > 2 and own < min(others) == max(others)


def _by_position(line: str, header: Header) -> list[str]:
    """The cells of a fixed-width line with gaps, if each of them ends where its name does."""
    cells = _cut(line, header.ends) if set(_word_ends(line)) <= set(header.ends) else []
    return [] if any(" " in cell for cell in cells) else cells


def number_reader(rows: list[Row], columns: list[int]) -> Callable[[list[Row], int], Array]:
    """A reader of one column, with NaN in the gaps. All these cells show what 1,014 means."""
    with_mark = [row.cells[column] for row in rows for column in columns]
    is_comma = any(_SURE_DECIMAL_COMMA.search(cell) for cell in with_mark if "," in cell)
    if not is_comma and not any("." in cell for cell in with_mark):
        for cell in (cell for cell in with_mark if "," in cell):
            raise ValueError(f"the comma in {cell!r} may mark decimals or thousands. Use points.")
    decimal, grouping = (",", r"[. ']") if is_comma else (".", r"[, ']")
    grouped = re.compile(rf"[-+]?[1-9]\d{{0,2}}({grouping}\d{{3}})+([{decimal}]\d*)?")
    plain = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)

    def number(row: Row, cell: str) -> float:
        cell = re.sub(r"\.E$", "", cell) if "E" in cell else cell  # NOAA's mark for an estimate
        if grouped.fullmatch(cell):
            cell = re.sub(grouping, "", cell)
        if plain.fullmatch(cell):
            return float(cell.replace(",", "."))
        if _GAP.fullmatch(cell):
            return np.nan
        raise ValueError(
            f"line {row.number} has {cell!r} where a number belongs. Correct it, or leave it empty."
        )

    return lambda some, column: np.array([number(row, row.cells[column]) for row in some])

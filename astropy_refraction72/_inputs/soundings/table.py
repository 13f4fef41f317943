"""The header and the cells of a table among other lines, with any separator or decimal mark.

astropy.io.ascii splits cells well, but it must be told all of that, and where the table is.
"""

import csv
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._core.numerics import Array
from ..warnings import warn_caller

SEPARATORS = (",", ";", "\t", "|", " ")

_LONGEST_LINE = 5000  # A longer line is not a row of a sounding. It may be a web page's script.
_SAMPLE_LINES = 40
_WORD = re.compile(r'"[^"]*"|[^\s\[(]+(?: ?[\[(][^\])]*[\])])?|\S+')  # "T [K]" is one word.
NUMERIC = re.compile(r"[-+]?[.,]?\d[-+\d.,:'eE ]*")
_GAP = re.compile(r"|[-/*?.]+|m|#?n/?a|nan|null|none", re.IGNORECASE)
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
    if len(line) > _LONGEST_LINE:
        return []
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _word_ends(line: str) -> list[int]:
    return [word.end() for word in _WORD.finditer(line)] if len(line) <= _LONGEST_LINE else []


def _cut(line: str, ends: list[int]) -> list[str]:
    return [line[a:b].strip(' \t"') for a, b in zip([0, *ends], ends, strict=False)]


def _is_mostly_numbers(cells: list[str]) -> bool:
    numeric = sum(bool(NUMERIC.fullmatch(cell)) for cell in cells)
    return 2 * numeric > sum(not _GAP.fullmatch(cell) for cell in cells)


def header_at(
    lines: list[str], number: int, separator: str, is_name: Callable[[str], bool]
) -> Header:
    """Read a line as a header. ``is_name`` knows the usual names of columns."""
    below = [text for text in lines[number : number + _SAMPLE_LINES] if text.strip()]
    line, under = (re.sub(r"^(\s*)#", r"\1 ", text) for text in [lines[number - 1], *below, ""][:2])
    names, units = _split(line, separator), _split(under, separator)
    if separator != " ":
        return Header(number, separator, names, units, [])
    rows = [_word_ends(text) for text in below if _is_mostly_numbers(_split(text, " "))]
    ends = _name_ends(line, under, rows, is_name)
    if len(units) != len(ends) and _word_ends(under)[-1:] <= ends[-1:]:
        units = _cut(under, ends)  # Some unit is missing, or has two words.
    return Header(number, separator, _cut(line, ends), units, ends)


def _name_ends(
    line: str, under: str, rows: list[list[int]], is_name: Callable[[str], bool]
) -> list[int]:
    """Where each name ends. If there are more words than columns, some names have several."""
    ends, width = _word_ends(line), max(map(len, rows), default=0)
    if not 0 < width < len(ends):
        return ends
    cell_ends = {end for row in rows for end in row}
    if cell_ends <= set(ends):  # Right-aligned: a name ends above a cell, or before a wide space.
        cell_ends.update(_word_ends(under))
        return [end for end in ends if end in cell_ends or not line[end : end + 2].strip()]
    joined: list[int] = []
    for end in ends:
        if joined and is_name(line[([0, *joined])[-2] : end]):
            joined.pop()
        joined.append(end)
    return joined if len(joined) == width else ends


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
        cells = [] if line.lstrip().startswith("#") else _split(line, header.separator)
        is_keyed = len(cells) == width and enough(NUMERIC.fullmatch(cells[key]) for key in keys)
        if not (is_keyed or _is_mostly_numbers(cells)):
            continue
        if number == len(lines) and _is_cut_short(cells, width, rows):
            warn_caller(
                f"The last line of the sounding file, {line.strip()!r}, looks cut short and has "
                "no line end. Is the file complete? If so, add a line end."
            )
            if len(cells) < width:  # The cut may be inside the last cell.
                line = line[: line.rfind(cells.pop())]
        if is_spaced and len(cells) != width:
            cells = _by_position(number, line, header, is_last=number == len(lines))
        if any(cells[width:]):
            raise ValueError(
                f"line {number} has more cells than the header's {width}: {line.strip()!r}. "
                "With decimal commas, the separator must be another sign."
            )
        rows.append(Row(number, cells + [""] * (width - len(cells))))
    return rows


def _is_cut_short(cells: list[str], width: int, earlier: list[Row]) -> bool:
    """Whether a row lacks cells, or its last cell lacks decimals that all the others have."""
    if len(cells) != width or not NUMERIC.fullmatch(cells[-1]):
        return len(cells) < width
    last = [row.cells[width - 1] for row in earlier if NUMERIC.fullmatch(row.cells[width - 1])]
    *others, own = (len(cell.replace(",", ".").partition(".")[2]) for cell in [*last, cells[-1]])
    return len(others) > 2 and own < min(others) == max(others)


def _by_position(number: int, line: str, header: Header, is_last: bool) -> list[str]:
    """The cells of a fixed-width line with gaps. Each cell ends where its name does."""
    if set(_word_ends(line)) <= set(header.ends):
        cells = _cut(line, header.ends)
        if not any(" " in cell for cell in cells):
            return cells
    if is_last and len(_word_ends(line)) < len(header.ends):  # It was cut short, with a warning.
        return []
    raise ValueError(
        f"line {number} has gaps, and does not line up with the header: {line.strip()!r}. "
        "Save the list with its spaces as they were."
    )


def numbers(rows: list[Row], columns: list[int]) -> list[Array]:
    """These columns as floats, with NaN in the gaps. The other cells show what 1,014 means."""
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

    return [np.array([number(row, row.cells[column]) for row in rows]) for column in columns]

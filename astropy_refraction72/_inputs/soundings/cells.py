"""The cells of one line, and the numbers in them, with any separator or decimal mark."""

import csv
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._core.numerics import Array

NUMERIC = re.compile(r"[-+]?[.,]?\d[-+\d.,:'eE ]*")
#: NUMERIC also takes dates and times. This does not.
QUANTITY = re.compile(r"[-+]?[.,]?\d[\d.,']*([eE][-+]?\d*)?")
GAP = re.compile(r"|[-/*?.]+|m|#?n/?a|nan|null|none", re.IGNORECASE)
_WORD = re.compile(r'"[^"]*"|[^\s\[(]+(?: ?[\[(][^\])]{0,60}[\])])?|\S+')  # "T [K]" is one word.
_SURE_DECIMAL_COMMA = re.compile(r",(\d{1,2}|\d{4,})(e|$)|^[-+]?(0|\d{4,})?,|\.\d{3},", re.I)


class Row(NamedTuple):
    """A line of the file."""

    number: int  # from 1, as an editor counts
    cells: list[str]


def split(line: str, separator: str) -> list[str]:
    """The cells of a line, without their quotes and the spaces around them."""
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def ends_within_quotes(line: str, separator: str) -> bool:
    """Whether the last cell goes on in the next line, as a note from a spreadsheet can."""
    return bool(re.search(f'[{separator}] *"[^"]*$', line))


def ends_of_words(line: str) -> list[int]:
    """Where each word ends in the line."""
    return [word.end() for word in _WORD.finditer(line)]


def cut(line: str, ends: list[int]) -> list[str]:
    """The cells of a line with fixed widths."""
    return [line[a:b].strip(' \t"') for a, b in zip([0, *ends], ends, strict=False)]


def by_position(line: str, ends: list[int]) -> list[str]:
    """The cells of a fixed-width line with gaps, if each word stops at one of ``ends``."""
    if not set(ends_of_words(line)) <= set(ends):
        return []
    cells = cut(line, ends)
    return [] if any(" " in cell for cell in cells) else cells


def is_word(cell: str) -> bool:
    """Whether a cell is neither a number nor a gap."""
    return not NUMERIC.fullmatch(cell) and not GAP.fullmatch(cell)


def is_mostly_numbers(cells: list[str]) -> bool:
    """Whether more than half of the cells that are not gaps are numbers."""
    numeric = sum(bool(NUMERIC.fullmatch(cell)) for cell in cells)
    return 2 * numeric > sum(not GAP.fullmatch(cell) for cell in cells)


def uncommented(line: str) -> str:
    """With a space for a leading #, so that the names keep their places."""
    return re.sub(r"^(\s*)#", r"\1 ", line)


def number_reader(rows: list[Row], columns: list[int]) -> Callable[[list[Row], int], Array]:
    """A reader of one column, with NaN in the gaps. All these cells show what 1,014 means."""
    cells = [row.cells[column] for row in rows for column in columns]
    with_comma = [cell for cell in cells if "," in cell]
    is_comma = any(_SURE_DECIMAL_COMMA.search(cell) for cell in with_comma)
    if with_comma and not is_comma and not any("." in cell for cell in cells):
        raise ValueError(
            f"the comma in {with_comma[0]!r} may mark decimals or thousands. Use points."
        )
    decimal = "," if is_comma else "."
    grouping = r"[. ']" if is_comma else r"[, ']"
    grouped = re.compile(rf"[-+]?[1-9]\d{{0,2}}({grouping}\d{{3}})+([{decimal}]\d*)?")
    plain = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)

    def number(row: Row, cell: str) -> float:
        cell = cell.removesuffix(".E")  # NOAA's mark for an estimate
        if grouped.fullmatch(cell):
            cell = re.sub(grouping, "", cell)
        if plain.fullmatch(cell):
            return float(cell.replace(",", "."))
        if GAP.fullmatch(cell):
            return np.nan
        raise ValueError(
            f"line {row.number} has {cell!r} where a number belongs. Correct it, or leave it empty."
        )

    def numbers(some: list[Row], column: int) -> Array:
        return np.array([number(row, row.cells[column]) for row in some])

    return numbers

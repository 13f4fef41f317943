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

MAX_COLUMNS = 250
MAX_CELLS = 16_000_000
HEADER_WITHIN_LINES = 200
SAMPLE_LINES = 40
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


class _NumberLine(NamedTuple):
    """A line that holds numbers, before we know the header."""

    separator: str
    ends: list[int]  # of its words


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
    for separator in _SEPARATORS:
        if separator not in line:
            continue
        cells = _split(line, separator)[:MAX_COLUMNS]
        numbers = [cell for cell in cells if NUMERIC.fullmatch(cell) and " " not in cell]
        if len(numbers) < 2:
            continue
        if separator != " " or _is_mostly_numbers(cells):  # Prose has spaces too.
            return separator
    return ""


def headers(lines: list[str], is_name: Callable[[str], bool]) -> Iterator[Header]:
    """Each line as a header, with the separator of the rows of numbers under it.

    ``is_name`` knows the usual names of columns.
    """
    texts = {
        number: line
        for number, line in enumerate(lines, 1)
        if len(line) <= LONGEST_LINE and line.strip()
    }
    number_lines = _number_lines(texts)
    for number, text in texts.items():
        if number > HEADER_WITHIN_LINES:
            return
        below = [n for n in range(number + 1, number + 1 + SAMPLE_LINES) if n in texts]
        rows = [number_lines[n] for n in below if n in number_lines]
        line = _uncommented(text)
        under = ""  # the next line, if it could hold the units
        if below and below[0] not in number_lines:
            under = _uncommented(texts[below[0]])

        separator = _vote(line, rows)
        if separator == " ":
            yield _spaced_header(number, line, under, rows, is_name)
            continue
        yield Header(number, separator, _split(line, separator), _split(under, separator), [])
        if separator == "\t":  # Over rows with tabs, the names may have spaces between them.
            spaced = _spaced_header(number, line, under, rows, is_name)
            fits = any(len(row.ends) == len(spaced.names) for row in rows)
            if fits or "\t" not in line:
                yield spaced


def _number_lines(texts: dict[int, str]) -> dict[int, _NumberLine]:
    """Those of the numbered lines that could be rows."""
    found = {}
    for number, line in texts.items():
        if line.lstrip().startswith("#"):
            continue
        separator = _separator_of(line)
        if separator:
            found[number] = _NumberLine(separator, _word_ends(line))
    return found


def _uncommented(line: str) -> str:
    """With a space for a leading #, so that the names keep their places."""
    return re.sub(r"^(\s*)#", r"\1 ", line)


def _vote(line: str, rows: list[_NumberLine]) -> str:
    """The usual separator of the first rows. With no rows, the first that the line holds."""
    if rows:
        return mode(row.separator for row in rows[:_VOTING_ROWS])
    return next((separator for separator in _SEPARATORS if separator in line), " ")


def _spaced_header(
    number: int, line: str, under: str, rows: list[_NumberLine], is_name: Callable[[str], bool]
) -> Header:
    ends = _name_ends(line, under, rows, is_name)
    units = _split(under, " ")
    is_within_names = max(_word_ends(under), default=0) <= max(ends, default=0)
    if len(units) != len(ends) and is_within_names:
        units = _cut(under, ends)  # Some unit is missing, or has two words.
    return Header(number, " ", _cut(line, ends), units, ends)


def _name_ends(
    line: str, under: str, rows: list[_NumberLine], is_name: Callable[[str], bool]
) -> list[int]:
    """Where each name ends. If there are more words than columns, some names have several."""
    word_ends = _word_ends(line)
    width = max((len(row.ends) for row in rows), default=0)
    if not rows or len(word_ends) <= width or len(word_ends) > MAX_COLUMNS:
        return word_ends

    cell_ends = {end for row in rows for end in row.ends}
    is_right_aligned = cell_ends <= set(word_ends)
    if is_right_aligned:  # A name ends above a cell or a unit, or before a wide space.
        cell_ends.update(_word_ends(under))
        return [end for end in word_ends if end in cell_ends or not line[end : end + 2].strip()]

    ends = _ends_of_usual_names(line, word_ends, is_name)
    return ends if len(ends) == width else word_ends


def _ends_of_usual_names(
    line: str, word_ends: list[int], is_name: Callable[[str], bool]
) -> list[int]:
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


def data_rows(lines: list[str], header: Header, keys: list[int]) -> list[Row]:
    """The rows of numbers under a header, each with a cell for every name.

    Other lines, such as rules and footers, are skipped. A full row with numbers in the
    columns ``keys`` is data, however much text it also holds.
    """
    rows: list[Row] = []
    width = len(header.names)
    is_spaced = header.separator == " "
    # Spaces also split the prose of a footer, so with spaces one number proves nothing.
    enough = all if is_spaced else any
    for number, line in enumerate(lines[header.number :], header.number + 1):
        if len(line) > LONGEST_LINE or not line.strip() or line.lstrip().startswith("#"):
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
        if is_spaced and len(cells) != width:
            cells = _by_position(line, header) or cells
        if is_spaced and len(cells) < width:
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
    last_cells = [row.cells[width - 1] for row in earlier]
    others = [_decimals(cell) for cell in last_cells if NUMERIC.fullmatch(cell)]
    is_uniform = len(others) > 2 and min(others) == max(others)
    return is_uniform and _decimals(cells[-1]) < others[0]


def _decimals(cell: str) -> int:
    _, _, decimals = cell.replace(",", ".").partition(".")
    return len(decimals)


def _by_position(line: str, header: Header) -> list[str]:
    """The cells of a fixed-width line with gaps, if each of them ends where its name does."""
    if not set(_word_ends(line)) <= set(header.ends):
        return []
    cells = _cut(line, header.ends)
    return [] if any(" " in cell for cell in cells) else cells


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
        if _GAP.fullmatch(cell):
            return np.nan
        raise ValueError(
            f"line {row.number} has {cell!r} where a number belongs. Correct it, or leave it empty."
        )

    def numbers(some: list[Row], column: int) -> Array:
        return np.array([number(row, row.cells[column]) for row in some])

    return numbers

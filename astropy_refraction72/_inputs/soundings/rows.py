"""The rows of numbers under a header, among rules, remarks and footers."""

import re
from itertools import islice
from statistics import median_high

from ..warnings import warn_caller
from . import remarks
from .cells import NUMERIC, Row, by_position, ends_within_quotes, split
from .line_kinds import SMALLEST_TABLE, Kind, Places, kind_of, letters, other_header, within_table
from .table import Header
from .text import UNDECODED, encoding_hint

_MOST_NAMED_LINES = 10  # A warning with more would be hard to read.
_UNDECODED_BY_A_DIGIT = re.compile(rf"(?<=\d){UNDECODED}|{UNDECODED}(?=[-+.]?\d)")


def read_body(lines: list[str], header: Header, places: Places) -> list[Row]:
    """The rows of numbers under a header, each with a cell for every name.

    ``line_kinds`` says which lines are rows. A skipped line that could have been a row is named
    in a warning, with one exception. `_fitted` drops a first row in silence if it has only two
    cells, as NOAA's row for the ground does.
    """
    rows, lines_of = _sort_lines(lines, header, places)
    rows, outside = within_table(rows, lines_of[Kind.ROW], places)
    spoiled = lines_of[Kind.SPOILED]
    if spoiled and len(rows) < SMALLEST_TABLE:  # Then it is the header that does not fit.
        raise _misfit(spoiled[0], lines[spoiled[0] - 1], header)

    if _ends_cut_short(lines, rows, header, places):
        warn_caller(
            f"The last line of the sounding file, {lines[-1].strip()!r}, looks cut short and has "
            "no line end. Is the file complete? If so, add a line end."
        )
    prose = {number: lines[number - 1] for number in lines_of[Kind.PROSE]}
    like_rows = remarks.like_rows(prose, rows, header, places.keys)
    unread = sorted([*spoiled, *outside, *islice(like_rows, _MOST_NAMED_LINES + 1)])
    if unread:
        warn_caller(
            f"{_not_read(unread, lines)} looks like a row with a remark. "
            f"To keep such a row, give it just one cell for each of {header.names}."
        )
    if mistyped := lines_of[Kind.MISTYPED]:
        warn_caller(
            f"{_not_read(mistyped, lines)} looks like a row with a typing error. "
            "Correct its pressure and its temperature. If it is no level, start the line with #."
        )
    if rows and (number := other_header(lines, rows, header, places)):
        warn_caller(
            f"The sounding file has another header at line {number}, "
            f"{lines[number - 1].strip()!r}. We read the rows under it with the first header's "
            f"columns, {header.names}. If they hold something else, remove them. If not, remove "
            "that header."
        )
    return rows


def _sort_lines(
    lines: list[str], header: Header, places: Places
) -> tuple[list[Row], dict[Kind, list[int]]]:
    """The rows, and the numbers of the lines of each kind."""
    rows: list[Row] = []
    lines_of: dict[Kind, list[int]] = {kind: [] for kind in Kind}
    counts = {}  # of the cells in each row's line
    for number, line in enumerate(lines[header.number :], header.number + 1):
        if not line:  # a quick test, as a file may have a million lines
            continue
        kind, cells = kind_of(line, header, places)
        if cells:
            counts[number] = len(cells)
        if cells and len(cells) != len(header.names):
            is_first = not rows
            is_last = number == len(lines)
            cells = _fitted(Row(number, cells), line, header, places, is_first, is_last)
        if UNDECODED in line:
            _refuse_undecoded_number(Row(number, cells), line, header, places)
        if cells:
            rows.append(Row(number, cells))
        elif kind is Kind.ROW:  # `_fitted` has dropped it.
            continue
        lines_of[kind].append(number)
    if counts and header.separator != " ":
        _refuse_short_rows(counts, lines, header, places)
    return rows, lines_of


def _refuse_undecoded_number(row: Row, line: str, header: Header, places: Places) -> None:
    """The byte may be a minus sign or a space. With no cells, it may be why the line is no row."""
    if row.cells:
        is_in_number = any(UNDECODED in row.cells[place] for place in places.used)
    else:
        _, cells = kind_of(_UNDECODED_BY_A_DIGIT.sub(" ", line), header, places)
        is_in_number = bool(cells)
    if is_in_number:
        raise ValueError(
            f"line {row.number} has a number that we cannot read: {line.strip()!r}."
            + encoding_hint(line)
        )


def _refuse_short_rows(
    counts: dict[int, int], lines: list[str], header: Header, places: Places
) -> None:
    """A row needs the columns that we use. If it is shorter than most, it may lack any cell."""
    usual = min(median_high(counts.values()), len(header.names))
    for number, count in counts.items():
        line = lines[number - 1]
        lacks_used_column = count <= max(places.used)
        lost_a_cell = count < usual and not ends_within_quotes(line, header.separator)
        is_last = number == len(lines)  # With no line end, it gets the warning for a cut file.
        if (lacks_used_column or lost_a_cell) and not is_last:
            raise _misfit(number, line, header)


def _fitted(
    row: Row, line: str, header: Header, places: Places, is_first: bool, is_last: bool
) -> list[str]:
    """A cell for each name, from a row with too many or too few. It is empty if we can do without.

    ``is_last`` means the file's last line, when that has no line end.
    """
    cells = row.cells
    width = len(header.names)
    if is_last and len(cells) < width:  # The file may have been cut inside the last cell.
        line = line[: line.rfind(cells[-1])]
        cells = cells[:-1]
    if header.separator == " ":
        cells = by_position(line, header.ends) or cells
        if len(cells) < width:
            # A first row may give only the pressure and the height of the ground, as NOAA's does.
            is_ground = is_first and len(cells) == 2 and max(places.keys) >= 2
            if is_ground or is_last:
                return []
            raise _misfit(row.number, line, header)
    if any(cells[width:]):
        raise _misfit(row.number, line, header)
    return cells + [""] * (width - len(cells))


def repeated_headers(lines: list[str], header: Header) -> list[int]:
    """The numbers of the lines on which the header comes again."""
    first = letters(lines[header.number - 1])
    later = enumerate(lines[header.number :], header.number + 1)
    return [number for number, line in later if line and letters(line) == first]


def _not_read(numbers: list[int], lines: list[str]) -> str:
    """The start of a warning. It ends with the text of the first of these lines."""
    named = ", ".join(f"line {number}" for number in numbers[:_MOST_NAMED_LINES])
    if len(numbers) > _MOST_NAMED_LINES:
        named += " and more"
    first = lines[numbers[0] - 1].strip()
    return f"We did not read {named} of the sounding file: {first!r}"


def _misfit(number: int, line: str, header: Header) -> ValueError:
    count = len(split(line, header.separator))
    is_short = count < len(header.names)
    if not is_short:
        hint = "Is a name missing, or a number split?"
    elif header.separator == " ":
        hint = "It does not line up with them either. Write NaN in each empty cell."
    else:
        example = header.separator.join(["700", "", "4.2"])
        hint = (
            "We cannot tell which is missing. Keep the separator of each empty cell, as in "
            f"{example!r}. If the line is no level, start it with #."
        )
    return ValueError(
        f"line {number} has {'fewer' if is_short else 'more'} cells than the header has names: "
        f"{line.strip()!r} has {count} cells for {len(header.names)} names, {header.names}. {hint}"
        + encoding_hint(line)
    )


def _ends_cut_short(lines: list[str], rows: list[Row], header: Header, places: Places) -> bool:
    """Whether the last line is a row that lacks cells, or decimals that all the others have."""
    kind, cells = kind_of(lines[-1], header, places)
    if kind is not Kind.ROW or len(lines) == header.number:
        return False
    width = len(header.names)
    if len(cells) != width or not NUMERIC.fullmatch(cells[-1]):
        return len(cells) < width
    last_cells = [row.cells[width - 1] for row in rows[:-1]]
    others = [_decimals(cell) for cell in last_cells if NUMERIC.fullmatch(cell)]
    is_uniform = len(others) > 2 and min(others) == max(others)
    return is_uniform and _decimals(cells[-1]) < others[0]


def _decimals(cell: str) -> int:
    _, _, decimals = cell.replace(",", ".").partition(".")
    return len(decimals)

"""The rows of numbers under a header, among rules, remarks and footers."""

from itertools import islice
from typing import NamedTuple

from . import remarks
from .cells import NUMERIC, Row, cut, ends_of_words, is_mostly_numbers, is_word, split
from .table import Header
from .text import LONGEST_LINE

_MOST_NAMED_LINES = 10  # A warning with more would be hard to read.


class Places(NamedTuple):
    """The places of columns in a row."""

    keys: list[int]  # the pressure and the temperature
    used: list[int]  # these, and the others that we read


class Body(NamedTuple):
    """What is under a header."""

    rows: list[Row]
    doubts: list[str]  # warnings, to be given only if this table is used
    repeated_headers: list[int]  # the numbers of their lines


def read_body(lines: list[str], header: Header, places: Places) -> Body:
    """The rows of numbers under a header, each with a cell for every name.

    Other lines, such as rules and footers, are skipped. A full row with numbers in the
    key columns is data, however much text it also holds.
    """
    rows: list[Row] = []
    doubts = []
    prose = {}  # skipped lines, by their numbers
    remarked = []  # the lines of numbers that do not fit, because of a remark
    at_end = []  # the lines of the rows with a remark since the last plain row
    width = len(header.names)
    is_spaced = header.separator == " "
    for number, line in enumerate(lines[header.number :], header.number + 1):
        if len(line) > LONGEST_LINE or not line.strip() or line.lstrip().startswith("#"):
            continue
        before_remark = _without_remark(line, header, places)
        if before_remark:
            rows.append(Row(number, before_remark))
            at_end.append(number)
            continue
        cells = split(line, header.separator)
        if not (_is_keyed(cells, header, places) or is_mostly_numbers(cells)):
            prose[number] = line
            continue
        if is_spaced and _is_spoiled_by_remark(line, cells, header):
            remarked.append(number)
            continue

        is_last = number == len(lines)
        if is_last and _is_cut_short(cells, width, rows):
            doubts.append(
                f"The last line of the sounding file, {line.strip()!r}, looks cut short and has "
                "no line end. Is the file complete? If so, add a line end."
            )
            if len(cells) < width:  # The cut may be inside the last cell.
                line = line[: line.rfind(cells.pop())]
        if is_spaced and len(cells) != width:
            cells = _by_position(line, header) or cells
        if is_spaced and len(cells) < width:
            # A first row may give only the pressure and the height of the ground, as NOAA's does.
            is_ground = not rows and len(cells) == 2 and max(places.keys) >= 2
            if is_ground or is_last:
                continue
            raise _misfit(number, line, header)
        if any(cells[width:]):
            raise _misfit(number, line, header)
        rows.append(Row(number, cells + [""] * (width - len(cells))))
        at_end.clear()

    table_size = len(rows) - len(at_end)
    if table_size >= 2:  # The lines after it may be a footer: "32.2 -70.9 (launch site)".
        rows = rows[:table_size]
        remarked += at_end
    if remarked and len(rows) < 2:  # Then it is the header that does not fit.
        first = remarked[0]
        raise _misfit(first, lines[first - 1], header)
    like_rows = remarks.like_rows(prose, rows, header, places.keys)
    unread = sorted([*remarked, *islice(like_rows, _MOST_NAMED_LINES + 1)])
    if unread:
        doubts.append(_not_read(unread, lines, header))
    return Body(rows, doubts, _repeated_headers(lines, header))


def _repeated_headers(lines: list[str], header: Header) -> list[int]:
    def words(line: str) -> list[str]:
        return line.replace("#", " ").split()

    first = words(lines[header.number - 1])
    later = enumerate(lines[header.number :], header.number + 1)
    return [number for number, line in later if first[0] in line and words(line) == first]


def _is_keyed(cells: list[str], header: Header, places: Places) -> bool:
    """Whether a line has a cell for each name, with numbers in the key columns."""
    if len(cells) != len(header.names):
        return False
    is_number = [bool(NUMERIC.fullmatch(cells[key])) for key in places.keys]
    # Spaces also split the prose of a footer, so with spaces one number proves nothing.
    return all(is_number) if header.separator == " " else any(is_number)


def _without_remark(line: str, header: Header, places: Places) -> list[str]:
    """The cells of a full row that is followed by a marked remark. Any other line gives none."""
    if header.separator != " ":
        return []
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
    if len(cells) == width or _by_position(line, header):
        return False
    return remarks.has_remark(line, cells, width)


def _not_read(numbers: list[int], lines: list[str], header: Header) -> str:
    named = ", ".join(f"line {number}" for number in numbers[:_MOST_NAMED_LINES])
    if len(numbers) > _MOST_NAMED_LINES:
        named += " and more"
    first = lines[numbers[0] - 1].strip()
    return (
        f"We did not read {named} of the sounding file: {first!r} looks like a row with a remark. "
        f"To keep such a row, give it just one cell for each of {header.names}."
    )


def _misfit(number: int, line: str, header: Header) -> ValueError:
    count = len(split(line, header.separator))
    if count < len(header.names):
        more, hint = "fewer", "It does not line up with them either."
    else:
        more, hint = "more", "Is a name missing, or a number split?"
    return ValueError(
        f"line {number} has {more} cells than the header has names: {line.strip()!r} has "
        f"{count} cells for {len(header.names)} names, {header.names}. {hint}"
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
    if not set(ends_of_words(line)) <= set(header.ends):
        return []
    cells = cut(line, header.ends)
    return [] if any(" " in cell for cell in cells) else cells

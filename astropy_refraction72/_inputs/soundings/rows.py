"""The rows of numbers under a header, among rules, remarks and footers."""

from ..warnings import warn_caller
from .cells import NUMERIC, Row, cut, ends_of_words, is_mostly_numbers, split
from .table import Header
from .text import LONGEST_LINE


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
        cells = split(line, header.separator)
        is_keyed = len(cells) == width and enough(NUMERIC.fullmatch(cells[key]) for key in keys)
        if not (is_keyed or is_mostly_numbers(cells)):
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
        f"{len(split(line, header.separator))} cells for {len(header.names)} names, "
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
    if not set(ends_of_words(line)) <= set(header.ends):
        return []
    cells = cut(line, header.ends)
    return [] if any(" " in cell for cell in cells) else cells

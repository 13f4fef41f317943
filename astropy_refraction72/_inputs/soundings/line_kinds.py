"""What a line under the header is. `kind_of` is the one place that decides it."""

from enum import StrEnum, auto
from typing import NamedTuple

from . import remarks
from .cells import NUMERIC, by_position, is_mostly_numbers, is_word, split
from .table import Header
from .text import LONGEST_LINE


class Places(NamedTuple):
    """The places of columns in a row."""

    keys: list[int]  # the pressure and the temperature
    used: list[int]  # these, and the others that we read


class Kind(StrEnum):
    """The kinds of line, in the order in which `kind_of` tries them."""

    #: It is empty, starts with #, or is far too long.
    BLANK = auto()
    #: With spaces as the separator: a full row, and then a remark that starts with # or a bracket.
    ROW_WITH_REMARK = auto()
    #: It has neither numbers in the key columns, nor mostly numbers.
    PROSE = auto()
    #: With spaces as the separator: numbers that do not fit the header, because of some words.
    SPOILED = auto()
    #: Any other line. It must fit the header.
    ROW = auto()


def kind_of(line: str, header: Header, places: Places) -> tuple[Kind, list[str]]:
    """The kind of a line, and its cells if it is a row."""
    if len(line) > LONGEST_LINE or not line.strip() or line.lstrip().startswith("#"):
        return Kind.BLANK, []
    is_spaced = header.separator == " "
    if is_spaced and (before_remark := _full_row_before_remark(line, header, places)):
        return Kind.ROW_WITH_REMARK, before_remark
    cells = split(line, header.separator)
    if not (_is_keyed(cells, header, places) or is_mostly_numbers(cells)):
        return Kind.PROSE, []
    if is_spaced and _is_spoiled_by_remark(line, cells, header):
        return Kind.SPOILED, []
    return Kind.ROW, cells


def _is_keyed(cells: list[str], header: Header, places: Places) -> bool:
    """Whether a line has a cell for each name, with numbers in the key columns."""
    if len(cells) != len(header.names):
        return False
    is_number = [bool(NUMERIC.fullmatch(cells[key])) for key in places.keys]
    # Spaces also split the prose of a footer, so with spaces one number proves nothing.
    return all(is_number) if header.separator == " " else any(is_number)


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

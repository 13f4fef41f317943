"""Rows with a remark. Its words spoil the count of the cells, so such a row looks like prose."""

import re
from collections.abc import Iterator
from itertools import pairwise

from .cells import NUMERIC, QUANTITY, Row, is_word, split
from .table import MAX_COLUMNS, SAMPLE_LINES, Header

_MARK = re.compile(r"[(\[]|#(?!n/?a\b)", re.IGNORECASE)  # A spreadsheet's #N/A is a gap.
_TWO_NUMBERS = re.compile(r"\d\D+\d")


def before_mark(line: str) -> str:
    """The line up to a remark that starts with # or a bracket."""
    mark = _MARK.search(line)
    return line[: mark.start()] if mark else line


def has_remark(line: str, cells: list[str], width: int) -> bool:
    """Whether words, and not numbers, could be why a line does not fit its header."""
    bare = before_mark(line)
    if "\t" in bare.strip():  # Then it may be the separator that is wrong.
        return False
    if bare != line:
        return True
    if len(cells) <= width:
        return False
    words = _where_words(cells)
    has_phrase = any(first and second for first, second in pairwise(words))
    has_word_past_names = any(words[width:])
    return has_phrase or has_word_past_names


def like_rows(
    skipped: dict[int, str], rows: list[Row], header: Header, keys: list[int]
) -> Iterator[int]:
    """The numbers of those skipped lines that have words and numbers where the rows have them.

    Either the line begins as a row does, up to the last key column, or it has several words
    where a row has one. This only chooses the lines that a warning names. None of them is read.
    """
    count = max(keys) + 1
    sample = [row.cells for row in rows[:SAMPLE_LINES]]
    beginnings = {_where_words(cells[:count]) for cells in sample}
    outlines = {_outline(cells) for cells in sample}
    for number, line in skipped.items():
        if not _TWO_NUMBERS.search(line):  # a quick test, as a file may have a million lines
            continue
        cells = line.split() if header.separator == " " else split(line, header.separator)
        if len(cells) < count or _has_label(cells[:count]):
            continue
        begins_alike = has_keys(cells, keys) and _where_words(cells[:count]) in beginnings
        is_longer = len(cells) > len(header.names) and not _has_label(cells)
        has_longer_note = is_longer and _outline(cells[:MAX_COLUMNS]) in outlines
        if begins_alike or has_longer_note:
            yield number


def has_keys(cells: list[str], keys: list[int]) -> bool:
    """Whether the key columns hold numbers, and not the date and the time of a footer."""
    return all(QUANTITY.fullmatch(cells[key]) for key in keys)


def _has_label(cells: list[str]) -> bool:
    """A footer names its values, as in "Station latitude: 32.23"."""
    return any(cell.endswith(":") for cell in cells)


def _where_words(cells: list[str]) -> tuple[bool, ...]:
    """Whether each cell is a word. A gap is not, as it may stand for a number."""
    return tuple(map(is_word, cells))


def _outline(cells: list[str]) -> tuple[bool, ...]:
    """True for each number, and one False for each note between them, however long it is.

    A sign for a gap, such as "-", is part of a note here, as it may stand for a missing one.
    """
    outline: list[bool] = []
    for cell in filter(None, cells):
        is_number = bool(NUMERIC.fullmatch(cell))
        continues_note = not is_number and outline[-1:] == [False]
        if not continues_note:
            outline.append(is_number)
    return tuple(outline)

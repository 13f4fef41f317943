"""Rows with a remark. Its words spoil the count of the cells, so such a row looks like prose."""

import re
from collections.abc import Iterator

from .cells import NUMERIC, Row, is_word, split
from .table import MAX_COLUMNS, SAMPLE_LINES, Header

_MARK = re.compile(r"[(\[]|#(?!n/?a\b)", re.IGNORECASE)  # A spreadsheet's #N/A is a gap.


def before_mark(line: str) -> str:
    """The line up to a remark that starts with # or a bracket."""
    mark = _MARK.search(line)
    return line[: mark.start()] if mark else line


def with_one_note(cells: list[str], width: int) -> list[str]:
    """If the last column holds words, all that follows belongs to it."""
    if len(cells) <= width or not is_word(cells[width - 1]):
        return cells
    note = " ".join(cells[width - 1 :])
    return [*cells[: width - 1], note]


def has_remark(line: str, cells: list[str], width: int) -> bool:
    """Whether words, and not numbers, could be why a line does not fit its header."""
    if before_mark(line) != line:
        return True
    kinds = _kinds(cells)
    return len(cells) > width and ("ww" in kinds or "w" in kinds[width:])


def like_rows(
    skipped: dict[int, str], rows: list[Row], header: Header, keys: list[int]
) -> Iterator[int]:
    """The numbers of those skipped lines that begin as a row does, up to the last key column."""
    count = max(keys) + 1
    beginnings = tuple({_outline(row.cells[:count]) for row in rows[:SAMPLE_LINES]})
    for number, line in skipped.items():
        cells = line.split() if header.separator == " " else split(line, header.separator)
        if len(cells) < count:
            continue
        has_keys = all(NUMERIC.fullmatch(cells[key]) for key in keys)
        begins_with_numbers = has_keys and not any(map(is_word, cells[:count]))
        if begins_with_numbers or _outline(cells[:MAX_COLUMNS]).startswith(beginnings):
            yield number


def _kinds(cells: list[str]) -> str:
    """A letter for each cell: w for a word, and n for a number or a gap."""
    return "".join("w" if is_word(cell) else "n" for cell in cells)


def _outline(cells: list[str]) -> str:
    """An n for each number, and one w for each run of anything else."""
    letters = "".join("n" if NUMERIC.fullmatch(cell) else "w" for cell in cells if cell)
    return re.sub("w+", "w", letters)

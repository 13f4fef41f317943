"""A text table as people save it: any encoding, separator or decimal mark, among other lines.

astropy.io.ascii splits cells well, but must be told all of those, and where the table lies.
"""

import codecs
import csv
import html
import os
import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..._core.numerics import Array

MAX_FILE_MB = 16  # A sonde that reports each second writes under 1 MB.
SEPARATORS = (",", ";", "\t", "|", " ")

_LONGEST_LINE = 5000  # A longer one is no row of a sounding: a web page's script, say.
_OTHER_FORMATS = {
    "a compressed file": (b"\x1f\x8b", b"BZh", b"\xfd7zXZ"),
    "a zip file or a spreadsheet": (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"),
    "netCDF or HDF": (b"CDF\x01", b"CDF\x02", b"\x89HDF"),
    "BUFR or GRIB": (b"BUFR", b"GRIB"),
    "FITS": (b"SIMPLE  =",),
}
_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
_ODD_CHARACTERS = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\ufeff": None, "\u200b": None, "\x1a": None}
)
_WORD = re.compile(r'"[^"]*"|[^\s\[(]+(?: ?[\[(][^\])]*[\])])?|\S+')  # "T [K]" is one word.
_NUMERIC = re.compile(r"[-+]?[.,]?\d[-+\d.,:'eE ]*")
_GAP = re.compile(r"|[-/*?.]+|m|#?n/?a|nan|null|none", re.IGNORECASE)
_SURE_DECIMAL_COMMA = re.compile(r",(\d{1,2}|\d{4,})(e|$)|^[-+]?(0|\d{4,})?,|\.\d{3},", re.I)


class Row(NamedTuple):
    """A line of the file."""

    number: int  # from 1, as an editor counts
    text: str
    cells: list[str]


def read_lines(source: Any) -> list[str]:
    """The lines of a path or an open file, with the markup of a web page taken off."""
    limit = MAX_FILE_MB * 10**6
    if hasattr(source, "read"):
        content = source.read(limit + 1)
    else:
        with open(os.path.expanduser(source), "rb") as file:
            content = file.read(limit + 1)
    if len(content) > limit:
        raise ValueError(f"it is larger than {MAX_FILE_MB} MB, far more than one ascent fills.")
    text = content if isinstance(content, str) else _decode(content)
    if re.search(r"<(pre|html)\b", text, re.IGNORECASE):
        text = html.unescape(re.sub(r"<[^<>\n]*>", "", text))
    return unicodedata.normalize("NFKC", text).translate(_ODD_CHARACTERS).splitlines()


def _decode(content: bytes) -> str:
    for name, signatures in _OTHER_FORMATS.items():
        if content.startswith(signatures):
            raise ValueError(f"it is {name}, not text. Unpack it, or save the columns as CSV.")
    for encoding, marks in _BYTE_ORDER_MARKS.items():
        if content.startswith(marks):
            return content.decode(encoding, errors="replace")
    content = content.rstrip(b"\0") + b"\0" * (b"\0" in content[:2])
    if b"\0" in content[:2]:  # UTF-16 with no mark
        return content.decode("utf-16-le" if content[0] else "utf-16-be", errors="ignore")
    if b"\0" in content:
        raise ValueError("it is binary, not text. Save the columns as CSV.")
    # Code pages differ here only in the sign for degrees, which no number holds.
    return content.decode("utf-8", errors="replace").replace("\ufffd", "°")


def split(line: str, separator: str) -> list[str]:
    """The cells of a line."""
    if len(line) > _LONGEST_LINE:
        return []
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def data_rows(lines: list[str], header: Row, separator: str, keys: list[int]) -> Iterator[Row]:
    """The rows of numbers under a header, with a cell for each of its names.

    Other lines, such as rules and footers, are passed over. ``keys`` are columns that mark
    a full row as data however much text it also holds.
    """
    width = len(header.cells)
    for number, line in enumerate(lines[header.number :], header.number + 1):
        cells = [] if line.lstrip().startswith("#") else split(line, separator)
        is_numeric = [bool(_NUMERIC.fullmatch(cell)) for cell in cells]
        words = sum(not _GAP.fullmatch(cell) for cell in cells)
        # Spaces split a footer's prose too, so there one number proves nothing.
        enough = all if separator == " " else any
        is_keyed = len(cells) == width and enough(is_numeric[key] for key in keys)
        if not is_keyed and 2 * sum(is_numeric) <= words:
            continue
        if separator == " " and len(cells) != width:
            cells = _by_position(Row(number, line, cells), header)
        if any(cells[width:]):
            raise ValueError(
                f"line {number} has more cells than the header's {width}: {line.strip()!r}. "
                "With decimal commas, the separator must be another sign."
            )
        yield Row(number, line, cells + [""] * (width - len(cells)))


def _by_position(row: Row, header: Row) -> list[str]:
    """The cells of a fixed-width line with gaps. Each ends where its name does."""
    cells = {word.end(): "" for word in _WORD.finditer(header.text)}
    for word in _WORD.finditer(row.text):
        if word.end() not in cells:
            raise ValueError(
                f"line {row.number} has gaps, and does not line up with the header: "
                f"{row.text.strip()!r}. Save the list with its spaces as they were."
            )
        cells[word.end()] = word[0]
    return list(cells.values())


def numbers(rows: list[Row], columns: list[int]) -> list[Array]:
    """These columns as floats, with NaN in the gaps. The rest of them say what 1,014 means."""
    with_mark = [row.cells[column] for row in rows for column in columns]
    is_comma = any(_SURE_DECIMAL_COMMA.search(cell) for cell in with_mark if "," in cell)
    if not is_comma and not any("." in cell for cell in with_mark):
        for cell in (cell for cell in with_mark if "," in cell):
            raise ValueError(f"the comma in {cell!r} may mark decimals or thousands. Use points.")
    decimal, grouping = (",", r"[. ']") if is_comma else (".", r"[, ']")
    grouped = re.compile(rf"[-+]?[1-9]\d{{0,2}}({grouping}\d{{3}})+([{decimal}]\d*)?")
    plain = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)

    def number(row: Row, cell: str) -> float:
        if grouped.fullmatch(cell):
            cell = re.sub(grouping, "", cell)
        if plain.fullmatch(cell):
            return float(cell.replace(",", "."))
        if _GAP.fullmatch(cell):
            return np.nan
        raise ValueError(
            f"line {row.number} has {cell!r} where a number belongs. Mend it, or leave it empty."
        )

    return [np.array([number(row, row.cells[column]) for row in rows]) for column in columns]

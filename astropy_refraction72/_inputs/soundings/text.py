"""The lines of a text file as people save it, in any encoding."""

import codecs
import html
import os
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

# A sonde that reports each second writes under 10,000 lines and 1 MB.
MAX_FILE_MB = 16
MAX_LINES = 1_000_000
LONGEST_LINE = 5000  # A longer line is not a row of a sounding. It may be a web page's script.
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
_ODD_CHARACTERS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--", "\ufeff\u200b")
# In decoded text, a byte that is no part of a UTF-8 character is U+DC00 plus its value.
_UNDECODED = re.compile("[\ufffd\udc80-\udcff]+")
# Code page 1252's dash. After a digit it is no minus: it joins the parts of a date or a range.
_WINDOWS_DASH = re.compile(r"(?<!\d)\udc96")
_WINDOWS_SPACE = "\udca0"  # its no-break space
# That byte may also hold one cell together, or be a letter of another code page. So we take it for
# a space only if the file has one next to the bracket of a unit, or between cells of numbers.
_SPACE_IN_TABLE = re.compile(
    r"(?<![\udc80-\udcff])\udca0[\[(]|[\])]\udca0"
    r"|(^|[\s\d,;|])\udca0+[-\udc96]?\d|\d\udca0+([\s,;|]|$)"
)
_SEARCHED_CHARACTERS = 10**6  # a whole ascent


def read_lines(source: Any) -> Iterator[str]:
    """The lines of a path or an open file, without the markup of a web page.

    The last line is blank if the file ends with a line end. Each line is tidied only when it is
    asked for, so that a file with no header is refused quickly.
    """
    limit = MAX_FILE_MB * 10**6
    if hasattr(source, "read"):
        content = source.read(limit + 1)
    else:
        with open(os.path.expanduser(source), "rb") as file:
            content = file.read(limit + 1)
    if len(content) > limit:
        raise ValueError(f"it is larger than {MAX_FILE_MB} MB, far more than one ascent fills.")
    text = content if isinstance(content, str) else _decode(content)
    is_page = bool(re.search(r"<(pre|html)\b", text, re.IGNORECASE))
    lines = re.split("\r\n|[\n\r\v\f\x85\u2028]", text.replace("\x1a", ""), maxsplit=MAX_LINES)
    if len(lines) > MAX_LINES and lines[-1]:
        raise ValueError(f"it has more than {MAX_LINES:,} lines, far more than one ascent fills.")
    start = text[:_SEARCHED_CHARACTERS]
    has_windows_spaces = _WINDOWS_SPACE in start and bool(_SPACE_IN_TABLE.search(start))
    return (
        _tidy(line, is_page, has_windows_spaces) if len(line) <= LONGEST_LINE else line
        for line in lines
    )


def _tidy(line: str, is_page: bool, has_windows_spaces: bool) -> str:
    if is_page:
        line = html.unescape(re.sub("<[^<>]*>", "", line))
    if line.isascii():
        return line
    line = _WINDOWS_DASH.sub("-", line)
    if has_windows_spaces:
        line = line.replace(_WINDOWS_SPACE, " ")
    line = unicodedata.normalize("NFKC", line).translate(_ODD_CHARACTERS)
    # Otherwise code pages differ only in the sign for degrees, which no number holds.
    return _UNDECODED.sub("°", line)


def _decode(content: bytes) -> str:
    for name, signatures in _OTHER_FORMATS.items():
        if content.startswith(signatures):
            raise ValueError(f"it is {name}, not text. Unpack it, or save the columns as CSV.")
    for encoding, marks in _BYTE_ORDER_MARKS.items():
        if content.startswith(marks):
            return content.decode(encoding, errors="replace")
    has_wide_characters = b"\0" in content[:2]
    content = content.rstrip(b"\0")  # Some loggers pad their files with zeros.
    if has_wide_characters:  # UTF-16 with no mark
        content += b"\0"  # It may have been half of the last character. If not, it is ignored.
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
        return content.decode(encoding, errors="ignore")
    if b"\0" in content:
        raise ValueError("it is binary, not text. Save the columns as CSV.")
    return content.decode("utf-8", errors="surrogateescape")

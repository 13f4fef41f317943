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
# The dash or the no-break space of Windows' code page 1252, beside a number or a unit. In other
# code pages these bytes are parts of words, where they must stay.
_WINDOWS_SIGNS = re.compile(rb"(?<![\x80-\xff])[\x96\xa0]+([.,]?\d|[-\[(\xb0])|[\d\]]\xa0")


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
    return (_tidy(line, is_page) if len(line) <= LONGEST_LINE else line for line in lines)


def _tidy(line: str, is_page: bool) -> str:
    if is_page:
        line = html.unescape(re.sub("<[^<>]*>", "", line))
    if line.isascii():
        return line
    line = unicodedata.normalize("NFKC", line).translate(_ODD_CHARACTERS)
    # Otherwise code pages differ only in the sign for degrees, which no number holds.
    return re.sub("\ufffd+", "°", line)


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
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return _with_windows_signs(content).decode("utf-8", errors="replace")


def _with_windows_signs(content: bytes) -> bytes:
    """The same bytes, with ASCII for the dash and the no-break space of code page 1252."""
    has_such_bytes = b"\x96" in content or b"\xa0" in content  # far quicker than the search
    if not (has_such_bytes and _WINDOWS_SIGNS.search(content)):
        return content
    # Each byte that is no part of a UTF-8 character becomes U+DC00 plus its value.
    text = content.decode("utf-8", errors="surrogateescape")
    text = text.replace("\udc96", "-").replace("\udca0", " ")
    return text.encode("utf-8", errors="surrogateescape")

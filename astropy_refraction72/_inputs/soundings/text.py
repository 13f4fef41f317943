"""The lines of a text file as people save it, in any encoding."""

import codecs
import html
import os
import re
import unicodedata
from typing import Any

MAX_FILE_MB = 16  # A sonde that reports each second writes under 1 MB.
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


def read_lines(source: Any) -> list[str]:
    """The lines of a path or an open file, without the markup of a web page.

    The last line is blank if the file ends with a line end.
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
    if re.search(r"<(pre|html)\b", text, re.IGNORECASE):
        text = html.unescape(re.sub(r"<[^<>\n]*>", "", text))
    return (unicodedata.normalize("NFKC", text).translate(_ODD_CHARACTERS) + " ").splitlines()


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
    return re.sub("\ufffd+", "°", content.decode("utf-8", errors="replace"))

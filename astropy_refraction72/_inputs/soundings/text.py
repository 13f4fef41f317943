"""The lines of a text file as people save it."""

import html
import json
import os
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

# A sonde that reports each second writes under 10,000 lines and 1 MB.
MAX_FILE_MB = 16
MAX_LINES = 1_000_000
LONGEST_LINE = 5000  # A longer line is not a row of a sounding. It may be a web page's script.
#: It stands for bytes that we could not decode, such as the degree sign of an old code page.
UNDECODED = "\N{REPLACEMENT CHARACTER}"
_ODD_CHARACTERS = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--", "\ufeff\u200b")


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
    # A degree sign of two bytes must stay one character, or the columns would not line up.
    return re.sub(f"{UNDECODED}+", UNDECODED, line)


def _decode(content: bytes) -> str:
    text = content.decode(json.detect_encoding(content), errors="replace")
    text = text.rstrip("\0")  # Some loggers pad their files with zeros.
    if "\0" in text:
        raise ValueError("it is not text. Unpack it if it is compressed, or save it as CSV.")
    return text


def encoding_hint(quoted: str) -> str:
    """The end of a message that quotes the file. It is empty if we could decode that part."""
    if UNDECODED not in quoted:
        return ""
    return (
        f" The file's encoding is not UTF-8, so we cannot decode the character at {UNDECODED}. "
        'Save it as UTF-8, or pass an open file, such as open(path, encoding="cp1252").'
    )

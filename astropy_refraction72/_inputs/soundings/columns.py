"""A sounding file as the columns that a Sounding takes."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.io import ascii

from ..weather import read_argument
from . import table, titles
from .cells import Row, number_reader
from .flights import refuse_several_labels
from .humidities import fullest_humidity, warn_of_unused_humidity
from .levels import kept_rows
from .rows import data_rows
from .table import Header
from .text import read_lines
from .titles import Column

_IGRA_HEADER = re.compile(r"#[A-Z]{2}\w{9} \d{4} \d\d \d\d \d\d ")
_LONGEST_ECSV_HEADER = 100_000  # characters. YAML is slow to read.


class _Table(NamedTuple):
    titles: list[str]
    chosen: dict[str, Column]  # one for each kind that the file has
    rows: list[Row]


def read_columns(source: Any) -> dict[str, u.Quantity]:
    """The keywords of a Sounding. A ValueError's text continues "Cannot read the file:"."""
    names, chosen, rows = _read_table(read_lines(source))
    numbers = number_reader(rows, [column.place for column in chosen.values()])
    columns = {}
    for kind in titles.NEEDED:
        columns[kind] = numbers(rows, chosen[kind].place) << chosen[kind].unit
    pressure = read_argument("pressure", columns["pressure"])
    temperature = read_argument("temperature", columns["temperature"])
    ascent, levels = kept_rows(pressure, temperature)
    for place, name in enumerate(names):
        if titles.is_label(name):
            labels = [rows[i].cells[place] for i in ascent]
            refuse_several_labels(name, labels, columns["pressure"].value[ascent])

    kept = [rows[i] for i in levels]  # The other cells of a dropped row are never read.
    for kind, column in chosen.items():
        if kind not in titles.NEEDED:
            values = np.full(len(rows), np.nan)
            values[levels] = numbers(kept, column.place)
            columns[kind] = values << column.unit
    humidity = fullest_humidity(columns)
    if not humidity:
        warn_of_unused_humidity(names, kept)
    others = {kind: column for kind, column in columns.items() if kind not in titles.HUMIDITIES}
    return others | humidity


def _read_table(source: Iterator[str]) -> _Table:
    lines = list(islice(source, table.HEADER_WITHIN_LINES + table.SAMPLE_LINES))
    first_line = next(filter(str.strip, lines), "")
    if _IGRA_HEADER.match(first_line):
        raise ValueError("it is an IGRA 2 file, which holds many ascents in a code of its own.")
    if first_line.startswith("# %ECSV"):
        return _ecsv([*lines, *source])
    header = _find_header(lines)
    table.check_size(len(header.names))
    chosen = titles.choose(header.names)
    lines.extend(source)
    table.check_size(len(header.names), len(lines))
    keys = [chosen[kind].place for kind in titles.NEEDED]
    return _Table(header.names, chosen, data_rows(lines, header, keys))


def _ecsv(lines: list[str]) -> _Table:
    comments = "".join(line for line in lines if line.lstrip().startswith("#"))
    if len(comments) > _LONGEST_ECSV_HEADER:
        raise ValueError(f"its ECSV header has more than {_LONGEST_ECSV_HEADER:,} characters.")
    table.check_size(comments.count("datatype:") - 1, len(lines))
    try:
        columns = list(ascii.read(lines, format="ecsv").itercols())
    except Exception as error:  # astropy raises many kinds for a damaged header.
        raise ValueError(f"it is not valid ECSV ({error}).") from None
    names = []
    texts = []
    for column in columns:
        unit = getattr(column, "unit", None) or ""
        names.append(_title(column.info.name, unit))
        texts.append([str(getattr(cell, "value", cell)) for cell in column])
    rows = [Row(number, list(row)) for number, row in enumerate(zip(*texts, strict=True), 1)]
    return _Table(names, titles.choose(names), rows)


def _title(name: str, unit: Any) -> str:
    return f"{name} [{unit}]".removesuffix(" []")


def _find_header(lines: list[str]) -> Header:
    """The first line that names a pressure and a temperature, with units on it or under it.

    If there is none, the line that names the most, so that the error can say what it lacks.
    """
    closest = None
    most = 0
    for header in table.headers(lines, titles.is_name):
        found = titles.identify(header.names[: table.MAX_COLUMNS])
        count = len(found)
        if found.keys() >= titles.NEEDED.keys() and not _has_units(found):
            names = list(map(_title, header.names, header.units))
            header = header._replace(names=names + header.names[len(names) :])
            found = titles.identify(header.names[: table.MAX_COLUMNS])
        if _has_units(found):
            return header
        if count > most:
            closest = header
            most = count
    if closest is None:
        raise ValueError(
            f"it has no header that names a pressure and a temperature, {titles.EXAMPLE}, within "
            f"its first {table.HEADER_WITHIN_LINES} lines and {table.MAX_COLUMNS} columns."
        )
    return closest


def _has_units(found: dict[str, list[Column]]) -> bool:
    return all(any(column.unit for column in found.get(kind, [])) for kind in titles.NEEDED)

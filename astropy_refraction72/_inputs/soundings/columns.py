"""A sounding file as the columns that a Sounding takes."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.io import ascii

from ..._core.numerics import Array
from .. import checks
from ..unit_labels import recognized
from ..warnings import warn_caller
from ..weather import read_argument
from . import table, titles
from .cells import Row, number_reader
from .flights import first_restart, refuse_several_labels
from .humidities import sound_humidity, warn_of_unused_humidity
from .levels import RULES, kept_rows
from .line_kinds import Places
from .rows import Body, read_body
from .table import Header
from .text import encoding_hint, read_lines
from .titles import Column

_IGRA_HEADER = re.compile(r"#[A-Z]{2}\w{9} \d{4} \d\d \d\d \d\d ")
_LONGEST_ECSV_HEADER = 100_000  # characters. YAML is slow to read.


class _Table(NamedTuple):
    titles: list[str]
    chosen: dict[str, Column]  # one for each kind that the file has
    body: Body
    numbers: Callable[[list[Row], int], Array]  # reads one column of some rows
    needed: dict[str, u.Quantity]  # the pressure and the temperature


def read_columns(source: Any) -> dict[str, u.Quantity]:
    """The keywords of a Sounding.

    The text of a ValueError will follow the words "Cannot read a sounding from FILE:".
    """
    names, chosen, body, numbers, needed = _read_table(read_lines(source))
    rows = body.rows
    titles.warn_of_unclear_height(names, chosen)

    pressure = read_argument("pressure", needed["pressure"])
    temperature = read_argument("temperature", needed["temperature"])
    ascent, levels = kept_rows(pressure, temperature)
    for place, name in enumerate(names):
        if titles.is_label(name):
            labels = [rows[i].cells[place] for i in ascent]
            refuse_several_labels(name, labels, needed["pressure"].value[ascent])
    _warn_of_a_second_ascent(body, pressure.values)

    kept = [rows[i] for i in levels]  # The other cells of a dropped row are never read.

    def read_kept(column: Column) -> u.Quantity:
        values = np.full(len(rows), np.nan)
        values[levels] = numbers(kept, column.place)
        return values << column.unit

    dry = dict(needed)
    if "height" in chosen:
        dry["height"] = read_kept(chosen["height"])
    humidity = sound_humidity(chosen, read_kept, dry)
    if not humidity:
        warn_of_unused_humidity(names, kept)
    return dry | humidity


def _warn_of_a_second_ascent(body: Body, pressure_hpa: Array) -> None:
    if not body.repeated_headers:
        return
    is_real = ~(np.isnan(pressure_hpa) | checks.is_outside(pressure_hpa, RULES["pressure"]))
    line_numbers = np.array([row.number for row in body.rows])[is_real]
    under_headers = np.searchsorted(line_numbers, body.repeated_headers)
    restart = first_restart(pressure_hpa[is_real], under_headers)
    if restart is not None:
        warn_caller(
            "The sounding file repeats its header, and its pressures start again at line "
            f"{line_numbers[restart]}. It may hold several ascents, and we merged them. Keep only "
            "one. If it is one ascent, remove the repeated header."
        )


def _read_table(source: Iterator[str]) -> _Table:
    lines = list(islice(source, table.HEADER_WITHIN_LINES + table.SAMPLE_LINES))
    first_line = next(filter(str.strip, lines), "")
    if _IGRA_HEADER.match(first_line):
        raise ValueError("it is an IGRA 2 file, which holds many ascents in a code of its own.")
    if first_line.startswith("# %ECSV"):
        return _ecsv([*lines, *source])
    header = _find_header(table.headers(table.candidates(lines), titles.is_name))
    # The rest of the file is read only if the header is good, so that a refusal is quick.
    table.check_size(len(header.names))
    chosen = titles.choose(header.names)
    lines = [*lines, *source]
    table.check_size(len(header.names), len(lines))
    keys = [chosen[kind].place for kind in titles.NEEDED]
    used = [column.place for column in chosen.values()]
    return _with_numbers(header.names, chosen, read_body(lines, header, Places(keys, used)))


def _with_numbers(names: list[str], chosen: dict[str, Column], body: Body) -> _Table:
    numbers = number_reader(body.rows, [column.place for column in chosen.values()])
    needed = {}
    for kind in titles.NEEDED:
        needed[kind] = numbers(body.rows, chosen[kind].place) << chosen[kind].unit
    return _Table(names, chosen, body, numbers, needed)


def _ecsv(lines: list[str]) -> _Table:
    comments = "".join(line for line in lines if line.lstrip().startswith("#"))
    if len(comments) > _LONGEST_ECSV_HEADER:
        raise ValueError(f"its ECSV header has more than {_LONGEST_ECSV_HEADER:,} characters.")
    table.check_size(comments.count("datatype:") - 1, len(lines))
    try:
        columns = list(ascii.read(lines, format="ecsv").itercols())
    except Exception as error:  # astropy raises many kinds for a damaged header.
        raise ValueError(f"it is not valid ECSV ({error}).{encoding_hint(str(error))}") from None
    names = _ecsv_titles(columns)
    texts = [[str(getattr(cell, "value", cell)) for cell in column] for column in columns]
    rows = [Row(number, list(row)) for number, row in enumerate(zip(*texts, strict=True), 1)]
    return _with_numbers(names, titles.choose(names), Body(rows, repeated_headers=[]))


def _ecsv_titles(columns: list[Any]) -> list[str]:
    """A label is repaired only if no column of its kind is usable without that.

    Otherwise the two would be rivals, and we would lose both.
    """
    labels = [(column.info.name, getattr(column, "unit", None) or "") for column in columns]
    names = [_title(name, unit) for name, unit in labels]
    usable = _kinds_with_units(titles.identify(names))
    for place, (name, unit) in enumerate(labels):
        repaired = _title(name, recognized(unit))
        if _kinds_with_units(titles.identify([repaired])) - usable:
            names[place] = repaired
    return names


def _title(name: str, unit: Any) -> str:
    return f"{name} [{unit}]".removesuffix(" []")


def _find_header(headers: Iterator[Header]) -> Header:
    """The first line that names a pressure and a temperature, with units on it or under it.

    If there is none, the line that names the most, so that the error can say what it lacks.
    """
    closest = None
    most = 0
    for header in headers:
        found = titles.identify(header.names[: table.MAX_COLUMNS])
        count = len(found)
        if _names_both(found) and not _has_units(found):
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
            f"its first {table.HEADER_WITHIN_LINES} lines and {table.MAX_COLUMNS} columns. The "
            "header and the rows must have the same separator, and no other between numbers."
        )
    return closest


def _names_both(found: dict[str, list[Column]]) -> bool:
    return found.keys() >= titles.NEEDED.keys()


def _has_units(found: dict[str, list[Column]]) -> bool:
    return _kinds_with_units(found) >= titles.NEEDED.keys()


def _kinds_with_units(found: dict[str, list[Column]]) -> set[str]:
    return {kind for kind, columns in found.items() if any(column.unit for column in columns)}

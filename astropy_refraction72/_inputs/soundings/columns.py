"""A sounding file as the columns that a Sounding takes."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np

from ..._core.numerics import Array, Rows
from .. import checks
from ..warnings import warn_caller
from ..weather import read_argument
from . import ecsv, table, titles
from .cells import number_reader
from .flights import first_restart, refuse_several_labels
from .humidities import sound_humidity, warn_of_unused_humidity
from .levels import RULES, kept_rows
from .line_kinds import Places
from .rows import read_body, repeated_headers
from .table import Header
from .text import read_lines
from .titles import Column

_IGRA_HEADER = re.compile(r"#[A-Z]{2}\w{9} \d{4} \d\d \d\d \d\d ")


class _Table(NamedTuple):
    """A file's columns. Its two functions take the place of a column, and the rows to read."""

    names: list[str]
    labels: list[Any]  # the columns' own units, which only ECSV has
    chosen: dict[str, Column]  # one for each kind that the file has
    numbers: Callable[[int, Rows], Array]
    texts: Callable[[int, Rows], list[str]]
    line_numbers: Rows  # of the rows. For ECSV, we only count them.
    repeated_headers: list[int]  # the numbers of their lines

    def read(self, column: Column, rows: Rows) -> u.Quantity:
        """A column, with NaN outside these rows."""
        values = np.full(self.line_numbers.size, np.nan)
        values[rows] = self.numbers(column.place, rows)
        return values << column.unit


def read_columns(source: Any) -> dict[str, u.Quantity]:
    """The keywords of a Sounding.

    The text of a ValueError will follow the words "Cannot read a sounding from FILE:".
    """
    file = _read_table(read_lines(source))
    every_row = np.arange(file.line_numbers.size)
    dry = {kind: file.read(file.chosen[kind], every_row) for kind in titles.NEEDED}
    titles.warn_of_unclear_height(file.names, file.labels, file.chosen)

    pressure = read_argument("pressure", dry["pressure"])
    temperature = read_argument("temperature", dry["temperature"])
    ascent, levels = kept_rows(pressure, temperature)
    for place, name in enumerate(file.names):
        if titles.is_label(name):
            refuse_several_labels(name, file.texts(place, ascent), pressure.values[ascent])
    if file.repeated_headers:
        _warn_of_a_second_ascent(file, pressure.values)

    read_kept = partial(file.read, rows=levels)  # The other cells of a dropped row are never read.
    if "height" in file.chosen:
        dry["height"] = read_kept(file.chosen["height"])
    humidity = sound_humidity(file.chosen, read_kept, dry)
    if not humidity:
        suspects = titles.possible_humidities(file.names, file.labels)
        warn_of_unused_humidity([(title, file.texts(place, levels)) for place, title in suspects])
    return dry | humidity


def _warn_of_a_second_ascent(file: _Table, pressure_hpa: Array) -> None:
    is_real = ~(np.isnan(pressure_hpa) | checks.is_outside(pressure_hpa, RULES["pressure"]))
    line_numbers = file.line_numbers[is_real]
    under_headers = np.searchsorted(line_numbers, file.repeated_headers)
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
        return _ecsv_table([*lines, *source])
    header = _find_header(table.headers(lines))
    # The rest of the file is read only if the header is good, so that a refusal is quick.
    table.check_size(len(header.names))
    chosen = titles.choose(header.names)
    return _text_table([*lines, *source], header, chosen)


def _text_table(lines: list[str], header: Header, chosen: dict[str, Column]) -> _Table:
    table.check_size(len(header.names), len(lines))
    keys = [chosen[kind].place for kind in titles.NEEDED]
    used = [column.place for column in chosen.values()]
    body = read_body(lines, header, Places(keys, used))
    read_numbers = number_reader(body, used)

    def numbers(place: int, rows: Rows) -> Array:
        return read_numbers([body[i] for i in rows], place)

    def texts(place: int, rows: Rows) -> list[str]:
        return [body[i].cells[place] for i in rows]

    line_numbers = np.array([row.number for row in body])
    repeats = repeated_headers(lines, header)
    return _Table(header.names, [], chosen, numbers, texts, line_numbers, repeats)


def _ecsv_table(lines: list[str]) -> _Table:
    data = ecsv.read_table(lines)
    labels = [getattr(column, "unit", None) for column in data.itercols()]
    chosen = titles.choose(data.colnames, labels)
    numbers = partial(ecsv.numbers, data)
    texts = partial(ecsv.texts, data)
    return _Table(data.colnames, labels, chosen, numbers, texts, np.arange(len(data)), [])


def _find_header(headers: Iterator[Header]) -> Header:
    """The first line that names a pressure and a temperature, with units on it or under it.

    If there is none, the line that names the most, so that the error can say what it lacks.
    """
    closest = None
    most = 0
    for header in headers:
        found = titles.identify(header.names[: table.MAX_COLUMNS])
        count = len(found)
        names_both = found.keys() >= titles.NEEDED.keys()
        if names_both and not _has_units(found):
            names = list(map(titles.with_unit, header.names, header.units))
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


def _has_units(found: dict[str, list[Column]]) -> bool:
    return all(any(column.unit for column in found.get(kind, [])) for kind in titles.NEEDED)

"""A sounding file as the columns that a Sounding takes."""

import re
from typing import Any

import astropy.units as u
import numpy as np
from astropy.io import ascii

from ..._core.air.moist import VAPOR_LIGHTNESS
from .. import checks
from ..units import convert
from ..warnings import warn_caller
from . import table, titles
from .flights import refuse_several_labels
from .levels import RULES
from .table import Header, Row
from .text import read_lines

_HEADER_WITHIN_LINES = 200
_IGRA_HEADER = re.compile(r"#[A-Z]{2}\w{9} \d{4} \d\d \d\d \d\d ")
_DEPRESSION = checks.Rule(
    u.K, -10, 98, "between -10 and 98 K", "", "For a gap, leave the cell empty."
)


def read_columns(source: Any) -> dict[str, u.Quantity]:
    """The keywords of a Sounding. A ValueError's text continues "Cannot read the file:"."""
    lines = read_lines(source)
    first_line = next(filter(str.strip, lines), "")
    if _IGRA_HEADER.match(first_line):
        raise ValueError(
            "it is an IGRA 2 file, which holds many ascents in a code of its own. The manual's "
            'recipe "Under a radiosonde or a forecast" shows how to take one ascent from it.'
        )
    names, chosen, rows = (_ecsv if first_line.startswith("# %ECSV") else _delimited)(lines)
    values = table.numbers(rows, [column.place for column in chosen.values()])
    columns = {kind: x << chosen[kind].unit for kind, x in zip(chosen, values, strict=True)}

    for place, name in enumerate(names):
        if titles.is_label(name):
            labels = [row.cells[place] for row in rows]
            refuse_several_labels(name, labels, columns["pressure"].value)
    humidity = _one_humidity(columns)
    if not humidity:
        _warn_of_unused_humidity(names, rows)
    return {kind: x for kind, x in columns.items() if kind not in titles.HUMIDITIES} | humidity


def _ecsv(lines: list[str]) -> tuple[list[str], dict[str, titles.Column], list[Row]]:
    columns = list(ascii.read(lines, format="ecsv").itercols())
    names = [
        f"{c.info.name} [{getattr(c, 'unit', None) or ''}]".removesuffix(" []") for c in columns
    ]
    cells = zip(*([str(getattr(x, "value", x)) for x in column] for column in columns), strict=True)
    return names, titles.choose(names), [Row(i, list(row)) for i, row in enumerate(cells, 1)]


def _delimited(lines: list[str]) -> tuple[list[str], dict[str, titles.Column], list[Row]]:
    header = _find_header(lines)
    chosen = titles.choose(header.names)
    keys = [chosen[kind].place for kind in titles.NEEDED]
    return header.names, chosen, table.data_rows(lines, header, keys)


def _find_header(lines: list[str]) -> Header:
    """The first line that names a pressure and a temperature, with units on it or under it."""
    closest: list[str] = []
    for number in range(1, min(len(lines), _HEADER_WITHIN_LINES) + 1):
        for separator in table.SEPARATORS:
            header = table.header_at(lines, number, separator, titles.is_name)
            if titles.has_units(header.names):
                return header
            kinds = titles.identify(header.names).keys()
            if kinds >= titles.NEEDED.keys():
                pairs = zip(header.names, header.units, strict=False)
                names = [f"{name} [{unit}]".removesuffix(" []") for name, unit in pairs]
                if titles.has_units(names):
                    return header._replace(names=names + header.names[len(names) :])
            if len(kinds) > len(titles.identify(closest)):
                closest = header.names
    if closest:
        titles.choose(closest)  # This says what is missing.
    raise ValueError(
        f"it has no header that names a pressure and a temperature with units, {titles.EXAMPLE}. "
        "For another format, build the Sounding from its columns."
    )


def _one_humidity(columns: dict[str, u.Quantity]) -> dict[str, u.Quantity]:
    """The first humidity that has values, as one that a Sounding takes."""
    kind = next(
        (k for k in titles.HUMIDITIES if k in columns and not np.isnan(columns[k]).all()), None
    )
    if kind is None:
        return {}
    column, temperature = columns[kind], columns["temperature"]
    if (
        kind == "relative_humidity"
        and column.unit == u.one
        and np.nanmax(column) > RULES[kind].high
    ):
        return {kind: column.value << u.percent}  # No fraction is so large.
    if kind in RULES:
        return {kind: column}
    if kind == "dew_point_depression":
        depression_k = checks.accept(kind, column, _DEPRESSION, difference=True).values
        celsius = convert(temperature.value, temperature.unit, u.deg_C)
        return {"dew_point": (celsius - depression_k) << u.deg_C}
    ratio = convert(column.value, column.unit, u.one)
    if kind != "water_fraction":
        mixing = ratio if kind == "mixing_ratio" else ratio / (1 - ratio)
        ratio = mixing / (1 - VAPOR_LIGHTNESS + mixing)
    return {"vapor_pressure": columns["pressure"] * ratio}


def _warn_of_unused_humidity(names: list[str], rows: list[Row]) -> None:
    unused = [
        name
        for place, name in enumerate(names)
        if name
        and titles.could_hold_humidity(name)
        and any(table.NUMERIC.fullmatch(row.cells[place]) for row in rows)
    ]
    if unused:
        warn_caller(
            f"No humidity was found in the sounding file, and the columns {unused} were not used. "
            "If one of them is a humidity, give it a usual title, such as RH [%], dewpoint [C] or "
            "MR [g/kg]. If not, remove them."
        )

"""The columns of a sounding file, found by their names and units."""

import re
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.io import ascii
from astropy.table import Table

from ..._core.air.moist import VAPOR_LIGHTNESS
from .. import checks, unit_names
from ..units import convert
from . import text_table
from .levels import is_several_flights
from .text_table import Row

# What a column may be called, in lower case with letters only, and the units that it may have.
# Of the humidities, the first that holds a value is used.
_KINDS = {
    "pressure": ("p|pres|press|prs|plev|(air)?pressure|(pressure)?level", unit_names.PRESSURES),
    "temperature": ("t|ta|tair|tdry|tmp|(air)?temp(erature)?", unit_names.TEMPERATURES),
    "height": ("h|z|gph|hgh?t|alt(itude)?|(geopot(ential)?)?height", unit_names.LENGTHS),
    "dew_point": ("td|tdew|dpt?|dwpt|dew(p|pt|point)(temp(erature)?)?", unit_names.TEMPERATURES),
    "relative_humidity": ("rh|relh|(rel(ative)?)?hum(idity)?", unit_names.FRACTIONS),
    "vapor_pressure": ("e|(water)?vapou?rpressure", unit_names.PRESSURES),
    "mixing_ratio": ("mixr|mixingratio", unit_names.MASS_RATIOS),
    "specific_humidity": ("q|specifichumidity", unit_names.MASS_RATIOS),
}
_NEEDED = ("pressure", "temperature")
_HEADER_WITHIN_LINES = 200
_LONGEST_NAME = 80
_EXAMPLE = "such as pressure_hPa and T [K]"


class _Column(NamedTuple):
    place: int
    title: str
    unit: Any  # None if the title gives none that fits


def _identify(titles: list[str]) -> dict[str, list[_Column]]:
    """The columns of each kind. A title is a name, and then a unit, in brackets or not."""
    found: dict[str, list[_Column]] = {}
    for place, title in enumerate(titles):
        if len(title) > _LONGEST_NAME:
            continue
        for cut in re.finditer(r"[\s_/,\[(%°]|$", title):
            name = re.sub("[^a-z0-9]", "", title[: cut.start()].casefold())
            unit_text = re.sub(r"[\[\]()]|^[\s_/,]*(in )?", "", title[cut.start() :])
            unit_text = re.sub("(°|Â|o(?=[CF]$))+", "deg", unit_text)
            is_whole_name = not unit_text or title[cut.start() :].lstrip()[0] in "[("
            for kind, (pattern, units) in _KINDS.items():
                unit = unit_names.look_up(unit_text, units)
                # A lone letter with a foreign unit is something else, such as t [s].
                if re.fullmatch(pattern, name) and (unit or (is_whole_name and name[1:])):
                    found.setdefault(kind, []).append(_Column(place, title, unit))
    return found


def _has_units(found: dict[str, list[_Column]]) -> bool:
    return all(any(column.unit for column in found.get(kind, [])) for kind in _NEEDED)


def _choose(titles: list[str]) -> dict[str, _Column]:
    """One column of each kind that is there."""
    found, chosen = _identify(titles), {}
    for kind in _NEEDED:
        if kind not in found:
            raise ValueError(f"it has no {kind} among the columns {titles}. Name them, {_EXAMPLE}.")
    for kind, columns in found.items():
        usable = [column for column in columns if column.unit is not None]
        if not usable:
            units = ", ".join(filter(None, _KINDS[kind][1]))
            raise ValueError(
                f"column {columns[0].title!r} has no unit of {kind}. Add one: {units}."
            )
        if len({column.place for column in usable}) > 1 and kind != "height":
            rivals = " and ".join(repr(column.title) for column in usable)
            raise ValueError(f"both {rivals} could be the {kind}. Remove or rename one.")
        chosen[kind] = usable[0]
    return chosen


def _find_header(lines: list[str]) -> tuple[Row, str]:
    """The header, with any units from the line under it, and its separator."""
    closest = None
    for number, line in enumerate(lines[:_HEADER_WITHIN_LINES], 1):
        line = re.sub(r"^\s*#", lambda mark: " " * len(mark[0]), line)
        under = next((text for text in lines[number : number + 3] if text.strip()), "")
        for separator in text_table.SEPARATORS:
            names = text_table.split(line, separator)
            units = text_table.split(under.lstrip("#"), separator)
            two_lines = [f"{name} [{unit}]" for name, unit in zip(names, units, strict=False)]
            for titles in names, two_lines + names[len(units) :]:
                found = _identify(titles)
                if _has_units(found):
                    return Row(number, line, titles), separator
            if not closest or len(_identify(names)) > len(_identify(closest)):
                closest = names
    if closest and _identify(closest):
        _choose(closest)  # says what is missing
    raise ValueError(
        f"it has no header that names a pressure and a temperature with units, {_EXAMPLE}. "
        "For another format, build the Sounding from its columns."
    )


def _delimited(lines: list[str]) -> dict[str, u.Quantity]:
    header, separator = _find_header(lines)
    columns = _choose(header.cells)
    keys = [columns[kind].place for kind in _NEEDED]
    rows = list(text_table.data_rows(lines, header, separator, keys))
    values = text_table.numbers(rows, [column.place for column in columns.values()])
    return {kind: x << columns[kind].unit for kind, x in zip(columns, values, strict=True)}


def _ecsv(lines: list[str]) -> dict[str, u.Quantity]:
    table = Table(ascii.read(lines, format="ecsv"))
    titles = [f"{name} [{table[name].unit or ''}]".removesuffix(" []") for name in table.colnames]
    return {
        kind: np.ma.array(table.columns[place], float).filled(np.nan).view(np.ndarray) << unit
        for kind, (place, _, unit) in _choose(titles).items()
    }


def _one_humidity(columns: dict[str, u.Quantity]) -> dict[str, u.Quantity]:
    """The best humidity that has values, as one that a Sounding takes."""
    for kind in list(_KINDS)[3:]:
        if kind not in columns or np.isnan(columns[kind]).all():
            continue
        if _KINDS[kind][1] is not unit_names.MASS_RATIOS:
            return {kind: columns[kind]}
        ratio = convert(columns[kind].value, columns[kind].unit, u.one)
        mixing = ratio if kind == "mixing_ratio" else ratio / (1 - ratio)
        return {"vapor_pressure": columns["pressure"] * mixing / (1 - VAPOR_LIGHTNESS + mixing)}
    return {}


def read_columns(source: Any) -> dict[str, u.Quantity]:
    """The keywords of a Sounding. A ValueError's text goes on from "Cannot read the file:"."""
    lines = text_table.read_lines(source)
    is_ecsv = next(filter(str.strip, lines), "").startswith("# %ECSV")
    columns = _ecsv(lines) if is_ecsv else _delimited(lines)
    pressure = columns["pressure"].value[~np.isnan(columns["temperature"].value)]
    pressure_hpa = convert(pressure, columns["pressure"].unit, u.hPa)
    in_range = (pressure_hpa > 0) & (pressure_hpa <= checks.PRESSURE.high)
    if is_several_flights(pressure[in_range]):
        raise ValueError("it holds several ascents. Keep one in the file.")
    kept = {kind: columns[kind] for kind in (*_NEEDED, "height") if kind in columns}
    return kept | _one_humidity(columns)

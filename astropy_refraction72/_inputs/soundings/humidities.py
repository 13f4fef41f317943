"""Which of a sounding file's humidities we use."""

import astropy.units as u
import numpy as np

from ..._core.air.moist import VAPOR_LIGHTNESS
from .. import checks
from ..units import convert, read
from ..warnings import warn_caller
from . import titles
from .cells import NUMERIC, Row
from .levels import RULES

_DEPRESSION = checks.Rule(
    u.K, -10, 98, "between -10 and 98 K", "", "For a gap, leave the cell empty."
)


def fullest_humidity(columns: dict[str, u.Quantity]) -> dict[str, u.Quantity]:
    """The humidity with the most values, as one that a Sounding takes."""
    kinds = [k for k in titles.HUMIDITIES if k in columns and not np.isnan(columns[k]).all()]

    def count(kind: str) -> int:  # Zeros and impossible numbers may only fill the gaps.
        name, column = _as_argument(kind, columns)
        values = convert(column.value, column.unit, RULES[name].unit)
        return int(np.count_nonzero((values > 0) & ~checks.is_outside(values, RULES[name])))

    if not kinds:
        return {}
    fullest = max(kinds, key=count)
    if fullest == "dew_point_depression":
        checks.accept(fullest, columns[fullest], _DEPRESSION, difference=True)
    name, column = _as_argument(fullest, columns)
    return {name: column}


@np.errstate(all="ignore")  # An impossible number is refused later.
def _as_argument(kind: str, columns: dict[str, u.Quantity]) -> tuple[str, u.Quantity]:
    column = columns[kind]
    if kind == "relative_humidity" and column.unit == u.one and np.any(column > RULES[kind].high):
        return kind, column.value << u.percent  # No fraction is so large.
    if kind in RULES:
        return kind, column
    if kind == "dew_point_depression":
        temperature = columns["temperature"]
        celsius = convert(temperature.value, temperature.unit, u.deg_C)
        depression_k = read(kind, column, u.K, "", difference=True).values
        return "dew_point", (celsius - depression_k) << u.deg_C
    ratio = convert(column.value, column.unit, u.one)
    if kind != "water_fraction":
        mixing = ratio if kind == "mixing_ratio" else ratio / (1 - ratio)
        ratio = mixing / (1 - VAPOR_LIGHTNESS + mixing)
    return "vapor_pressure", columns["pressure"] * ratio


def warn_of_unused_humidity(names: list[str], rows: list[Row]) -> None:
    unused = []
    for place, name in enumerate(names):
        is_suspect = bool(name) and titles.could_hold_humidity(name)
        if is_suspect and any(NUMERIC.fullmatch(row.cells[place]) for row in rows):
            unused.append(name)
    if unused:
        warn_caller(
            f"No humidity was found in the sounding file, and the columns {unused} were not used. "
            "If one of them is a humidity, give it a usual title, such as RH [%], dewpoint [C] or "
            "MR [g/kg]. If not, remove them."
        )

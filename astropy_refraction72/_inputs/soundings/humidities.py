"""Which of a sounding file's humidities we use."""

from collections.abc import Callable
from typing import TypeAlias

import astropy.units as u
import numpy as np

from ..._core.air.moist import VAPOR_LIGHTNESS
from .. import checks
from ..units import convert, read
from ..warnings import warn_caller
from . import titles
from .cells import NUMERIC
from .levels import RULES, read_levels
from .titles import Column

Columns: TypeAlias = dict[str, u.Quantity]

_DEPRESSION = checks.Rule(
    u.K, -10, 98, "between -10 and 98 K", "", "For a gap, leave the cell empty."
)


def sound_humidity(
    chosen: dict[str, Column], read_column: Callable[[Column], u.Quantity], dry: Columns
) -> Columns:
    """The fullest humidity that a Sounding would accept, as its keyword.

    ``dry`` holds the Sounding's other keywords. If no humidity is sound, the first fault is raised.
    """
    columns = dict(dry)
    faults: dict[str, ValueError] = {}
    counts = {}
    for kind in titles.HUMIDITIES:
        if kind not in chosen:
            continue
        try:
            columns[kind] = read_column(chosen[kind])
        except ValueError as fault:
            faults[kind] = fault
            continue
        if not np.isnan(columns[kind]).all():
            counts[kind] = _count(kind, columns)

    for kind in sorted(counts, key=counts.__getitem__, reverse=True):
        if faults and not counts[kind]:  # It has nothing to offer in place of the other.
            break
        try:
            humidity = _checked(kind, columns, dry)
        except ValueError as fault:
            faults[kind] = fault
            continue
        for passed_over, why in faults.items():
            warn_caller(
                f"The sounding's column {chosen[passed_over].title!r} was passed over, and "
                f"{chosen[kind].title!r} is used for the humidity, because {why}"
            )
        return humidity

    if faults:
        raise next(iter(faults.values()))
    return {}


def _count(kind: str, columns: Columns) -> int:
    """How many values a humidity has. Zeros and impossible numbers may only fill the gaps."""
    name, column = _as_argument(kind, columns)
    values = convert(column.value, column.unit, RULES[name].unit)
    return int(np.count_nonzero((values > 0) & ~checks.is_outside(values, RULES[name])))


def _checked(kind: str, columns: Columns, dry: Columns) -> Columns:
    if kind == "dew_point_depression":
        checks.accept(kind, columns[kind], _DEPRESSION, difference=True)
    name, column = _as_argument(kind, columns)
    read_levels(dry["pressure"], dry["temperature"], dry.get("height"), **{name: column})
    return {name: column}


@np.errstate(all="ignore")  # An impossible number is refused later.
def _as_argument(kind: str, columns: Columns) -> tuple[str, u.Quantity]:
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


def warn_of_unused_humidity(suspects: list[tuple[str, list[str]]]) -> None:
    """Name the columns of numbers among these. Each suspect is a title, and its cells."""
    unused = [title for title, cells in suspects if any(map(NUMERIC.fullmatch, cells))]
    if unused:
        warn_caller(
            f"No humidity was found in the sounding file, and the columns {unused} were not used. "
            "If one of them is a humidity, give it a usual name and unit, such as RH [%], "
            "dewpoint [C] or MR [g/kg]. If not, remove them."
        )

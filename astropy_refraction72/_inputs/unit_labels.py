"""The unit that a label means, in a table's column or in an attribute of xarray."""

import re
from functools import lru_cache
from itertools import permutations
from typing import Any

import astropy.units as u

from .unit_names import ANGLES, FRACTIONS, HEIGHTS, PRESSURES, TEMPERATURES, Names, look_up

# The weather tables of AIPS have CENTIGRADE.
_WEATHER_NAMES = {**PRESSURES, **TEMPERATURES, "centigrade": u.deg_C, "deg centigrade": u.deg_C}
# astropy 7 writes "---" in a VOTable for a column that has the unit 1.
_NAMES = {**ANGLES, **HEIGHTS, **_WEATHER_NAMES, **FRACTIONS, "---": u.one}


def recognized(unit: Any) -> Any:
    """The unit that a table's label means, where astropy kept only the label, or misread it."""
    if isinstance(unit, u.UnrecognizedUnit):  # such as mbar, degC or % in a FITS table
        return named(unit.name)
    label = _misread_label(unit) if isinstance(unit, u.UnitBase) else None
    return unit if label is None else named(label)


def of_kind(label: u.UnitBase, units: Names) -> u.UnitBase | None:
    """What a label means in a column that must have one of these units, or a multiple of one."""
    by_name = look_up(str(label), units)  # For a temperature, C is no coulomb.
    if by_name is not None:
        return by_name
    unit = recognized(label)
    for known in units.values():
        # All ratios convert to each other, but g/kg is no unit of a relative humidity.
        is_ratio = known.physical_type == "dimensionless"
        if unit == known or (not is_ratio and unit.is_equivalent(known, None)):
            return unit
    return None


@lru_cache(maxsize=64)  # Finding a physical type takes longer than reading an argument.
def _misread_label(unit: u.UnitBase) -> str | None:
    """The label from which astropy made a unit that nobody means. None for any other unit."""
    # Arithmetic, such as a weighted mean, leaves a composite of one base. That equals its base and
    # shares its entry in the cache, so both need the same answer.
    if unit.scale == 1 and list(unit.powers) == [1]:
        (unit,) = unit.bases
    if unit == u.mbit:
        return "mb"
    if unit.physical_type != "unknown":
        return None
    # From VOTable 1.4, a name that astropy does not know becomes a multiple of a new base unit.
    if isinstance(unit, u.NamedUnit) and len(unit.decompose().bases) == 1:
        return str(unit.name)
    # Two words, such as "deg C" or "mm Hg", become a product, which does not keep their order.
    if unit.scale == 1 and list(unit.powers) == [1, 1]:
        for first, second in permutations(unit.bases):
            label = f"{first} {second}"
            if look_up(label, _WEATHER_NAMES) is not None:
                return label
    return None


def named(text: str) -> u.UnitBase:
    """The unit with this name in a file. An unknown unit is refused later, on conversion."""
    known = look_up(text, _NAMES)
    if known is not None:
        return known
    as_spelled = u.Unit(text, parse_strict="silent")
    if not isinstance(as_spelled, u.UnrecognizedUnit):
        return as_spelled
    # astropy knows "nanometer", but not "nanometers" or "Nanometres".
    singular = re.sub(r"(?<=[a-z]{5})s$", "", text.lower()).replace("metre", "meter")
    is_word = len(singular) > 5 and singular.isalpha()  # In a symbol, such as Mm, the case matters.
    if not is_word:
        return as_spelled
    as_word = u.Unit(singular, parse_strict="silent")
    return as_spelled if isinstance(as_word, u.UnrecognizedUnit) else as_word

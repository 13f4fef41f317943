"""The numbers, unit and mask inside an argument. pandas, xarray and pint are not imported."""

import math
import re
from functools import lru_cache
from itertools import permutations
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.utils.masked import Masked

from .._core.numerics import Floats
from .unit_names import ANGLES, FRACTIONS, HEIGHTS, PRESSURES, TEMPERATURES, look_up

_PINT_BASES = {"gram": u.g, "meter": u.m, "second": u.s, "kelvin": u.K, "radian": u.rad}
_PINT_OFFSET_SCALES = {"degree_Celsius": u.deg_C, "degree_Fahrenheit": u.imperial.deg_F}
# The weather tables of AIPS have CENTIGRADE.
_WEATHER_NAMES = {**PRESSURES, **TEMPERATURES, "centigrade": u.deg_C, "deg centigrade": u.deg_C}
# astropy 7 writes "---" in a VOTable for a column that has the unit 1.
_NAMES = {**ANGLES, **HEIGHTS, **_WEATHER_NAMES, **FRACTIONS, "---": u.one}


class Parts(NamedTuple):
    """What an argument holds."""

    numbers: Floats
    unit: u.UnitBase | None
    mask: Any  # None if the argument is not of a masked type
    #: How to write this argument with a unit. Multiplying would lose the unit or the mask of some.
    spelling: str = "{number} * {unit}"
    axes: tuple[str | None, ...] = ()  # the names of xarray's dimensions
    is_unit_attribute: bool = False  # The unit is only a label, which arithmetic does not update.


def take_apart(value: Any) -> Parts:
    """The parts of a Quantity, an array, a table column, or an object of pandas, xarray or pint."""
    if type(value) is u.Quantity:
        return Parts(value.view(np.ndarray), _recognized(value.unit), None)
    # pandas comes first, as it would answer to any attribute that is one of its labels.
    if type(value).__module__.partition(".")[0] == "pandas":
        holder: Any = getattr(value, "array", None)
        parts = take_apart(holder.quantity if hasattr(holder, "quantity") else np.asarray(value))
        return parts._replace(spelling="column << {unit}")
    if hasattr(value, "dims") and hasattr(value, "attrs"):  # xarray
        axes = tuple(map(_axis_name, value.dims, value.shape))
        parts = take_apart(value.data)._replace(axes=axes)
        text = value.attrs.get("units")
        if parts.unit is not None or text is None:
            return parts
        return parts._replace(unit=_named(str(text)), is_unit_attribute=True)
    if hasattr(value, "to_root_units"):  # pint
        return take_apart(value.magnitude)._replace(unit=_from_pint(value.units))

    unit = _recognized(getattr(value, "unit", None))
    if isinstance(value, Masked):
        return Parts(np.asarray(value.unmasked), unit, value.mask)
    if isinstance(value, np.ma.MaskedArray):
        data = np.ma.getdata(value)
        mask = np.ma.getmaskarray(value)
        spelling = "Masked(np.ma.array(column)) * {unit}"
        return Parts(np.asarray(data), _recognized(getattr(data, "unit", unit)), mask, spelling)
    return Parts(np.asarray(value), unit, None)


def _axis_name(name: object, length: int) -> str | None:
    """None for an axis that xarray named itself, or that is too short to be mispaired."""
    return None if length == 1 or re.fullmatch(r"dim_\d+", str(name)) else str(name)


def _recognized(unit: Any) -> Any:
    """The unit that a table's label means, where astropy kept only the label, or misread it."""
    if isinstance(unit, u.UnrecognizedUnit):  # such as mbar, degC or % in a FITS table
        return _named(unit.name)
    label = _misread_label(unit) if isinstance(unit, u.UnitBase) else None
    return unit if label is None else _named(label)


@lru_cache(maxsize=64)  # Finding a physical type takes longer than reading an argument.
def _misread_label(unit: u.UnitBase) -> str | None:
    """The label from which astropy made a unit that nobody means. None for any other unit."""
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


def _named(text: str) -> u.UnitBase:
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


def _from_pint(units: Any) -> u.UnitBase:
    offset_scale = _PINT_OFFSET_SCALES.get(format(units, "D"))
    if offset_scale is not None:
        return offset_scale
    scale, powers = (1.0 * units).to_root_units().to_tuple()
    if any(name not in _PINT_BASES for name, _ in powers):
        return u.UnrecognizedUnit(format(units, "D"))
    bases = [_PINT_BASES[name] for name, _ in powers]
    unit = u.CompositeUnit(scale, bases, [power for _, power in powers])
    # Messages and results read better with the symbol, where astropy means the same by it.
    symbol = u.Unit(format(units, "~C"), parse_strict="silent")
    is_same = symbol.is_equivalent(unit, None) and math.isclose(symbol.to(unit), 1)
    return symbol if is_same else unit

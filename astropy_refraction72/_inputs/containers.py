"""The numbers, unit and mask inside an argument. pandas, xarray and pint are not imported."""

import math
from typing import Any

import astropy.units as u
import numpy as np
from astropy.utils.masked import Masked

from .._core.numerics import Floats
from .unit_names import FRACTIONS, PRESSURES, TEMPERATURES, look_up

_PINT_BASES = {"gram": u.g, "meter": u.m, "second": u.s, "kelvin": u.K, "radian": u.rad}
_PINT_OFFSET_SCALES = {"degree_Celsius": u.deg_C, "degree_Fahrenheit": u.imperial.deg_F}


def is_labelled(value: Any) -> bool:
    """Whether this is a pandas Series or Index, which cannot hold a unit."""
    return type(value).__module__.partition(".")[0] == "pandas"


def take_apart(value: Any) -> tuple[Floats, u.UnitBase | None, Any]:
    """The numbers, the unit or None, and the mask or None."""
    if type(value) is u.Quantity:
        return value.view(np.ndarray), value.unit, None
    if is_labelled(value):  # which would answer to any attribute that is a label
        holder: Any = getattr(value, "array", None)
        return take_apart(holder.quantity if hasattr(holder, "quantity") else np.asarray(value))
    if hasattr(value, "dims") and hasattr(value, "attrs"):  # xarray
        numbers, unit, mask = take_apart(value.data)
        return numbers, _named(value.attrs.get("units")) if unit is None else unit, mask
    if hasattr(value, "to_root_units"):
        numbers, _, mask = take_apart(value.magnitude)
        return numbers, _from_pint(value.units), mask

    unit, mask = getattr(value, "unit", None), None
    if isinstance(value, Masked):
        value, mask = value.unmasked, value.mask
    elif isinstance(value, np.ma.MaskedArray):
        value, mask = np.ma.getdata(value), np.ma.getmaskarray(value)
        unit = getattr(value, "unit", unit)
    return np.asarray(value), unit, mask


def _named(text: Any) -> u.UnitBase | None:
    """The unit in a netCDF attribute. One that is unknown is refused on conversion."""
    if text is None:
        return None
    known = look_up(str(text), {**PRESSURES, **TEMPERATURES, **FRACTIONS})
    return u.Unit(str(text), parse_strict="silent") if known is None else known


def _from_pint(units: Any) -> u.UnitBase:
    if (offset_scale := _PINT_OFFSET_SCALES.get(format(units, "D"))) is not None:
        return offset_scale
    scale, powers = (1.0 * units).to_root_units().to_tuple()
    if any(name not in _PINT_BASES for name, _ in powers):
        return u.UnrecognizedUnit(format(units, "D"))
    unit = u.CompositeUnit(scale, [_PINT_BASES[name] for name, _ in powers], [p for _, p in powers])
    # Messages and results read better with the symbol, where astropy means the same by it.
    symbol = u.Unit(format(units, "~C"), parse_strict="silent")
    is_same = symbol.is_equivalent(unit, None) and math.isclose(symbol.to(unit), 1)
    return symbol if is_same else unit

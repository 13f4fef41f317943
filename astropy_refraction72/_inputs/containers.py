"""The numbers, unit and mask inside an argument. pandas, xarray and pint are not imported."""

import math
import re
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.utils.masked import Masked

from .._core.numerics import Floats
from .unit_labels import named, recognized

_PINT_BASES = {"gram": u.g, "meter": u.m, "second": u.s, "kelvin": u.K, "radian": u.rad}
_PINT_OFFSET_SCALES = {"degree_Celsius": u.deg_C, "degree_Fahrenheit": u.imperial.deg_F}
#: xarray's dimensions that have labels, each with its labels.
Labels = tuple[tuple[str, Floats], ...]


class Parts(NamedTuple):
    """What an argument holds."""

    numbers: Floats
    unit: u.UnitBase | None
    mask: Any  # None if the argument is not of a masked type
    #: How to write this argument with a unit. Multiplying would lose the unit or the mask of some.
    spelling: str = "{number} * {unit}"
    axes: tuple[str | None, ...] = ()  # the names of xarray's dimensions
    is_unit_attribute: bool = False  # The unit is only a label, which arithmetic does not update.
    labels: Labels = ()


def take_apart(value: Any) -> Parts:
    """The parts of a Quantity, an array, a table column, or an object of pandas, xarray or pint."""
    if type(value) is u.Quantity:
        return Parts(value.view(np.ndarray), recognized(value.unit), None)
    # pandas comes first, as it would answer to any attribute that is one of its labels.
    if type(value).__module__.partition(".")[0] == "pandas":
        holder: Any = getattr(value, "array", None)
        parts = take_apart(holder.quantity if hasattr(holder, "quantity") else np.asarray(value))
        return parts._replace(spelling="column << {unit}")
    if hasattr(value, "dims") and hasattr(value, "attrs"):  # xarray
        axes = tuple(map(_axis_name, value.dims, value.shape))
        parts = take_apart(value.data)._replace(axes=axes, labels=_labels(value))
        text = value.attrs.get("units")
        if parts.unit is not None or text is None:
            return parts
        return parts._replace(unit=named(str(text)), is_unit_attribute=True)
    if hasattr(value, "to_root_units"):  # pint
        return take_apart(value.magnitude)._replace(unit=_from_pint(value.units))

    unit = recognized(getattr(value, "unit", None))
    if isinstance(value, Masked):
        return Parts(np.asarray(value.unmasked), unit, value.mask)
    if isinstance(value, np.ma.MaskedArray):
        data = np.ma.getdata(value)
        mask = np.ma.getmaskarray(value)
        spelling = "Masked(np.ma.array(column)) * {unit}"
        return Parts(np.asarray(data), recognized(getattr(data, "unit", unit)), mask, spelling)
    return Parts(np.asarray(value), unit, None)


def _axis_name(name: object, length: int) -> str | None:
    """None for an axis that xarray named itself, or that is too short to be mispaired."""
    return None if length == 1 or re.fullmatch(r"dim_\d+", str(name)) else str(name)


def _labels(value: Any) -> Labels:
    """One value cannot be mispaired, so its label does not count."""
    indexes = getattr(value, "indexes", {})  # A Variable has none.
    labelled = [name for name in value.dims if name in indexes and value.sizes[name] > 1]
    return tuple((str(name), np.asarray(indexes[name])) for name in labelled)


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

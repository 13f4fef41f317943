"""Taking units and masks off the arguments, and putting them on the results."""

import reprlib
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np
from astropy.utils.masked import Masked

from .._core.numerics import Floats
from .containers import Labels, Parts, take_apart
from .unit_names import after_a_number

_KELVIN_PER_DEGREE = {u.deg_C: u.K, u.imperial.deg_F: u.Unit(5 / 9 * u.K)}
_TEMPERATURES = (u.K, u.deg_C, u.imperial.deg_F), u.temperature()
_COLORS = (u.Hz, u.J, u.m**-1), u.spectral()
#: For a unit, the other kinds that are accepted in its place, and how they convert.
_OTHER_KINDS = {u.K: _TEMPERATURES, u.deg_C: _TEMPERATURES, u.um: _COLORS, u.micron: _COLORS}


class Reading(NamedTuple):
    """An argument, converted to the unit that the caller asked for."""

    name: str
    values: Floats  # float64, NaN under the mask; may be the user's own array
    mask: Any  # None if the argument was not a masked type
    given: Floats  # the numbers in the user's unit
    given_unit: u.UnitBase
    # These four are as in `Parts`.
    spelling: str = "{number} * {unit}"
    axes: tuple[str | None, ...] = ()
    is_unit_attribute: bool = False
    labels: Labels = ()

    @property
    def unit_text(self) -> str:
        """The user's unit, as it follows a number in a message."""
        return after_a_number(self.given_unit)


def read(
    name: str,
    value: Any,
    unit: u.UnitBase,
    example: str,
    difference: bool = False,
    is_bare: bool = False,
    takes_bare_zero: bool = False,
) -> Reading:
    """Strip a Quantity, a table column, or a list of them.

    ``example`` shows a good value in errors. If that has a unit, write it as "743 * u.hPa".
    A ``difference`` of 1 deg_C is one of 1 K. The last two arguments are as in `checks.Rule`.
    """
    if isinstance(value, list | tuple) and not all(isinstance(v, float | int) for v in value):
        items = [
            read(name, item, unit, example, difference, is_bare, takes_bare_zero) for item in value
        ]
        return _stack(items, unit)
    if value is np.ma.masked:  # a masked row of a table, which has no unit
        return Reading(name, np.float64(np.nan), np.True_, np.nan, unit)

    parts = take_apart(value)
    given = parts.numbers
    given_unit = parts.unit
    if given.dtype.kind not in "fiu":
        raise TypeError(f"{name} must be numeric, got {reprlib.repr(value)}. Pass {example}.")
    if given_unit is None:
        is_allowed_zero = takes_bare_zero and not given.any()
        if not (unit == u.one or is_allowed_zero or given.size == 0):
            number, _, unit_name = example.partition(" * ")
            raise TypeError(
                f"{name} needs a unit, got the bare number {_brief(given)}. "
                f"Pass, for example, {parts.spelling.format(number=number, unit=unit_name)}."
            )
        given_unit = unit
    given = given.astype(np.float64, copy=False)
    if parts.mask is not None:
        given = np.where(parts.mask, np.nan, given)
    given = given[()]  # One value becomes a scalar.
    try:
        if isinstance(given_unit, u.UnrecognizedUnit):  # which astropy 7 cannot hash
            raise ValueError
        from_unit = _as_difference(given_unit) if difference else given_unit
        values = convert(given, from_unit, unit)
    except ValueError:
        got = f"{_brief(given)} {after_a_number(given_unit) or '(none)'}"
        raise u.UnitTypeError(_wrong_unit(name, got, parts, example, is_bare)) from None
    return Reading(
        name,
        values,
        parts.mask,
        given,
        given_unit,
        parts.spelling,
        parts.axes,
        parts.is_unit_attribute,
        parts.labels,
    )


def _wrong_unit(name: str, got: str, parts: Parts, example: str, is_bare: bool) -> str:
    """The message for a unit that we cannot convert."""
    if is_bare:
        return f"{name} takes no unit, got {got}. Pass, for example, {example}."
    is_unknown = isinstance(parts.unit, u.UnrecognizedUnit)
    fault = "has a unit whose name we do not know" if is_unknown else "has the wrong kind of unit"
    text = f"{name} {fault}, got {got}. Pass, for example, {example}."
    if parts.is_unit_attribute:
        return f"{text} If only the label is wrong, set attrs['units'] to the true unit."
    may_be_from_table = is_unknown or parts.numbers.ndim > 0
    if not may_be_from_table:
        return text
    unit_name = example.partition(" * ")[2] or "u.one"
    return (
        f"{text} For a column of a Table, set its true unit, as in column.unit = {unit_name}. "
        "For a column of a QTable, multiply column.value by its true unit."
    )


def convert(values: Floats, unit: u.UnitBase, to_unit: u.UnitBase) -> Floats:
    """Convert numbers, between temperature scales and from frequency or energy too."""
    return values if unit is to_unit else _converter(unit, to_unit)(values)


@lru_cache(maxsize=64)  # Finding a conversion takes far longer than making it.
def _converter(unit: u.UnitBase, to_unit: u.UnitBase) -> Any:
    if unit.is_equivalent(to_unit, None):
        return unit.get_converter(to_unit, None)
    # astropy adds any globally enabled equivalencies to ours, so the kind is checked first.
    kinds, equivalencies = _OTHER_KINDS.get(to_unit, ((), None))
    if not any(unit.is_equivalent(kind, None) for kind in kinds):
        raise u.UnitConversionError(f"{unit} is not a kind of {to_unit}")
    function = unit.get_converter(to_unit, equivalencies)

    def quietly(values: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):  # 0 Hz is refused later.
            return function(values)

    return quietly


def _stack(items: list[Reading], unit: u.UnitBase) -> Reading:
    if len({np.shape(item.values) for item in items}) > 1:
        raise ValueError(f"{items[0].name} is a list of unequal shapes. Pass one array.")
    values = np.array([item.values for item in items])
    mask = None
    if any(item.mask is not None for item in items):
        blank = np.zeros(values.shape[1:], bool)
        mask = np.array([any_mask(blank, item.mask) for item in items])
    units = {item.given_unit for item in items}
    if len(units) > 1:
        return Reading(items[0].name, values, mask, values, unit)
    given = np.array([item.given for item in items])
    return Reading(items[0].name, values, mask, given, units.pop())


def _as_difference(unit: u.UnitBase) -> u.UnitBase:
    bases = [_KELVIN_PER_DEGREE.get(base, base) for base in unit.bases]
    return u.CompositeUnit(unit.scale, bases, unit.powers)


def _brief(numbers: Floats) -> str:
    return np.array2string(np.asarray(numbers), threshold=4, edgeitems=2).removesuffix(".")


def any_mask(*masks: Any) -> Any:
    """The union of the masks that are not None; None if all are."""
    present = [mask for mask in masks if mask is not None]
    return reduce(np.logical_or, present) if present else None


def as_result(
    values: Floats,
    unit: u.UnitBase | None,
    mask: Any,
    shape: tuple[int, ...],
    kind: type = u.Quantity,
) -> Any:
    """A result of this shape and unit (or none), masked if a mask is given."""
    if np.shape(values) != shape:
        values = np.broadcast_to(values, shape).copy()
    if unit is not None:
        values = kind(np.asarray(values), unit, copy=False)
    if mask is None:
        return values
    return Masked(values, mask=np.broadcast_to(mask, shape).copy())

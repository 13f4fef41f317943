"""What each argument may hold, and the errors that say so."""

import math
import sys
from collections.abc import Mapping
from operator import attrgetter
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np

from .._core.air.moist import RADIO_ABOVE_UM, ZERO_CELSIUS_K
from .._core.numerics import Floats
from .dimensions import check_pairing
from .units import Reading, any_mask, convert, read

_HUGE = sys.float_info.max
_SLACK = 1e-7  # A limit still passes after a change of unit or a trip through float32.
_ERROR_DIGITS = 8
#: For a value that changes little in a loop, such as a frequency that follows the Doppler shift.
WARNING_DIGITS = 4
#: NaN would get a warning under the hook, and astropy's frames drop other kinds of mask.
MASK_IT = "If the value marks missing data, mask it with astropy's Masked(values, mask=is_missing)."
_GAP_MEND = f"Check the unit. {MASK_IT}"
STANDS_OUT = "This value stands out from the rest."


class Rule(NamedTuple):
    """The accepted range of one kind of argument."""

    unit: u.UnitBase
    low: float
    high: float
    span: str  # the range in words
    example: str
    mend: str = _GAP_MEND
    #: Numbers that suggest another unit: (from, to, what they would be, that unit).
    mistakes: tuple[tuple[float, float, str, str], ...] = ()
    high_mend: str = ""  # in place of ``mend``, for a value above the range
    lone_mend: str = ""  # in place of ``mend``, for a value that stands out from the rest
    #: More advice for values in a range of our unit: (from, to, the advice).
    advice: tuple[tuple[float, float, str], ...] = ()
    is_bare: bool = False  # The argument is a plain number, in a unit that its name gives.
    takes_bare_zero: bool = False  # Zero needs no unit, as for a pressure in astropy.


_DEGREES = ((-180, 180, "degrees", "deg"),)
_NADIR_PAST_ZENITH_RAD = 3 * math.pi / 2
_ALT_PAST_ZENITH = (
    "For a mount that is past the zenith, pass 180 deg minus its angle, and subtract a returned "
    "altitude from 180 deg too. The methods observed_alt_rad and apparent_alt_rad do both for you."
)
_ZEN_PAST_ZENITH = "For a mount that is past the zenith, drop the minus sign."
ALT = Rule(
    unit=u.rad,
    low=-math.pi / 2,
    high=math.pi / 2,
    span="between -90 and 90 deg",
    example="20 * u.deg",
    mend="Check the unit, and that it is not an azimuth or a zenith distance.",
    mistakes=_DEGREES,
    advice=((math.pi / 2, _NADIR_PAST_ZENITH_RAD, _ALT_PAST_ZENITH),),
)
ALT_RAD = ALT._replace(
    unit=u.one,
    high=_NADIR_PAST_ZENITH_RAD,
    span="between -pi/2 and 3 pi/2",
    example="bare radians, such as 0.35 or angle.to_value(u.rad)",
    mend="For degrees, pass np.radians of them.",
    lone_mend=f"Check that the rest are radians, and not degrees. {MASK_IT}",
    mistakes=(),
    advice=(),
    is_bare=True,
)
ZEN = Rule(
    unit=u.rad,
    low=0,
    high=math.pi,
    span="between 0 and 180 deg",
    example="70 * u.deg",
    mend="Check the unit.",
    mistakes=_DEGREES,
    advice=((-math.pi, 0, _ZEN_PAST_ZENITH),),
)
MAX_ZEN = ZEN._replace(
    low=math.radians(1),
    high=math.radians(89),
    span="between 1 and 89 deg",
    mend="Two terms in tan z fit well to about 75 deg.",
    advice=(),
)
LATITUDE = ALT._replace(mend="Check the unit, and that it is not the longitude.", advice=())
PRESSURE = Rule(
    unit=u.hPa,
    low=0,
    high=1200,
    span="between 0 and 1200 hPa",
    example="743 * u.hPa",
    mistakes=((2e4, 1.2e5, "pascals", "Pa"),),
    takes_bare_zero=True,
)
#: Part of a log in Fahrenheit passes as Celsius. So if some values are too warm, those that are
#: this close to the limit do not count as good ones. Real air is seldom that warm.
NEARLY_TOO_WARM_K = 20
TEMPERATURE = Rule(
    unit=u.K,
    low=ZERO_CELSIUS_K - 95,
    high=ZERO_CELSIUS_K + 65,
    span="between -95 and 65 deg_C",
    example="12 * u.deg_C",
    mend=f"Check the unit: is it kelvin, Celsius or Fahrenheit? {MASK_IT}",
    mistakes=(
        (178, 339, "kelvin", "K"),
        (-95, 65, "Celsius", "deg_C"),
        (65 - NEARLY_TOO_WARM_K, 98, "Fahrenheit", "imperial.deg_F"),
    ),
)
# A real telescope's log runs to 1.1. Air with 1.2 % is far rarer.
WET_SENSOR = 1.2 * (1 + _SLACK)
_WET_ADVICE = (
    f"A wet sensor can read up to {100 * WET_SENSOR:g} %, which is {WET_SENSOR:g} as a fraction. "
    "For saturated air, replace that value with 100 %, or with 1 as a fraction."
)
HUMIDITY = Rule(
    unit=u.one,
    low=0,
    high=1.05,  # Hygrometers do read 101 %.
    span="between 0 and 1.05",
    example="0.2",
    mistakes=((WET_SENSOR, 105, "a percentage", "percent"),),
    advice=((1, WET_SENSOR, _WET_ADVICE),),
)
VAPOR_PRESSURE = PRESSURE._replace(
    example="3 * u.hPa", mistakes=((1200, 3e4, "pascals", "Pa"),), takes_bare_zero=False
)
OBSWL = Rule(
    unit=u.um,
    low=0.2,
    high=_HUGE,
    span="finite and at least 200 nm",
    example="550 * u.nm",
    mend="Check the unit: air is opaque to shorter waves.",
    mistakes=((0.2, 30, "microns", "um"), (200, 2000, "nanometres", "nm")),
)
OPTICAL_OBSWL = OBSWL._replace(
    high=RADIO_ABOVE_UM,
    span="between 200 nm and 100 um",
    mend="Check the unit. The paper has no radio constants; Atmosphere covers the radio.",
)
HEIGHT = Rule(
    unit=u.km,
    low=-1,
    high=50,
    span="between -1 and 50 km",
    example="2635 * u.m",
    mend="Check the unit: it is the height above sea level, not from the Earth's centre.",
)
LOCATION_HEIGHT = HEIGHT._replace(
    mend="Is it the Earth's centre, or are its lengths in the wrong unit? "
    "Build it with EarthLocation.from_geodetic(lon, lat, height).",
    high_mend="We support stations up to 50 km, so not an observer in orbit. "
    "If yours is lower, check how you built its location.",
)
DISTANCE = Rule(
    unit=u.km,
    low=0,
    high=math.inf,
    span="zero or more",
    example="550 * u.km",
    mend="For a star, leave it out or pass np.inf * u.km.",
)
DISTANCE_M = DISTANCE._replace(
    unit=u.one,
    example="bare metres, such as 550e3 or length.to_value(u.m)",
    mend="For a star, pass np.inf.",
    is_bare=True,
)
TROPOPAUSE = Rule(u.km, 0, 20, "between 0 and 20 km", "16 * u.km", "It is above sea level.")
DEPTH = Rule(u.km, 0, 11, "between 0 and 11 km", "500 * u.m", "It must lie in the troposphere.")
GRADIENT = Rule(u.K / u.km, -_HUGE, _HUGE, "finite", "-0.015 * u.K / u.km")
COLOR = Rule(u.one, 0, 10, "between 0 and 10", "4", "Osthoff's scale runs from white to red.")


def spread(rule: Rule, example: str) -> Rule:
    """The rule for a one-sigma error of a quantity."""
    return Rule(
        unit=rule.unit,
        low=0,
        high=_HUGE,
        span="finite and not negative",
        example=example,
        mend="Pass a one-sigma error.",
        takes_bare_zero=rule.takes_bare_zero,
    )


def accept(name: str, value: Any, rule: Rule, difference: bool = False) -> Reading:
    """Read an argument and check its range."""
    reading = read(
        name, value, rule.unit, rule.example, difference, rule.is_bare, rule.takes_bare_zero
    )
    check_range(reading, rule)
    return reading


def is_outside(values: Floats, rule: Rule) -> Floats:
    """Where values break a rule. NaN never does."""
    low = max(rule.low - _SLACK * abs(rule.low), -_HUGE)
    high = min(rule.high + _SLACK * abs(rule.high), max(rule.high, _HUGE))
    return (values < low) | (values > high)


def check_range(reading: Reading, rule: Rule, where: Floats = True) -> None:
    """Refuse values that break a rule, in the rows ``where`` they matter."""
    bad = is_outside(reading.values, rule)
    if not np.count_nonzero(bad):
        return
    bad = bad & where
    if not np.any(bad):
        return
    index, value, place = describe(reading, bad)
    converted = np.asarray(reading.values)[index]
    if reading.given_unit != rule.unit and rule.unit != u.rad:
        value += f" (= {converted:g} {rule.unit}".rstrip() + ")"
    mend = rule.high_mend if converted > rule.high and rule.high_mend else rule.mend
    if not is_most(reading, bad, where):
        mend = f"{STANDS_OUT} {rule.lone_mend or mend}"
    if likely := _likely_unit(reading, rule, bad, where):
        mend, suits = likely
        converted = first_where(suits, reading.values)  # The advice must be for the same value.
    for low, high, advice in rule.advice:
        if low <= converted <= high:
            mend += f" {advice}"
    raise ValueError(f"{reading.name} must be {rule.span}, got {value}{place}. {mend}")


def is_most(reading: Reading, chosen: Floats, where: Floats) -> bool:
    """Whether over half of an argument's values are chosen. Only those ``where`` count, no gaps."""
    shape = np.shape(reading.given)
    counts = _in_own_shape(where, shape) & ~np.isnan(reading.given)
    return bool(2 * np.count_nonzero(_in_own_shape(chosen, shape)) > np.count_nonzero(counts))


def _likely_unit(
    reading: Reading, rule: Rule, bad: Floats, where: Floats
) -> tuple[str, Floats] | None:
    """How to pass the numbers in a unit that most of them suit, and which those are; or None.

    Users change the unit of a whole column, so one odd value must not choose it.
    """
    for low, high, meaning, unit_name in rule.mistakes:
        unit = attrgetter(unit_name)(u)
        if unit == reading.given_unit or unit.physical_type != reading.given_unit.physical_type:
            continue
        is_in_span = (low <= reading.given) & (reading.given <= high)
        suits = bad & is_in_span
        # Part of a log in Fahrenheit passes as Celsius, so values that are not bad vote too.
        votes = where & is_in_span if unit is u.imperial.deg_F else suits
        if np.any(suits) and is_most(reading, votes, where):
            number = first_where(suits, reading.given)
            mend = f"For {meaning}, pass {respelled(reading, number, unit_name)}."
            if rule.unit == u.K and unit != u.deg_C:  # astropy's own frames take no other scale.
                mend += f" That is {convert(number, unit, u.deg_C):.6g} deg_C."
            return mend, suits
    return None


def respelled(reading: Reading, number: float, unit_name: str) -> str:
    """How to pass the same number in another unit."""
    return reading.spelling.format(number=f"{number:g}", unit=f"u.{unit_name}")


def stale_unit(
    reading: Reading, unit: u.UnitBase, largest: Floats, better: str, exact: bool = False
) -> str:
    """A warning's text if xarray's attribute says ``unit``, but no number exceeds ``largest``."""
    if not (reading.is_unit_attribute and reading.given_unit == unit):
        return ""
    if np.any(np.abs(reading.given) > largest) or not np.any(np.abs(reading.given) > 0):
        return ""
    reach = np.nanmax(np.abs(reading.given))
    shown = f"{reach:.4g}" if exact else f"{to_one_digit(reach):g} (rounded)"
    return (
        f"{reading.name} has the units attribute '{unit}', but its numbers reach only "
        f"{shown}. xarray keeps that attribute through arithmetic. "
        f"If you converted the numbers, set attrs['units'] = '{better}'. If not, pass a Quantity."
    )


def to_one_digit(number: float) -> float:
    """A number for a warning's text, which must not change as the number drifts."""
    return float(f"{number:.1g}")


def culprit(reading: Reading, bad: Floats, digits: int = _ERROR_DIGITS) -> str:
    """The first bad value and its place, in words. It is empty if no value is bad."""
    if not np.count_nonzero(bad):
        return ""
    _, value, place = describe(reading, bad, digits)
    return value + place


def describe(
    reading: Reading, bad: Floats, digits: int = _ERROR_DIGITS
) -> tuple[tuple[int, ...], str, str]:
    """The first bad value: its index, itself in words, and its place in words."""
    given = np.asarray(reading.given)
    is_culprit = _in_own_shape(bad, given.shape)
    index, place = locate(is_culprit)
    number = float(f"{given[index]:.{digits}g}")
    return index, f"{number:.{_ERROR_DIGITS}g} {reading.unit_text}".strip(), place


def locate(bad: Floats) -> tuple[tuple[int, ...], str]:
    """The index of the first bad row, and its place in words. One value has neither."""
    bad = np.asarray(bad)
    if not bad.ndim:
        return (), ""
    index = tuple(map(int, np.unravel_index(bad.argmax(), bad.shape)))
    first = index[0] if bad.ndim == 1 else index
    return index, f" ({np.count_nonzero(bad)} of {bad.size} values, the first at index {first})"


def _in_own_shape(bad: Floats, shape: tuple[int, ...]) -> Floats:
    """Which of an argument's own values are bad, after ``bad`` was broadcast against others."""
    bad = np.broadcast_to(bad, np.broadcast_shapes(np.shape(bad), shape))
    padded_shape = (1,) * (bad.ndim - len(shape)) + shape
    repeated_axes = tuple(axis for axis, size in enumerate(padded_shape) if size == 1)
    return np.reshape(bad.any(axis=repeated_axes), shape)


def first_where(bad: Floats, values: Floats) -> float:
    """The value that goes with the first bad row."""
    bad, values = np.broadcast_arrays(bad, values)
    return float(values[bad][0])


def common_shape(shapes: Mapping[str, tuple[int, ...]]) -> tuple[int, ...]:
    """The shape that the named arguments broadcast to."""
    arrays = {name: shape for name, shape in shapes.items() if shape}
    try:
        return np.broadcast_shapes(*arrays.values()) if arrays else ()
    except ValueError:
        listing = ", ".join(f"{name} {shape}" for name, shape in arrays.items())
        raise ValueError(
            f"Shapes do not broadcast: {listing}. Give each argument one value, or one value for "
            "each row. For a grid, add an axis with [:, np.newaxis]."
        ) from None


def common_layout(*readings: Reading) -> tuple[Any, tuple[int, ...]]:
    """The mask and the shape of a result from these arguments."""
    check_pairing(readings)
    shape = common_shape({reading.name: reading.values.shape for reading in readings})
    return any_mask(*(reading.mask for reading in readings)), shape

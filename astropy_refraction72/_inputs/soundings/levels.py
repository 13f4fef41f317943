"""A sounding's rows as they come, checked and put in order."""

from typing import Any

import astropy.units as u
import numpy as np

from ..._core.air.moist import ZERO_CELSIUS_K
from ..._core.numerics import Array, Floats, Rows
from ..._core.rays.measured_air import DRY_FRACTION, Ascent
from .. import checks, suspect
from ..units import Reading, read
from ..warnings import warn_caller
from ..weather import as_vapor_hpa, check_vapor, one_humidity
from .flights import by_falling_pressure, outside_descent

_MARK_IT = "If the value marks missing data, mask it or make it NaN."  # A file can hold only NaN.


def _for_levels(rule: checks.Rule) -> checks.Rule:
    return rule._replace(mend=rule.mend.replace(checks.MASK_IT, _MARK_IT))


_GROUND = _for_levels(checks.TEMPERATURE)
_ALOFT = _GROUND._replace(low=ZERO_CELSIUS_K - 150, span="between -150 and 65 deg_C")
# Forecasts give humidity over ice, and sondes read high in cloud.
# In dry air they can read a little under zero. A real ascent has -0.27 %.
_HUMIDITY = checks.HUMIDITY._replace(low=-0.01, high=2, span="between -0.01 and 2")
_RANGES = {
    "pressure": checks.PRESSURE._replace(low=1e-4, span="between 0.0001 and 1200 hPa"),
    "temperature": _ALOFT,
    "height": checks.Rule(u.km, -0.95, 90, "between -950 m and 90 km", "874 * u.m"),
    "relative_humidity": _HUMIDITY,
    "vapor_pressure": checks.VAPOR_PRESSURE,
    "dew_point": _ALOFT._replace(low=-0.1, span="between -273.2 and 65 deg_C"),
}
RULES = {name: _for_levels(rule) for name, rule in _RANGES.items()}
# Air colder than the ground's range is found only this high, and never as a lone level.
_COLD_BELOW_HPA = 200
_LONE_JUMP_K = 25
_HYGROMETER_FAILS_HPA = 100
_HIGHEST_HPA = 0.01  # about 80 km. The air above adds less than 0.001" of refraction.
_SENTINELS = (-99, -99.9, -99.99)
_DRY_MARK_K = 0.2  # A dew point of -273.1 deg_C marks a dry level.


def _read_columns(columns: dict[str, Any]) -> dict[str, Reading]:
    readings = {}
    for name, value in columns.items():
        if value is None:
            raise TypeError(f"A sounding needs a {name} for each level, got None.")
        rule = RULES[name]
        readings[name] = read(
            name, value, rule.unit, rule.example, takes_bare_zero=rule.takes_bare_zero
        )
    shapes = {name: np.shape(reading.values) for name, reading in readings.items()}
    if len(set(shapes.values())) > 1 or len(shapes["pressure"]) > 1:
        raise ValueError(
            f"A sounding needs one value of each column for each level, got shapes {shapes}. "
            "Pass 1-D columns of one ascent, with NaN or a mask in the gaps."
        )
    checks.common_layout(*readings.values())
    warn_caller(suspect.pressure_unit(readings["pressure"]))
    if "relative_humidity" in readings:
        warn_caller(suspect.humidity_unit(readings["relative_humidity"], matters=True))
    return readings


def _check_lone_cold(temperature: Reading, rows: Rows) -> None:
    """Refuse a very cold level between warmer ones."""
    kelvin = np.pad(temperature.values[rows], 1, mode="reflect")
    is_lone = np.zeros(temperature.values.size, bool)
    is_lone[rows] = np.minimum(kelvin[:-2], kelvin[2:]) - kelvin[1:-1] > _LONE_JUMP_K
    checks.check_range(temperature, _GROUND, is_lone)


def _check_sentinels(reading: Reading, baseline_k: Array, is_low: Floats, rows: Rows) -> None:
    """Refuse marks for a gap, such as -99.9, that real air aloft could also have.

    They lie far under the levels around them, after ``baseline_k`` is taken off.
    """
    is_measured = reading.values > _DRY_MARK_K
    is_suspect = np.isin(np.round(reading.given, 2), _SENTINELS)
    is_suspect |= is_measured & is_low & checks.is_outside(reading.values, _GROUND)
    relative_k = reading.values[rows] - baseline_k[rows]
    levels = np.arange(rows.size)
    good = (is_measured & ~is_suspect)[rows]
    expected_k = np.interp(levels, levels[good], relative_k[good]) if good.any() else 0
    is_bad = np.zeros(is_suspect.size, bool)
    is_bad[rows] = is_suspect[rows] & (expected_k - relative_k > _LONE_JUMP_K)
    if got := checks.culprit(reading, is_bad):
        raise ValueError(
            f"{reading.name} {got} is far under that of the levels around it. {_MARK_IT}"
        )


def _water_fraction(humidity: Reading, pressure: Reading, kelvin: Array, is_usable: Any) -> Floats:
    # Up high a sensor's nonsense does no harm, and is a gap. Lower down it is refused.
    is_checked = is_usable & (pressure.values > _HYGROMETER_FAILS_HPA)
    vapor_hpa = as_vapor_hpa(humidity, pressure.values, kelvin)
    check_vapor(humidity, np.where(is_checked, vapor_hpa, np.nan), pressure, kelvin, _HUMIDITY)
    water = vapor_hpa / np.where(is_usable, pressure.values, np.nan)
    return np.where(water > 1, np.nan, np.maximum(water, DRY_FRACTION))


def kept_rows(pressure: Reading, temperature: Reading) -> tuple[Rows, Rows]:
    """The rows of the ascent, and those of them that become its levels, by falling pressure."""
    hpa = np.atleast_1d(pressure.values)
    is_too_high = (hpa > 0) & (hpa < _HIGHEST_HPA)
    is_usable = ~(np.isnan(hpa) | np.isnan(temperature.values) | is_too_high)
    # An impossible value is refused only if its row is kept, so it must not choose the rows.
    kelvin = np.where(checks.is_outside(temperature.values, _ALOFT), np.nan, temperature.values)
    rows = np.flatnonzero(is_usable)
    possible = rows[~checks.is_outside(hpa[rows], RULES["pressure"])]
    if possible.size > 1:
        rows = outside_descent(pressure, kelvin, possible)
        rows = rows[is_usable[rows]]
    checks.check_range(pressure, RULES["pressure"], np.isin(np.arange(hpa.size), rows))
    count = np.unique(hpa[rows]).size
    if count < 2:
        raise ValueError(
            "A sounding needs at least two levels with a pressure and a temperature, "
            f"got {count} among {hpa.size} rows. Check for empty or masked columns."
        )
    return rows, by_falling_pressure(hpa, kelvin, rows)


def read_levels(
    pressure: Any, temperature: Any, height: Any, **humidities: Any
) -> tuple[Ascent, Array]:
    """The ascent, and the height in km of each of its levels, or NaN."""
    humidity = one_humidity(humidities)
    given = {"pressure": pressure, "temperature": temperature, **humidity}
    if height is not None:
        given["height"] = height
    readings = _read_columns(given)
    pressure_hpa = readings["pressure"].values
    kelvin = readings["temperature"].values
    _, rows = kept_rows(readings["pressure"], readings["temperature"])
    is_usable = np.isin(np.arange(kelvin.size), rows)
    for name, reading in readings.items():
        checks.check_range(reading, RULES[name], is_usable)
    is_low = is_usable & (pressure_hpa > _COLD_BELOW_HPA)
    checks.check_range(readings["temperature"], _GROUND, is_low)
    _check_lone_cold(readings["temperature"], rows)
    _check_sentinels(readings["temperature"], np.zeros(kelvin.size), is_low, rows)
    if "dew_point" in readings:
        _check_sentinels(readings["dew_point"], kelvin, is_low, rows)

    water = np.full(pressure_hpa.size, np.nan)
    if humidity:
        (measure,) = humidity
        water = _water_fraction(readings[measure], readings["pressure"], kelvin, is_usable)
    height_km = np.full(pressure_hpa.size, np.nan)
    if height is not None:
        height_km = readings["height"].values
    return Ascent(pressure_hpa[rows], kelvin[rows], water[rows]), height_km[rows]


def check_stored(ascent: Ascent, height_km: Array) -> None:
    """Refuse levels that no release of `read_levels` has given."""
    pressure_hpa = ascent.pressure_hpa
    kelvin = ascent.temperature_k
    water = ascent.water_fraction
    if water.shape != pressure_hpa.shape or np.any((water <= 0) | (water > 1)):
        raise ValueError(f"Each level needs a water fraction between 0 and 1, or NaN, got {water}.")
    vapor_hpa = np.where(water > DRY_FRACTION, water * pressure_hpa, np.nan)
    columns = dict(
        pressure=pressure_hpa << u.hPa,
        temperature=kelvin << u.K,
        vapor_pressure=vapor_hpa << u.hPa,
        height=height_km << u.km,
    )
    readings = _read_columns(columns)
    if pressure_hpa.size < 2 or np.isnan(kelvin).any() or not np.all(np.diff(pressure_hpa) < 0):
        raise ValueError(
            "It needs two levels or more, by falling pressure, each with a temperature."
        )
    for name, reading in readings.items():
        checks.check_range(reading, RULES[name])
    checks.check_range(readings["temperature"], _GROUND, pressure_hpa > _COLD_BELOW_HPA)
    _check_lone_cold(readings["temperature"], np.arange(kelvin.size))
    _water_fraction(readings["vapor_pressure"], readings["pressure"], kelvin, True)

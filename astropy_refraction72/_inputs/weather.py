"""The one place where weather is read and judged: for functions, frames and the hook."""

from functools import lru_cache
from typing import Any, NamedTuple

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.utils.masked import Masked

from .._core import air
from .._core.air import Weather
from .._core.batch import Batch
from .._core.numerics import Floats
from . import checks
from .checks import describe
from .units import Reading, any_mask, convert, dress, read
from .warnings import warn_caller

RULES = {
    "pressure": checks.PRESSURE,
    "temperature": checks.TEMPERATURE,
    "obswl": checks.OBSWL,
    "relative_humidity": checks.HUMIDITY,
    "vapor_pressure": checks.VAPOR_PRESSURE,
    "dew_point": checks.TEMPERATURE,
}
HUMIDITIES = ("relative_humidity", "vapor_pressure", "dew_point")
_DEFAULT_LATITUDE_RAD = np.pi / 4
# Storms and the polar winter stay within this band around the standard atmosphere.
_USUAL_PRESSURE_RATIOS = (0.88, 1.08)
_MEASURED_OBSWL = checks.OBSWL._replace(low=0.3, high=5.0)


class Conditions(NamedTuple):
    """Weather that passed the checks, with what is needed to dress a result."""

    batch: Batch
    shape: tuple[int, ...]
    mask: Any  # None if no argument was masked
    holds_humidity: bool  # The sensor gave relative humidity, not vapour pressure.

    def relative_humidity(self) -> Any:
        """The humidity as astropy's frames hold it."""
        pressure, temperature, vapor = self.batch.weather[:3]
        with np.errstate(all="ignore"):  # Rows with no air may hold anything.
            fraction = np.divide(vapor, air.saturation_hpa(pressure, temperature))
        return dress(fraction, u.one, self.mask, self.shape)


def read_argument(name: str, value: Any, unit: u.UnitBase | None = None) -> Reading:
    """Strip one weather argument, without judging its value."""
    return read(name, value, RULES[name].unit if unit is None else unit, RULES[name].example)


def read_weather(
    model: str, *, pressure: Any, temperature: Any, obswl: Any, location: Any, **humidities: Any
) -> Conditions:
    """Read the weather arguments; refuse the impossible, and warn of the suspect."""
    humidities = {name: value for name, value in humidities.items() if value is not None}
    if len(humidities) > 1:
        got = " and ".join(f"{name}={value}" for name, value in humidities.items())
        raise TypeError(f"Give one measure of humidity, got {got}. Keep the one your sensor reads.")
    arguments = {"pressure": pressure, "temperature": temperature, "obswl": obswl}
    arguments |= humidities or {"relative_humidity": 0.0}
    readings = [read_argument(name, value) for name, value in arguments.items()]
    latitude_rad, height = (_DEFAULT_LATITUDE_RAD, None) if location is None else geodetic(location)
    everything = readings if height is None else [*readings, height]
    shape = checks.common_shape({r.name: r.values.shape for r in everything})
    mask = any_mask(*(reading.mask for reading in everything))
    prepare = _prepare_remembering if not shape and mask is None else _prepare
    batch, doubt = prepare(model, latitude_rad, height, *readings)
    if doubt:
        warn_caller(doubt)
    mask = None if mask is None else np.array(mask)
    return Conditions(batch, shape, mask, "relative_humidity" in arguments)


def _prepare(
    model: str, latitude_rad: Floats, height: Reading | None, *readings: Reading
) -> tuple[Batch, str]:
    """The model in this weather, and what is suspect about it."""
    pressure, temperature, obswl, humidity = readings
    has_air = pressure.values != 0
    for reading in readings:
        checks.judge(reading, RULES[reading.name], has_air)
    if height is not None:
        checks.judge(height, checks.LOCATION_HEIGHT, has_air)
    weather = Weather(
        pressure.values,
        temperature.values,
        _vapor_hpa(humidity, pressure.values, temperature.values),
        obswl.values,
        latitude_rad,
        air.standard_height_km(pressure.values) if height is None else height.values,
    )
    doubt = f"{_doubt_pressure(pressure, height)} {_doubt_wavelength(obswl, has_air)}"
    return _untrapped(Batch(_mark_gaps(weather), model)), doubt.strip()


# A loop over stars, or one transform with velocities, asks for one weather many times.
_prepare_remembering = lru_cache(maxsize=16)(_prepare)


def at_wavelength(batch: Batch, obswl: Reading) -> Batch:
    """The same air at another wavelength, judged as `read_weather` judges it."""
    has_air = batch.weather.pressure_hpa != 0
    checks.judge(obswl, checks.OBSWL, has_air)
    weather = _mark_gaps(batch.weather._replace(wavelength_um=obswl.values))
    if doubt := _doubt_wavelength(obswl, has_air):
        warn_caller(doubt)
    return _untrapped(Batch(weather, batch.model))


def geodetic(location: Any) -> tuple[Floats, Reading]:
    """Latitude in radians, and height. ERFA is much quicker than ``to_geodetic``."""
    if not isinstance(location, EarthLocation):
        raise TypeError(
            f"location must be an EarthLocation, got {location!r}. "
            "Pass EarthLocation.from_geodetic(lon, lat, height)."
        )
    mask = None
    if isinstance(location, Masked):
        location, mask = location.unmasked, any_mask(*(location.mask[axis] for axis in "xyz"))
    xyz_m = convert(np.asarray(location).view((np.float64, 3)), location.unit, u.m)
    with np.errstate(all="ignore"):
        _, latitude_rad, height_m, _ = erfa.ufunc.gc2gd(erfa.WGS84, xyz_m)
    if mask is not None or not np.isfinite(xyz_m).all():  # ERFA puts a NaN at the pole.
        height_m = np.where(np.isinf(xyz_m).any(axis=-1), np.inf, height_m)
        is_gap = any_mask(np.isnan(xyz_m).any(axis=-1), mask)
        latitude_rad, height_m = (np.where(is_gap, np.nan, x)[()] for x in (latitude_rad, height_m))
    height_km = height_m / 1000
    return latitude_rad, Reading("location's height", height_km, mask, height_km, u.km)


def _vapor_hpa(humidity: Reading, pressure_hpa: Floats, temperature_k: Floats) -> Floats:
    with np.errstate(all="ignore"):  # Rows with no air may hold anything.
        saturation_hpa = air.saturation_hpa(pressure_hpa, temperature_k)
        if humidity.name == "relative_humidity":
            vapor_hpa, supersaturated = humidity.values * saturation_hpa, False
        else:
            vapor_hpa = humidity.values
            if humidity.name == "dew_point":
                vapor_hpa = air.saturation_hpa(pressure_hpa, humidity.values)
            supersaturated = checks.is_outside(vapor_hpa / saturation_hpa, checks.HUMIDITY)
    for bad, complaint in (
        (vapor_hpa > pressure_hpa, "a vapour pressure above the total pressure"),
        (supersaturated, f"a relative humidity above {checks.HUMIDITY.high}"),
    ):
        if np.count_nonzero(bad := bad & (pressure_hpa != 0)):
            _, value, place = describe(humidity, bad)
            raise ValueError(
                f"{humidity.name} gives {complaint}, got {value}{place}. "
                "Check its unit, and those of the pressure and the temperature."
            )
    return vapor_hpa


def _mark_gaps(weather: Weather) -> Weather:
    """A copy with single values as floats, and a NaN pressure where air has a gap."""
    pressure_hpa = weather.pressure_hpa
    for field in weather[1:]:
        if np.count_nonzero(is_gap := field != field):
            pressure_hpa = np.where(is_gap & (pressure_hpa != 0), np.nan, pressure_hpa)
    copies = map(np.array, (pressure_hpa, *weather[1:]))
    return Weather(*(field.item() if field.size == 1 else field for field in copies))


def _untrapped(batch: Batch) -> Batch:
    bad = batch.is_trapping()
    if not np.count_nonzero(bad):
        return batch
    _, *fields = np.broadcast_arrays(bad, *batch.weather)
    index, _, place = describe(Reading("weather", bad, None, bad, u.one), bad)
    row = Weather(*(field[index] for field in fields))
    humidity = row.vapor_hpa / air.saturation_hpa(row.pressure_hpa, row.temperature_k)
    raise ValueError(
        "The model atmosphere traps or folds rays near the horizon, got "
        f"temperature {row.temperature_k - air.ZERO_CELSIUS_K:.4g} deg_C, "
        f"relative_humidity {humidity:.3g}, pressure {row.pressure_hpa:.6g} hPa and "
        f"obswl {row.wavelength_um:.6g} um at a height of {row.height_km:.3g} km{place}. "
        "That air is too hot and wet, or too dense, for its height: check those values."
    )


def _doubt_pressure(pressure: Reading, height: Reading | None) -> str:
    if height is None:
        return ""
    low, high = _USUAL_PRESSURE_RATIOS
    with np.errstate(over="ignore"):
        ratio = pressure.values / air.standard_pressure_hpa(height.values)
    odd = (ratio > high) | ((ratio < low) & (pressure.values != 0))
    if not np.count_nonzero(odd):
        return ""
    _, value, place = describe(pressure, odd)
    height_km = np.broadcast_to(height.values, np.shape(odd))[odd][0]
    return (
        f"pressure {value}{place} is far from the {air.standard_pressure_hpa(height_km):.4g} hPa "
        f"usual at the location's height of {round(1000 * height_km)} m. Is it a sea-level "
        "pressure, is it in the wrong unit, or was the height left out of the location?"
    )


def _doubt_wavelength(obswl: Reading, has_air: Floats) -> str:
    odd = checks.is_outside(obswl.values, _MEASURED_OBSWL) & (obswl.values <= air.RADIO_ABOVE_UM)
    if not np.count_nonzero(odd := odd & has_air):
        return ""
    _, value, place = describe(obswl, odd)
    return (
        f"obswl {value}{place} is under 300 nm or between 5 and 100 um, "
        "where the dispersion formula is extrapolated."
    )

"""The station's weather, read and checked for an Atmosphere, the frames and the hook.

``moved_weather`` shares `check_sensors`. ``paper`` and the levels of a sounding check theirs
themselves, by the same rules in ``checks``.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import astropy.units as u
import numpy as np

from .._core.air import moist, standard
from .._core.air.moist import Weather
from .._core.arrays.refractor import Refractor
from .._core.numerics import Floats, float_if_single
from .._core.rays.models import ModelOptions
from . import checks, suspect
from .checks import culprit
from .containers import Labels
from .dimensions import check_axes, check_labels, named_axes, named_labels
from .location import geodetic
from .units import Reading, any_mask, as_result, convert, read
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
NEEDED = ("pressure", "temperature", "obswl")
DEFAULT_LATITUDE_RAD = np.pi / 4


class CheckedWeather(NamedTuple):
    """Weather that passed the checks, with what is needed to shape a result.

    The names of the fields after ``refractor`` are keys in an Atmosphere's pickle, so do not rename
    or remove one.
    """

    refractor: Refractor
    shape: tuple[int, ...]
    mask: Any  # None if no argument was masked
    holds_humidity: bool  # The sensor gave relative humidity, not vapour pressure.
    zero_is_dry: bool  # A humidity of zero was somebody's choice, not a default.
    has_location: bool
    axes: Mapping[str, tuple[str | None, ...]] = {}  # of the arguments from xarray
    labels: Mapping[str, Labels] = {}  # of the same

    def relative_humidity(self) -> Floats:
        """The humidity as a bare fraction."""
        weather = self.refractor.weather
        with np.errstate(all="ignore"):  # Rows with no air may hold anything.
            return np.divide(weather.vapor_hpa, _saturation_hpa(weather))

    def layout(self, *readings: Reading) -> tuple[Any, tuple[int, ...]]:
        """The mask and the shape of a result from these arguments and the weather."""
        check_axes({**self.axes, **named_axes(readings)})
        of_weather = {f"the weather's {name}": labels for name, labels in self.labels.items()}
        check_labels(of_weather | named_labels(readings))
        shapes = {reading.name: np.shape(reading.values) for reading in readings}
        shape = checks.common_shape({**shapes, "the weather": self.shape})
        return any_mask(self.mask, *(reading.mask for reading in readings)), shape


def _saturation_hpa(weather: Weather) -> Floats:
    """By numpy, because Python's own floats would raise an error at 0 K."""
    return moist.saturation_hpa(np.asarray(weather.pressure_hpa), np.asarray(weather.temperature_k))


def missing_weather(names: list[str]) -> str:
    """How to supply these arguments."""
    examples = ", ".join(f"{name}={RULES[name].example}" for name in names)
    text = f"Pass, for example, {examples}."
    if names == ["obswl"]:
        return text
    return f"{text} With no instruments, standard_weather(location, obstime=...) returns a guess."


def read_argument(name: str, value: Any, unit: u.UnitBase | None = None) -> Reading:
    """Strip one weather argument, without checking its range."""
    if value is None:
        raise TypeError(f"{name} is None. {missing_weather([name])}")
    rule = RULES[name]
    if unit is None:
        unit = rule.unit
    return read(name, value, unit, rule.example, takes_bare_zero=rule.takes_bare_zero)


def one_humidity(humidities: dict[str, Any]) -> dict[str, Any]:
    """The one measure that is not None, or nothing."""
    given = {name: value for name, value in humidities.items() if value is not None}
    if len(given) > 1:
        got = " and ".join(f"{name}={value}" for name, value in given.items())
        raise TypeError(f"Give one measure of humidity, got {got}. Keep the one your sensor reads.")
    return given


def read_weather(
    options: ModelOptions,
    *,
    pressure: Any,
    temperature: Any,
    obswl: Any,
    location: Any,
    **humidities: Any,
) -> CheckedWeather:
    """Read the weather arguments; refuse the impossible, and warn of the suspect."""
    humidity = one_humidity(humidities)
    arguments = {"pressure": pressure, "temperature": temperature, "obswl": obswl}
    arguments |= humidity or {"relative_humidity": 0.0}
    by_name = {name: read_argument(name, value) for name, value in arguments.items()}
    readings = by_name.values()
    if location is None:
        latitude_rad = DEFAULT_LATITUDE_RAD
        height = None
        mask, shape = checks.common_layout(*readings)
    else:
        latitude_rad, height = geodetic(location)
        mask, shape = checks.common_layout(*readings, height)
    prepare = _prepare_remembering if not shape and mask is None else _prepare
    refractor, warning = prepare(options, latitude_rad, height, *readings)
    if not humidity:
        refuse_radio(by_name["obswl"], by_name["pressure"].values)
    warn_caller(warning)
    return CheckedWeather(
        refractor,
        shape,
        mask=None if mask is None else np.array(mask),
        holds_humidity="relative_humidity" in arguments,
        zero_is_dry=bool(humidity),
        has_location=location is not None,
        axes=named_axes(readings),
        labels=named_labels(readings),
    )


def _prepare(
    options: ModelOptions,
    latitude_rad: Floats,
    height: Reading | None,
    *readings: Reading,
) -> tuple[Refractor, str]:
    """The model in this weather, and what is suspect about it."""
    pressure, temperature, obswl, humidity = readings
    has_air = pressure.values != 0
    for reading in readings:
        checks.check_range(reading, RULES[reading.name], has_air)
    if height is not None:
        checks.check_range(height, checks.LOCATION_HEIGHT, has_air)
    is_radio = obswl.values > moist.RADIO_ABOVE_UM
    vapor, of_sensors = check_sensors(pressure, temperature.values, humidity, is_radio, height)
    if options.ascent:
        _check_under_top(pressure, options.ascent.pressure_hpa[-1])
    height_km = standard.standard_height_km(pressure.values) if height is None else height.values
    fields = pressure.values, temperature.values, vapor, obswl.values, latitude_rad, height_km
    # These are copies, so the caller may change its arrays later.
    weather = Weather(*(float_if_single(np.array(field)) for field in fields))
    warnings = []
    if height is not None:
        warnings = [
            suspect.pressure_for_height(pressure, height),
            suspect.too_warm(temperature, height, has_air),
            suspect.too_cold(temperature, latitude_rad, height, has_air),
        ]
    warnings.append(of_sensors)
    warnings.append(suspect.under_sounding(pressure, options.ascent))
    warnings.append(suspect.wavelength(obswl, pressure.values > 0))
    return Refractor(weather, options), " ".join(filter(None, warnings))


# A loop over stars, or one transform with velocities, asks for one weather many times.
_prepare_remembering = lru_cache(maxsize=16)(_prepare)


def check_sensors(
    pressure: Reading,
    temperature_k: Floats,
    humidity: Reading,
    is_radio: Floats,
    height: Reading | None = None,
    is_guess: bool = False,
    takes_location: bool = True,
) -> tuple[Floats, str]:
    """The checks that need no location, for readings that are each within their range.

    It returns the vapour pressure in hPa, and what is suspect. A caller that has a ``height``
    checks the pressure against that, which is the better check. If the temperature ``is_guess``,
    it is no reason to refuse a humidity. A warning advises a location only if the caller
    ``takes_location``.
    """
    vapor_hpa = as_vapor_hpa(humidity, pressure.values, temperature_k)
    if is_guess:
        check_below_total(humidity, vapor_hpa, pressure, height)
    else:
        check_vapor(humidity, vapor_hpa, pressure, temperature_k, checks.HUMIDITY, height)
    warnings = []
    if height is None:
        stale_label = suspect.pressure_unit(pressure)
        too_thin = suspect.pressure_for_temperature(pressure, temperature_k, takes_location)
        warnings.append(stale_label or too_thin)
    if np.count_nonzero(pressure.values):
        warnings.append(_suspect_humidity(humidity, pressure.values, temperature_k, is_radio))
    warnings.append(suspect.dropout(pressure))
    return vapor_hpa, " ".join(filter(None, warnings))


def check_other_obswl(checked: CheckedWeather, obswl: Reading) -> None:
    """Check a second wavelength in the same air, as `read_weather` checked the first."""
    weather = checked.refractor.weather
    checks.check_range(obswl, checks.OBSWL, weather.pressure_hpa != 0)
    if not checked.zero_is_dry and not np.any(weather.vapor_hpa > 0):
        refuse_radio(obswl, weather.pressure_hpa)
    warn_caller(suspect.wavelength(obswl, weather.pressure_hpa > 0))


def _suspect_humidity(
    humidity: Reading, pressure_hpa: Floats, temperature_k: Floats, is_radio: Floats
) -> str:
    """A warning's text, if any measure of humidity seems to have the wrong unit."""
    if humidity.name != "vapor_pressure":
        return suspect.humidity_unit(humidity, matters=is_radio)
    # As pascals, numbers that would also fit as hectopascals are a humidity of 1 % or less.
    with np.errstate(all="ignore"):  # Rows with no air may hold anything.
        most_hpa = checks.HUMIDITY.high * moist.saturation_hpa(pressure_hpa, temperature_k)
    return checks.stale_unit(humidity, u.Pa, most_hpa, "hPa")


def radio_in_air(obswl: Reading, pressure_hpa: Floats) -> Floats:
    """The rows that need a humidity."""
    return (obswl.values > moist.RADIO_ABOVE_UM) & (pressure_hpa > 0)


def no_humidity(obswl_text: str) -> str:
    """The start of a message for the radio in air that may not be dry."""
    return (
        f"obswl {obswl_text} is in the radio, but there is no humidity. Water vapour can add "
        "80 % to the refraction. Pass relative_humidity."
    )


def refuse_radio(obswl: Reading, pressure_hpa: Floats) -> None:
    """For weather whose humidity was left out."""
    if got := culprit(obswl, radio_in_air(obswl, pressure_hpa)):
        raise TypeError(f"{no_humidity(got)} For air that is really dry, pass 0.")


def as_vapor_hpa(humidity: Reading, pressure_hpa: Floats, temperature_k: Floats) -> Floats:
    """The vapour pressure, from any measure of humidity."""
    with np.errstate(all="ignore"):  # Rows with no air may hold anything.
        if humidity.name == "relative_humidity":
            return humidity.values * moist.saturation_hpa(pressure_hpa, temperature_k)
        if humidity.name == "dew_point":
            return moist.saturation_hpa(pressure_hpa, np.maximum(humidity.values, 0))
    return humidity.values


def check_vapor(
    humidity: Reading,
    vapor: Floats,
    pressure: Reading,
    temperature_k: Floats,
    rule: checks.Rule,
    height: Reading | None = None,
) -> None:
    """Refuse more vapour than air, or a greater relative humidity than the rule's."""
    check_below_total(humidity, vapor, pressure, height)
    if humidity.name == "relative_humidity":  # whose range is checked already
        return
    with np.errstate(all="ignore"):
        saturation_hpa = moist.saturation_hpa(pressure.values, temperature_k)
        fraction = vapor / saturation_hpa
    bad = checks.is_outside(fraction, rule) & (pressure.values != 0)
    if got := culprit(humidity, bad):
        first_fraction = checks.first_where(bad, fraction)
        mend = _too_wet_mend(humidity, first_fraction, checks.first_where(bad, saturation_hpa))
        raise ValueError(
            f"{humidity.name} gives a relative humidity above {rule.high}, got {got}. {mend}"
        )


def _too_wet_mend(humidity: Reading, fraction: float, saturation_hpa: float) -> str:
    if fraction > checks.WET_SENSOR:
        return "Check its unit, and that of the temperature."
    if humidity.name == "dew_point":
        saturated = "the temperature"
    else:
        saturation = convert(saturation_hpa, u.hPa, humidity.given_unit)
        saturated = f"{saturation:.4g} {humidity.unit_text}"
    return (
        f"That is {100 * fraction:.1f} %. A wet sensor or a rounded number can give this. "
        f"For saturated air, replace that value with {saturated}."
    )


def check_below_total(
    humidity: Reading, vapor: Floats, pressure: Reading, height: Reading | None
) -> None:
    """Refuse more vapour than air. The pressure's unit is the usual cause."""
    bad = (vapor > pressure.values) & (pressure.values != 0)
    if not np.count_nonzero(bad):
        return
    _, total, _ = checks.describe(pressure, bad)
    got = culprit(humidity, bad)
    mend = suspect.pressure_unit(pressure, exact=True)
    mend = mend or suspect.pressure_for_height(pressure, height, exact=True)
    mend = mend or "Check the units of both."
    raise ValueError(
        f"pressure {total} is too low: {humidity.name} gives a vapour pressure above the total "
        f"pressure, got {got}. {mend[0].upper()}{mend[1:]}"
    )


def _check_under_top(pressure: Reading, top_hpa: float) -> None:
    if got := culprit(pressure, (pressure.values < top_hpa) & (pressure.values != 0)):
        raise ValueError(
            f"pressure {got} puts the station above the sounding's top, at "
            f"{top_hpa:g} hPa. Check the unit, or use a sounding that goes higher."
        )


def as_weather(
    pressure_hpa: Floats, kelvin: Floats, humidity: Floats | None, mask: Any
) -> dict[str, Any]:
    """Keywords that suit this package, astropy's frames and astroplan alike."""
    shape = np.broadcast(pressure_hpa, kelvin, 0 if humidity is None else humidity).shape
    celsius = np.round(kelvin - moist.ZERO_CELSIUS_K, 12)  # without the rounding of the kelvins
    weather = {
        "pressure": as_result(pressure_hpa, u.hPa, mask, shape),
        "temperature": as_result(celsius, u.deg_C, mask, shape),
    }
    if humidity is not None:
        weather["relative_humidity"] = as_result(humidity, u.one, mask, shape)
    return weather

"""Weather that is possible but suspect. Each function gives a warning's text, or nothing.

The numbers in a text are rounded; `warn_caller` has the reason. An error asks for ``exact`` ones.
"""

import math

import astropy.units as u
import numpy as np

from .._core.air import moist, standard
from .._core.air.refractivity import INFRARED_WINDOWS
from .._core.numerics import Floats
from .._core.rays.measured_air import Ascent
from . import checks
from .checks import culprit, describe, first_where
from .unit_names import PRESSURES
from .units import Reading, convert

# Real pressures, over that of the standard atmosphere, stay between these ratios. Above the
# highest observatories the range widens, as the tropics and the polar winter differ more there.
_RATIO_HEIGHTS_KM = (5.7, 10, 20, 30, 50)
_LOWEST_RATIOS = (0.88, 0.81, 0.76, 0.65, 0.60)
_HIGHEST_RATIOS = (1.08, 1.13, 1.16, 1.20, 1.25)
_INCH_OF_MERCURY = "Unit(25.4 * u.Torr)"  # astropy has no name for it.
# The units to try, in this order. Each key is what follows "u." in a hint.
_PRESSURE_UNITS = {
    **{name: PRESSURES[name] for name in ("hPa", "Torr", "kPa", "Pa", "bar")},
    _INCH_OF_MERCURY: PRESSURES["inHg"],
}
# Of 18,067 levels in real ascents, the warmest under this pressure has -1 deg_C.
_ALWAYS_FROZEN_HPA = 300
_GROUND_HPA = (430, 1090)  # from a deep low at the highest observatory, to a high at the sea
# These limits are far outside real weather. Of 2,215 real launches and 6,596 levels below this
# height, the warmest is 19 K under our line, and the coldest near the equator has -22 deg_C.
_SITES_BELOW_KM = 6
_WARMEST_AT_SEA_C = 60
_WARMEST_FALLS_K_PER_KM = 4.5
_WARM_BELT_DEG = 33
_COLDEST_IN_BELT_C = -50
# The texts give the limit and not the reading, as even a rounded reading changes in a night.
# They name no location, because the command has none. It may take the height from the pressure.
_SENSOR_FAULTS = "is the sensor stuck, does it mark missing data,"
# Two thermometers may differ by this much, plus 6.5 K/km. 388 real ascents stay 9 K within that.
_THERMOMETERS_APART_K = 30
# If we guess the sensors' temperature, a right dew point can lie above it. By the size of the rise,
# we let the guess be this much too cold without a warning. That passes all of 388 real ascents with
# the sensors at the ground. With the telescope there, inversions give the warning in 23 of them
# for sensors that are 1 km higher, and in 44 for 2.6 km.
_GUESS_RISES_KM = (0, 0.5)
_GUESS_ERRORS_K = (0, 10)
_SHORTEST_KNOWN_UM = 0.3
_KNOWN_OBSWL = [
    checks.OBSWL._replace(low=_SHORTEST_KNOWN_UM, high=INFRARED_WINDOWS[0].long_um),
    *(checks.OBSWL._replace(low=w.short_um, high=w.long_um) for w in INFRARED_WINDOWS[1:]),
]
_UNDER_FIRST_LEVEL_RATIO = 1.08  # about 650 m


def _is_unusual(pressure_hpa: Floats, height_km: Floats) -> Floats:
    usual_hpa = standard.standard_pressure_hpa(height_km)
    low_hpa = usual_hpa * np.interp(height_km, _RATIO_HEIGHTS_KM, _LOWEST_RATIOS)
    high_hpa = usual_hpa * np.interp(height_km, _RATIO_HEIGHTS_KM, _HIGHEST_RATIOS)
    return (pressure_hpa < low_hpa) | (pressure_hpa > high_hpa)


def _to_whole_hpa(number: float, unit: u.UnitBase) -> float:
    """A pressure in this unit, without the decimal places that are finer than 1 hPa."""
    hpa_per_unit = convert(1.0, unit, u.hPa)
    decimals = math.floor(round(math.log10(hpa_per_unit), 6))  # Rounding may make 1000 into 999.9.
    return round(number, decimals) or checks.to_one_digit(number)  # Zero would mean no air.


def _unit_that_fits(number: float, height_km: float) -> str:
    """The name of a unit in which this number is a usual pressure. It is empty if there is none."""
    for name, unit in _PRESSURE_UNITS.items():
        if not _is_unusual(convert(number, unit, u.hPa), height_km):
            return name
    return ""


def _would_fit(pressure: Reading, number: float, unit_name: str) -> str:
    question = " Is it in inches of mercury?" if unit_name == _INCH_OF_MERCURY else ""
    return f"{question} It would fit as {checks.respelled(pressure, number, unit_name)}."


def _if_it_stands_out(reading: Reading, odd: Floats, has_air: Floats) -> str:
    if checks.is_most(reading, odd, has_air):
        return ""
    return f" {checks.STANDS_OUT} {checks.MASK_IT}"


def pressure_for_height(pressure: Reading, height: Reading | None, exact: bool = False) -> str:
    """A sea-level pressure, a wrong unit, or a location with no height."""
    if height is None:
        return ""
    has_air = pressure.values != 0
    odd = _is_unusual(pressure.values, height.values) & has_air
    if not np.count_nonzero(odd):
        return ""
    _, _, place = describe(pressure, odd)
    number = first_where(odd, pressure.given)
    height_km = first_where(odd, height.values)
    better_unit = _unit_that_fits(number, height_km)
    if not exact:
        meant_unit = _PRESSURE_UNITS.get(better_unit, pressure.given_unit)
        number = _to_whole_hpa(number, meant_unit)

    value = f"{number:.8g} {pressure.unit_text}"
    if pressure.given_unit != u.hPa:
        value += f" (= {convert(number, pressure.given_unit, u.hPa):.4g} hPa)"
    usual_hpa = standard.standard_pressure_hpa(height_km)
    text = (
        f"pressure {value}{place} is far from the {usual_hpa:.4g} hPa usual at the location's "
        f"height of {round(1000 * height_km)} m. Is it a sea-level pressure, is it in the wrong "
        "unit, or was the height left out of the location?"
    )
    if advice := _if_it_stands_out(pressure, odd, has_air):
        return text + advice
    if better_unit:
        as_meant_hpa = convert(pressure.given, _PRESSURE_UNITS[better_unit], u.hPa)
        if checks.is_most(pressure, odd & ~_is_unusual(as_meant_hpa, height.values), has_air):
            text += _would_fit(pressure, number, better_unit)
    return text


def too_warm(temperature: Reading, height: Reading, has_air: Floats) -> str:
    """Air that is too warm for the height of a site, such as Fahrenheit that is read as Celsius."""
    celsius = temperature.values - moist.ZERO_CELSIUS_K
    warmest_c = _WARMEST_AT_SEA_C - _WARMEST_FALLS_K_PER_KM * height.values
    is_site = has_air & (height.values < _SITES_BELOW_KM)
    odd = is_site & (celsius > warmest_c)
    if not np.count_nonzero(odd):
        return ""
    _, _, place = describe(temperature, odd)
    text = (
        f"temperature{place} is above {math.floor(first_where(odd, warmest_c))} deg_C, which is "
        f"too warm for a site at a height of {round(1000 * first_where(odd, height.values))} m. "
        f"Is it in Fahrenheit, {_SENSOR_FAULTS} or is the site not at that height?"
    )
    is_doubtful = is_site & (celsius > warmest_c - checks.NEARLY_TOO_WARM_K)
    return text + _if_it_stands_out(temperature, is_doubtful, has_air)


def too_cold(temperature: Reading, latitude_rad: Floats, height: Reading, has_air: Floats) -> str:
    """Air that is too cold for the latitude of a site, as from a sensor that is stuck."""
    celsius = temperature.values - moist.ZERO_CELSIUS_K
    is_site = has_air & (height.values < _SITES_BELOW_KM)
    is_in_belt = abs(latitude_rad) < math.radians(_WARM_BELT_DEG)
    odd = is_site & is_in_belt & (celsius < _COLDEST_IN_BELT_C)
    if not np.count_nonzero(odd):
        return ""
    _, _, place = describe(temperature, odd)
    text = (
        f"temperature{place} is under {_COLDEST_IN_BELT_C} deg_C, which is too cold for a site "
        f"within {_WARM_BELT_DEG} deg of the equator. Is it in the wrong unit, {_SENSOR_FAULTS} "
        "or is the site's latitude or height wrong?"
    )
    return text + _if_it_stands_out(temperature, odd, has_air)


def thermometers_apart(sensors_k: Floats, own_k: Floats, rise_km: Floats, has_air: Floats) -> str:
    """Two temperatures that real air cannot have, with this much height between them."""
    most_k = _THERMOMETERS_APART_K + moist.LAPSE_K_PER_KM * np.abs(rise_km)
    odd = has_air & (np.abs(own_k - sensors_k) > most_k)
    if not np.count_nonzero(odd):
        return ""
    _, place = checks.locate(odd)
    return (
        "The temperature in weather and that of the telescope differ by more than "
        f"{_THERMOMETERS_APART_K} K, plus {moist.LAPSE_K_PER_KM} K for each km of the rise"
        f"{place}. Is one in Fahrenheit, or is a sensor stuck? {checks.MASK_IT}"
    )


def too_wet_for_guess(
    name: str, vapor_hpa: Floats, pressure_hpa: Floats, guess_k: Floats, rise_km: Floats
) -> str:
    """A dew point or a vapour pressure far above saturation, at a temperature that we guessed."""
    warmest_k = guess_k + np.interp(np.abs(rise_km), _GUESS_RISES_KM, _GUESS_ERRORS_K)
    humidity = vapor_hpa / moist.saturation_hpa(pressure_hpa, warmest_k)
    odd = checks.is_outside(humidity, checks.HUMIDITY) & (pressure_hpa != 0)
    if not np.count_nonzero(odd):
        return ""
    _, place = checks.locate(odd)
    return (
        f"{name}{place} is too high for the sensors' temperature, which we guessed from that of "
        "the telescope. We took the air as saturated. An inversion can make our guess wrong, and "
        "the pressure is then less accurate. Check the units, and put the sensors' temperature in "
        "weather if you have it."
    )


def pressure_for_temperature(
    pressure: Reading, temperature_k: Floats, takes_location: bool = True
) -> str:
    """Air that is too thin to be so warm. This finds a wrong unit where there is no location."""
    if np.count_nonzero(pressure.values >= _ALWAYS_FROZEN_HPA):
        return ""
    has_air = pressure.values > 0
    odd = has_air & (temperature_k > moist.ZERO_CELSIUS_K)
    if not np.count_nonzero(odd):
        return ""
    better_unit = _unit_for_the_ground(pressure, has_air)
    meant_unit = _PRESSURE_UNITS.get(better_unit, pressure.given_unit)
    number = _to_whole_hpa(first_where(odd, pressure.given), meant_unit)
    text = (
        f"pressure {number:.8g} {pressure.unit_text} is too low for a temperature above 0 deg_C. "
        f"Real air under {_ALWAYS_FROZEN_HPA} hPa is nearly always colder. "
        "Is the pressure in the wrong unit?"
    )
    if better_unit:
        text += _would_fit(pressure, number, better_unit)
    return f"{text} A location makes a better check." if takes_location else text


def _unit_for_the_ground(pressure: Reading, has_air: Floats) -> str:
    """The name of a unit in which most of these numbers suit a station on the ground, if any."""
    low_hpa, high_hpa = _GROUND_HPA
    for name, unit in _PRESSURE_UNITS.items():
        hpa = convert(pressure.given, unit, u.hPa)
        if checks.is_most(pressure, (low_hpa <= hpa) & (hpa <= high_hpa), has_air):
            return name
    return ""


def dropout(pressure: Reading) -> str:
    """Zeros among real pressures."""
    zero = culprit(pressure, (pressure.values == 0) & np.any(pressure.values > 0))
    if not zero:
        return ""
    return f"pressure {zero} is among real pressures. Zero means no refraction. {checks.MASK_IT}"


def wavelength(obswl: Reading, has_air: Floats) -> str:
    """Light for which there is no dispersion formula."""
    odd = has_air & (obswl.values <= moist.RADIO_ABOVE_UM)
    for known in _KNOWN_OBSWL:
        odd = odd & checks.is_outside(obswl.values, known)
        if not np.count_nonzero(odd):
            return ""
    spans = ", ".join(f"{known.low:g}-{known.high:g}" for known in _KNOWN_OBSWL)
    got = culprit(obswl, odd, checks.WARNING_DIGITS)
    return (
        f"obswl {got} is outside the windows where the refractivity is known "
        f"({spans} um, and the radio), so it is extrapolated."
    )


def under_sounding(pressure: Reading, ascent: Ascent | None) -> str:
    """A station with much unmeasured air above it."""
    if ascent is None:
        return ""
    odd = pressure.values > _UNDER_FIRST_LEVEL_RATIO * ascent.pressure_hpa[0]
    if not np.count_nonzero(odd):
        return ""
    _, _, place = describe(pressure, odd)
    number = _to_whole_hpa(first_where(odd, pressure.given), pressure.given_unit)
    value = f"{number:.8g} {pressure.unit_text}"
    return (
        f"pressure {value}{place} puts the station far under the sounding's first level, at "
        f"{ascent.pressure_hpa[0]:g} hPa, and the air between is a guess. Is it a sea-level "
        "pressure, or a sounding from higher ground?"
    )


def pressure_unit(pressure: Reading, exact: bool = False) -> str:
    """Hectopascals under the label of pascals."""
    return checks.stale_unit(pressure, u.Pa, checks.PRESSURE.high, "hPa", exact)


def humidity_unit(humidity: Reading, matters: Floats) -> str:
    """Fractions under the label of percent. Where humidity matters, any container is suspect."""
    if np.count_nonzero(matters) and humidity.given_unit == u.percent:
        largest = np.max(np.nan_to_num(humidity.given), initial=0)
        if 0 < largest <= 1:
            reach = checks.to_one_digit(largest)
            return (
                f"relative_humidity is in percent, but it reaches only {reach:g} % (rounded). Are "
                "these numbers fractions? Pass bare fractions: 0.6 for 60 %, or 0.006 for 0.6 %."
            )
    return checks.stale_unit(humidity, u.percent, checks.HUMIDITY.high, "1")

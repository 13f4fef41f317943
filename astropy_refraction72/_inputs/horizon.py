"""The surface of a horizon: what is refused, and what gets a warning."""

from typing import Any

import astropy.units as u
import numpy as np

from .._core.air.standard import standard_height_km, standard_pressure_hpa
from .._core.numerics import Floats
from .._core.rays.measured_air import Ascent
from . import checks
from .units import Reading
from .warnings import warn_caller
from .weather import CheckedWeather

_SAME_HEIGHT_KM = 1e-6
_MEASURED_BELOW_KM = 0.1  # Less than this may be only the difference between two barometers.
# Ordinary air departs from the model by no more than the rounding of a report, plus the whole range
# of lapse rates that a Model takes. From 10 m that is 0.25 K, which moves the dip by about 0.5'.
_ROUNDING_K = 0.15
_ORDINARY_K_PER_KM = 10
_TRIED_SHARES = (0.25, 0.5, 0.75, 1)  # of the measured depth
_EYE_HEIGHT = checks.Rule(
    u.km, 0, 51, "between 0 and 51 km", "3 * u.m", "It is the height above the water or the ground."
)


def horizon_alt(
    checked: CheckedWeather, surface_height: Any, eye_height: Any
) -> tuple[Floats, Any, tuple[int, ...]]:
    """The observed altitude in radians, with the mask and the shape of the result."""
    weather = checked.refractor.weather
    if eye_height is None:
        given = _read_surface(checked, surface_height)
        surface_km = given.values
    elif surface_height is None:
        given, surface_km = _read_eye(checked, eye_height)
    else:
        raise TypeError(
            f"Give surface_height or eye_height, got both: {surface_height} and {eye_height}. "
            "Keep the one that you know better."
        )
    _warn_of_measured_air_below(checked, weather.height_km - surface_km)
    alt = checked.refractor.horizon_alt(surface_km)
    is_gap = np.isnan(sum(weather) + surface_km)
    if got := checks.culprit(given, np.isnan(alt) & ~is_gap, checks.WARNING_DIGITS):
        warn_caller(
            f"The horizon is NaN for {given.name} {got}: that ray is not traced, because "
            "the air traps it or makes a mirage. Very moist air does this in the radio."
        )
    return alt, *checked.layout(given)


def _read_surface(checked: CheckedWeather, surface_height: Any) -> Reading:
    if not checked.has_location:
        raise ValueError(
            "The horizon depends on your height above the surface, but this Atmosphere has no "
            "location. Pass that height, as in eye_height=3 * u.m, or give the Atmosphere a "
            "location."
        )
    is_sea = surface_height is None
    station_km = checked.refractor.weather.height_km
    surface = checks.accept("surface_height", 0 * u.m if is_sea else surface_height, checks.HEIGHT)
    checked.layout(surface)
    is_above = surface.values > station_km + _SAME_HEIGHT_KM
    if is_sea and np.any(is_above):
        _, place = checks.locate(is_above)
        raise ValueError(
            f"The location's height is {1000 * checks.first_where(is_above, station_km):.6g} m"
            f"{place}, which is under our sea level of 0 m. A height from GPS can be negative on a "
            "coast. Pass your height above the water or the ground, as in eye_height=3 * u.m."
        )
    if np.any(is_above):
        got = checks.culprit(surface, is_above)
        raise ValueError(
            f"surface_height must not be above the station, got {got} for a station at "
            f"{1000 * checks.first_where(is_above, station_km):.6g} m. If you know how far the "
            "surface is below you, pass that as eye_height."
        )
    return surface


def _read_eye(checked: CheckedWeather, eye_height: Any) -> tuple[Reading, Floats]:
    """The argument, and the height of the surface that it implies."""
    eye = checks.accept("eye_height", eye_height, _EYE_HEIGHT)
    checked.layout(eye)
    surface_km = checked.refractor.weather.height_km - eye.values
    if got := checks.culprit(eye, surface_km < checks.HEIGHT.low - _SAME_HEIGHT_KM):
        raise ValueError(
            f"eye_height {got} puts the surface more than 1 km below sea level. "
            "Check the unit, and the height of the location."
        )
    return eye, surface_km


def _warn_of_measured_air_below(checked: CheckedWeather, depth_km: Floats) -> None:
    pressure_hpa = checked.refractor.weather.pressure_hpa
    ascent = checked.refractor.options.ascent
    if ascent is None:
        return
    lowest_hpa = ascent.pressure_hpa[0]
    measured_km = standard_height_km(pressure_hpa) - standard_height_km(lowest_hpa)
    unused_km = np.maximum(np.minimum(measured_km, depth_km), 0)
    with np.errstate(all="ignore"):  # Rows with no air may hold anything.
        departure_k = _departure_k(checked, ascent, unused_km)
    is_deep = unused_km > _MEASURED_BELOW_KM
    is_unusual = departure_k > _ROUNDING_K + _ORDINARY_K_PER_KM * np.maximum(depth_km, 0)
    has_air = pressure_hpa > 0
    if np.any(is_deep & has_air):
        cause = f"The sounding reaches well below the station, to {lowest_hpa:g} hPa"
    elif np.any(is_unusual & has_air):
        cause = (
            "The sounding's measured temperatures between the eye and the surface are far from "
            "the model's"
        )
    else:
        return
    warn_caller(
        f"{cause}, but the horizon does not use those levels. Below the station it uses the model "
        "air, with the Model's lapse_rate. An inversion down there can change the dip by several "
        "arcminutes."
    )


def _departure_k(checked: CheckedWeather, ascent: Ascent, depth_km: Floats) -> Floats:
    """How far the sounding departs from the model's lapse rate, from the eye down to this depth.

    We count from the sounding's own temperature at the eye. The dip depends on the differences,
    and the station's thermometer may disagree with all of the sounding.
    """
    eye_hpa = checked.refractor.weather.pressure_hpa
    lapse_k_per_km = checked.refractor.options.lapse_k_per_km
    eye_km = standard_height_km(eye_hpa)
    eye_k = ascent.temperature_at(eye_hpa)
    largest_k: Floats = 0.0
    for share in _TRIED_SHARES:
        measured_k = ascent.temperature_at(standard_pressure_hpa(eye_km - share * depth_km))
        model_k = eye_k + lapse_k_per_km * share * depth_km
        largest_k = np.maximum(largest_k, np.abs(measured_k - model_k))
    return largest_k

"""The surface of a horizon: what is refused, and what gets a warning."""

from typing import Any

import astropy.units as u
import numpy as np

from .._core.numerics import Floats
from . import checks
from .warnings import warn_caller
from .weather import CheckedWeather

_SAME_HEIGHT_KM = 1e-6


def horizon_alt(
    checked: CheckedWeather, surface_height: Any
) -> tuple[Floats, Any, tuple[int, ...]]:
    """The observed altitude in radians, with the mask and the shape of the result."""
    weather, is_sea = checked.refractor.weather, surface_height is None
    surface = checks.accept("surface_height", 0 * u.m if is_sea else surface_height, checks.HEIGHT)
    mask, shape = checked.layout(surface)
    is_above = surface.values > weather.height_km + _SAME_HEIGHT_KM
    if not is_sea and np.count_nonzero(is_above):
        _, value, place = checks.describe(surface, is_above)
        station_m = 1000 * checks.first_where(is_above, weather.height_km)
        raise ValueError(
            f"surface_height must not be above the station, got {value}{place} for a station at "
            f"{station_m:.6g} m. Both are above sea level."
        )
    if not checked.has_location:
        warn_caller(
            "The horizon depends on the station's height, which was guessed from the pressure "
            "and may be over 100 m off. Give the Atmosphere a location.",
        )
    alt = checked.refractor.horizon_alt(surface.values)
    if np.count_nonzero(is_lost := np.isnan(alt) & ~np.isnan(sum(weather) + surface.values)):
        _, value, place = checks.describe(surface, is_lost)
        warn_caller(
            f"The horizon is NaN: the ray to the surface at {value}{place} is not traced. Either "
            "the air traps or folds it, as very moist air does in the radio, or the surface "
            "is below sea level.",
        )
    return alt, mask, shape

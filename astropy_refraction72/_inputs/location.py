"""A station's latitude and height."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.utils.masked import Masked

from .._core.numerics import Floats
from .units import Reading, any_mask, convert


def geodetic(location: Any) -> tuple[Floats, Reading]:
    """Latitude in radians, and height. ERFA is much quicker than ``to_geodetic``."""
    if not isinstance(location, EarthLocation):
        raise TypeError(
            f"location must be an EarthLocation, got {location!r}. "
            "Pass EarthLocation.from_geodetic(lon, lat, height)."
        )
    mask = None
    if isinstance(location, Masked):
        mask = any_mask(*(location.mask[axis] for axis in "xyz"))
        location = location.unmasked
    xyz_m = convert(np.asarray(location).view((np.float64, 3)), location.unit, u.m)
    with np.errstate(all="ignore"):
        _, latitude_rad, height_m, _ = erfa.ufunc.gc2gd(erfa.WGS84, xyz_m)
    if mask is not None or not np.isfinite(xyz_m).all():  # ERFA puts a NaN at the pole.
        height_m = np.where(np.isinf(xyz_m).any(axis=-1), np.inf, height_m)
        is_gap = any_mask(np.isnan(xyz_m).any(axis=-1), mask)
        latitude_rad = np.where(is_gap, np.nan, latitude_rad)[()]
        height_m = np.where(is_gap, np.nan, height_m)[()]
    height_km = height_m / 1000
    return latitude_rad, Reading("location's height", height_km, mask, height_km, u.km)

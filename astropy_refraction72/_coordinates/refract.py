"""Refraction of positions in place: the step that frames, converters and hook share."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import (
    AltAz,
    BaseRepresentation,
    SphericalRepresentation,
    UnitSphericalRepresentation,
)

from .._inputs.location import geodetic
from .._inputs.units import any_mask, as_result, convert, read
from .attributes import Frame, FrameAir, require, stock_class
from .repeats import without_repeats


def refracted(
    data: BaseRepresentation, frame: Frame, air: FrameAir, add: bool
) -> BaseRepresentation:
    """New positions in a horizon frame, with refraction added or removed."""
    data = spherical(data)
    if stock_class(frame) is AltAz:
        alt = _shifted(data.lat, data, frame, air, add)
        fits_in_place = alt.shape == data.shape and alt.dtype == data.lat.dtype
        if type(alt) is u.Quantity and fits_in_place:
            data = data.copy()  # quicker than checking and wrapping the azimuth anew
            data.lat[...] = alt
            return data
        return with_direction(data, data.lon, alt)
    az, alt = swap_altaz_hadec(data.lon, data.lat, frame)
    shifted = _shifted(alt, data, frame, air, add)
    ha, dec = swap_altaz_hadec(az, shifted, frame)
    # Where nothing is refracted, the two rotations must not add their rounding.
    is_same = shifted == alt
    ha = np.where(is_same, data.lon, ha)
    dec = np.where(is_same, data.lat, dec)
    return with_direction(data, ha, dec)


def _shifted(
    alt: u.Quantity, data: BaseRepresentation, frame: Frame, air: FrameAir, add: bool
) -> Any:
    # Adding in the altitude's own unit leaves its numbers untouched where there is no air.
    angle = read("coordinate", alt, u.rad, "")
    distance = getattr(data, "distance", None)
    shifted = air.shift_rad(angle.values, add, distance)
    shifted *= convert(1.0, u.rad, alt.unit)
    shifted += angle.given
    mask = any_mask(angle.mask, air.checked.mask)
    if air.use_distance:
        mask = any_mask(mask, getattr(distance, "mask", None))
    return as_result(shifted, alt.unit, mask, np.broadcast_shapes(data.shape, frame.shape))


def swap_altaz_hadec(
    lon: u.Quantity, lat: u.Quantity, frame: Frame
) -> tuple[u.Quantity, u.Quantity]:
    """Azimuth and altitude from hour angle and declination, or back: it is one rotation."""
    location = without_repeats(require(frame, "location"))
    latitude_rad, height = geodetic(location)
    lon = read("coordinate", lon, u.rad, "")
    lat = read("coordinate", lat, u.rad, "")
    with np.errstate(invalid="ignore"):  # ERFA complains of gaps.
        new_lon, new_lat = erfa.hd2ae(lon.values, lat.values, latitude_rad)
    mask = any_mask(lon.mask, lat.mask, height.mask)
    shape = np.shape(new_lon)
    return as_result(new_lon, u.rad, mask, shape), as_result(new_lat, u.rad, mask, shape)


def spherical(data: BaseRepresentation) -> BaseRepresentation:
    """The same positions as angles, with their distance if they have one."""
    if isinstance(data, UnitSphericalRepresentation | SphericalRepresentation):
        return data
    return data.represent_as(SphericalRepresentation)


def with_direction(
    data: BaseRepresentation, lon: u.Quantity, lat: u.Quantity
) -> BaseRepresentation:
    """A new direction, with the distance of ``data`` if it has one. It shares no memory."""
    if data.lat.dtype != np.float64:  # A float32 pole lies just past the float64 one.
        lat = np.clip(lat, -90 * u.deg, 90 * u.deg)
    if isinstance(data, UnitSphericalRepresentation):
        return UnitSphericalRepresentation(lon, lat, copy=True)
    return SphericalRepresentation(lon, lat, data.distance, copy=True)

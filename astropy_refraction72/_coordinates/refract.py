"""Refraction of a coordinate in place: the step that frames, converters and hook share."""

from collections.abc import Callable
from itertools import product
from typing import Any, TypeAlias

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import (
    AltAz,
    Angle,
    BaseCoordinateFrame,
    BaseRepresentation,
    HADec,
    SphericalRepresentation,
    UnitSphericalRepresentation,
)
from astropy.utils.masked import Masked
from astropy.utils.shapes import unbroadcast

from .._atmosphere import Atmosphere
from .._inputs.checks import common_shape
from .._inputs.units import any_mask, read
from .._inputs.weather import geodetic
from .frames import WEATHER_UNITS

Frame: TypeAlias = BaseCoordinateFrame
Step: TypeAlias = Callable[[Frame, Frame], Frame]


def through_vacuum(
    step: Step, coord: Frame, from_model: str | None, frame: Frame, to_model: str | None
) -> Frame:
    """Remove refraction, take ``step`` between frames with no air, and add refraction.

    An end whose model is None is left as it is. The others need an explicit zero
    pressure, or astropy would refract them a second time.
    """
    with np.errstate(invalid="ignore"):  # ERFA complains of gaps.
        if from_model:
            apparent = refracted(coord.data, coord, from_model, add=False)
            coord = vacuum_frame(coord, apparent)
        try:
            result = step(coord, vacuum_frame(frame) if to_model else frame)
        except (AttributeError, TypeError):
            # Where a None is the cause, name it; astropy does not.
            for end, name in product((coord, frame), ("location", "obstime")):
                if isinstance(end, AltAz | HADec):
                    require(end, name)
            raise
        result = _keeping_mask(result, coord)
        if not to_model:
            return result
        return frame.realize_frame(refracted(result.data, frame, to_model, add=True))


def vacuum_frame(frame: Frame, data: BaseRepresentation | None = None) -> Frame:
    """astropy's own frame at the same time and place, with no air."""
    stock = AltAz if isinstance(frame, AltAz) else HADec
    return stock(data, obstime=frame.obstime, location=frame.location, copy=False)


def require(frame: Frame, name: str) -> Any:
    """An attribute that the frame must have."""
    if (value := getattr(frame, name)) is None:
        raise ValueError(f"{name} is None, but it is needed here. Build the frame with {name}=...")
    return value


def has_air(frame: Frame) -> bool:
    """Whether a frame has a pressure, or a gap in its place."""
    pressure = getattr(frame, "pressure", None)
    if pressure is None:
        return False
    if isinstance(pressure, Masked):
        return bool(pressure.mask.any() or pressure.unmasked.value.any())
    return bool(np.count_nonzero(pressure.value))


def refracted(data: BaseRepresentation, frame: Frame, model: str, add: bool) -> BaseRepresentation:
    """New positions, with the refraction of the frame's weather added or removed."""
    # A frame broadcasts its attributes to its data. One weather must stay one.
    given = {name: getattr(frame, name) for name in WEATHER_UNITS}
    given["location"] = require(frame, "location")
    given = {name: _own_values(value) for name, value in given.items()}
    air = Atmosphere(model=model, **given)
    shift = air.observed_alt if add else air.apparent_alt
    if frame.shape:
        common_shape({"the coordinate": data.shape} | {k: v.shape for k, v in given.items()})

    data = _spherical(data)
    if isinstance(frame, AltAz):
        alt = shift(data.lat)
        if type(alt) is Angle and (alt.shape, alt.dtype) == (data.shape, data.lat.dtype):
            data = data.copy()  # quicker than checking and wrapping the azimuth anew
            data.lat[...] = alt
            return data
        return _pointing(data, data.lon.copy(), alt)
    az, alt = _swap_axes(data.lon, data.lat, given["location"])
    shifted = shift(alt)
    ha, dec = _swap_axes(az, shifted, given["location"])
    # Where nothing is refracted, the two rotations must not add their rounding.
    is_same = shifted == alt
    return _pointing(data, np.where(is_same, data.lon, ha), np.where(is_same, data.lat, dec))


def same_site_or(step: Step, coord: Frame, frame: Frame) -> Frame:
    """Between horizon frames with no air, at one time and place, skip the trip via the sky."""
    is_same_site = _equal(coord.obstime, frame.obstime) and _equal(coord.location, frame.location)
    if not is_same_site or has_air(coord) or has_air(frame):
        return step(coord, frame)
    if isinstance(coord, AltAz) == isinstance(frame, AltAz):
        return frame.realize_frame(coord.data)
    data = _spherical(coord.data)
    lon, lat = _swap_axes(data.lon, data.lat, require(frame, "location"))
    return frame.realize_frame(_pointing(data, lon, lat))


def _swap_axes(lon: u.Quantity, lat: u.Quantity, location: Any) -> tuple[u.Quantity, u.Quantity]:
    """Azimuth and altitude from hour angle and declination, or back: it is one rotation."""
    latitude_rad, height = geodetic(location)
    lon, lat = (read("coordinate", angle, u.rad, "") for angle in (lon, lat))
    with np.errstate(invalid="ignore"):  # ERFA complains of gaps.
        angles = [angle << u.rad for angle in erfa.hd2ae(lon.values, lat.values, latitude_rad)]
    mask = any_mask(lon.mask, lat.mask, height.mask)
    first, second = angles if mask is None else (Masked(angle, mask=mask) for angle in angles)
    return first, second


def _own_values(value: Any) -> Any:
    # A mask may vary where the values under it do not.
    return unbroadcast(value) if value.size > 1 and not isinstance(value, Masked) else value


def _equal(left: Any, right: Any) -> bool:
    if left is None or right is None or left is right:
        return left is right
    return bool(np.all(left == right))


def _spherical(data: BaseRepresentation) -> BaseRepresentation:
    if isinstance(data, UnitSphericalRepresentation | SphericalRepresentation):
        return data
    return data.represent_as(SphericalRepresentation)


def _pointing(data: BaseRepresentation, lon: u.Quantity, lat: u.Quantity) -> BaseRepresentation:
    """A new direction, with the distance of ``data`` if it has one."""
    if data.lat.dtype != np.float64:  # A float32 pole lies just past the float64 one.
        lat = np.clip(lat, -90 * u.deg, 90 * u.deg)
    if isinstance(data, UnitSphericalRepresentation):
        return UnitSphericalRepresentation(lon, lat, copy=False)
    return SphericalRepresentation(lon, lat, data.distance.copy(), copy=False)


def _keeping_mask(result: Frame, source: Frame) -> Frame:
    """Put back the mask that astropy drops on the way to ICRS and CIRS."""
    if not source.data.masked or result.data.masked:
        return result
    data, mask = result.data, np.broadcast_to(source.data.mask, result.shape)
    parts = (Masked(getattr(data, name), mask=mask.copy()) for name in data.components)
    return result.realize_frame(type(data)(*parts, copy=False))

"""Directions between ICRS and a refracted horizon frame, without astropy's many conversions.

The steps are astropy's own, with its context from ``erfa_astrom``: the Sun's deflection of
light, aberration, and one rotation. Vectors have x, y, z along their last axis.
"""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import ICRS, AltAz, HADec, Longitude, UnitSphericalRepresentation
from astropy.coordinates.erfa_astrom import erfa_astrom

from .._core.numerics import Array, Floats, sin_cos
from .._inputs.units import as_result
from .attributes import Frame, FrameAir, require, without_repeats

_DEFLECTION_LIMITER = 1e-6  # astropy's, for a star behind the Sun
_NEAR_SUN_COSINE, _NEAR_SUN_PASSES = 0.95, 4  # Farther than 18°, one pass leaves 1e-8".


def applies(coord: Frame, frame: Frame, horizon: Frame, air: FrameAir) -> bool:
    """Whether this is such a transform, with no distance and no mask."""
    return (
        isinstance(coord if frame is horizon else frame, ICRS)
        and type(coord.data) is UnitSphericalRepresentation
        and not (coord.data.masked or require(horizon, "obstime").masked)
        and air.checked.mask is None
    )


def to_horizon(coord: Frame, frame: Frame, air: FrameAir) -> Frame:
    """From ICRS, adding refraction."""
    context, to_hadec, tilt = _context(frame)
    star = _vector(coord.data.lon.radian, coord.data.lat.radian)
    seen = _rotated(tilt @ to_hadec, _aberrated(_deflected(star, context), context, 1))
    if isinstance(frame, AltAz):
        alt = _latitude(seen)
        return _realized(frame, seen, alt + air.shift_rad(alt, add=True))
    seen = _rotated(tilt, _refracted(seen, air, add=True))
    return _realized(frame, seen, _latitude(seen))


def from_horizon(coord: Frame, frame: Frame, air: FrameAir) -> Frame:
    """To ICRS, removing refraction."""
    context, to_hadec, tilt = _context(coord)
    lon, lat = (np.asarray(angle.radian, float) for angle in (coord.data.lon, coord.data.lat))
    if isinstance(coord, AltAz):
        seen = _vector(lon, lat + air.shift_rad(lat[()], add=False))
    else:
        seen = _refracted(_rotated(tilt, _vector(lon, lat)), air, add=False)
    deflected = _aberrated(_rotated(erfa.tr(tilt @ to_hadec), seen), context, -1)

    star = 2 * deflected - _deflected(deflected, context)
    is_near_sun = -np.einsum("...i,...i", deflected, context["eh"]) > _NEAR_SUN_COSINE
    if is_near_sun.any():
        wanted, near = deflected[is_near_sun], star[is_near_sun]
        if context.shape:
            context = np.broadcast_to(context, is_near_sun.shape)[is_near_sun]
        for _ in range(_NEAR_SUN_PASSES):
            _, near = erfa.pn(near)
            near += wanted - _deflected(near, context)
        star[is_near_sun] = near
    return _realized(frame, star, _latitude(star), coord.shape)


def _context(frame: Frame) -> tuple[Any, Array, Array]:
    """ERFA's context, the matrix to hour angle and declination, and that on to AltAz."""
    site = {name: without_repeats(require(frame, name)) for name in ("obstime", "location")}
    context = erfa_astrom.get().apco(AltAz(**site))
    matrix = erfa.rx(
        -context["ypl"], erfa.ry(-context["xpl"], erfa.rz(context["eral"], context["bpn"]))
    )
    matrix[..., 1, :] *= -1  # Hour angles grow westward.
    sin, cos = context["sphi"], context["cphi"]
    tilt = np.zeros(matrix.shape)  # its own inverse
    tilt[..., 0, 0], tilt[..., 1, 1], tilt[..., 2, 2] = -sin, -1, sin
    tilt[..., 0, 2] = tilt[..., 2, 0] = cos
    return context, matrix, tilt


def _deflected(star: Array, context: Any) -> Floats:
    return erfa.ufunc.ld(1.0, star, star, context["eh"], context["em"], _DEFLECTION_LIMITER)


def _aberrated(star: Array, context: Any, sign: int) -> Floats:
    """The opposite velocity undoes the aberration."""
    return erfa.ufunc.ab(star, sign * context["v"], context["em"], context["bm1"])


def _refracted(seen: Array, air: FrameAir, add: bool) -> Array:
    """Turn AltAz vectors in their vertical planes."""
    north, east, up = np.moveaxis(seen, -1, 0)
    level = np.sqrt(north * north + east * east)
    tangent = np.tan(air.shift_rad(np.arctan2(up, level), add))
    length = np.sqrt(1 + tangent * tangent)
    shrink = (1 - tangent * up / np.maximum(level, 1e-300)) / length
    return _stacked(north * shrink, east * shrink, (up + tangent * level) / length)


def _rotated(matrix: Array, vectors: Array) -> Floats:
    if matrix.ndim > 2:
        return erfa.ufunc.rxp(matrix, vectors)
    return np.moveaxis(np.tensordot(matrix, vectors, (1, -1)), 0, -1)


def _vector(lon: Floats, lat: Floats) -> Floats:
    (sin_lon, cos_lon), (sin_lat, cos_lat) = (sin_cos(np.asarray(x, float)) for x in (lon, lat))
    return _stacked(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)


def _stacked(x: Floats, y: Floats, z: Floats) -> Array:
    return np.moveaxis(np.array(np.broadcast_arrays(x, y, z)), 0, -1)  # each part contiguous


def _latitude(vectors: Array) -> Floats:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.arctan2(z, np.sqrt(x * x + y * y))


def _realized(frame: Frame, vectors: Array, lat: Floats, shape: tuple[int, ...] = ()) -> Frame:
    """The frame with the longitude of these vectors, already wrapped: astropy is slow at that."""
    lon, wrap_deg = np.arctan2(vectors[..., 1], vectors[..., 0]), 180
    if not isinstance(frame, HADec):
        lon, wrap_deg = lon + (lon < 0) * (2 * np.pi), 360
    shape = np.broadcast_shapes(shape, frame.shape, np.shape(lon), np.shape(lat))
    lon, lat = (as_result(angle, u.rad, None, shape) for angle in (lon, lat))
    lon = Longitude(lon, wrap_angle=wrap_deg * u.deg, copy=False)
    return frame.realize_frame(UnitSphericalRepresentation(lon, lat, copy=False))

"""Stars between ICRS and a refracted horizon frame, without astropy's many conversions.

The steps are astropy's own, with its context from ``erfa_astrom``: parallax, the Sun's
deflection of light, aberration, and one rotation. Vectors have x, y, z along their last axis.
We call ``erfa.ld`` and ``erfa.ab`` as astropy does, and not their quicker ufuncs, because some
programs replace those names to switch an effect off.
"""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import (
    ICRS,
    AltAz,
    HADec,
    Longitude,
    SphericalRepresentation,
    UnitSphericalRepresentation,
)
from astropy.coordinates.erfa_astrom import ErfaAstrom, ErfaAstromInterpolator, erfa_astrom
from astropy.time import Time

from .._core.numerics import Array, Floats, sin_cos
from .._inputs.units import as_result, convert
from .attributes import (
    SOLAR_SYSTEM,
    Frame,
    FrameAir,
    is_length,
    require,
    stock_class,
)
from .refract import spherical
from .repeats import without_repeats

_DEFLECTION_LIMITER = 1e-6  # astropy's, for a star behind the Sun
_SUNS_CENTRE_AU = 1e-10  # astropy's. Any nearer, the direction from the Sun is only rounding.
_NEAR_SUN_COSINE = 0.95  # Farther than 18° from the Sun, one pass leaves 1e-8".
_NEAR_SUN_PASSES = 4
_ASTROPYS_DEFAULT = erfa_astrom.get()
# A longer step is quicker, but a star must move by less than 1e-6". The step must divide a day,
# so that none spans midnight UTC, where the tables of the Earth's rotation have their corners.
_INTERPOLATOR = ErfaAstromInterpolator(960 * u.s)
_LEAST_TIMES_SAVED = 15  # The interpolator's own overhead is worth about this many times.
# A point of support costs about as much as a time. By trial on 1000 times, the interpolator saves
# a fifth of the work if they are this share of the times, and nothing if they are as many.
_MOST_SUPPORT_SHARE = 0.8


def applies(coord: Frame, frame: Frame, horizon: Frame, air: FrameAir) -> bool:
    """Whether this is such a transform, with nothing masked.

    A body of the Solar System may take it only to the horizon, and at one time. It is too near for
    the interpolator, and our way back is written for stars.
    """
    other = coord if frame is horizon else frame
    if not isinstance(other, ICRS):
        return False
    data = coord.data
    if data.masked or air.checked.mask is not None or require(horizon, "obstime").masked:
        return False
    if isinstance(data, UnitSphericalRepresentation):
        return True
    distance = data.norm()
    if not is_length(distance) or not np.any(distance < SOLAR_SYSTEM):
        return True
    return frame is horizon and horizon.obstime.isscalar and bool(np.all(distance.value > 0))


def to_horizon(coord: Frame, frame: Frame, air: FrameAir) -> Frame:
    """From ICRS, adding refraction."""
    context, to_hadec, tilt = _context(frame)
    data = spherical(coord.data)
    star = _vector(data.lon.radian, data.lat.radian)
    star, distance = _moved(star, _distance(data), -context["eb"])
    deflected = _deflected(star, _in_au(distance), context)
    seen = _aberrated(deflected, context, 1)
    seen = _rotated(tilt @ to_hadec, seen)
    if stock_class(frame) is AltAz:
        alt = _latitude(seen)
        return _realized(frame, seen, alt + air.shift_rad(alt, True, distance), distance)
    seen = _refracted(seen, air, True, distance)
    seen = _rotated(tilt, seen)
    return _realized(frame, seen, _latitude(seen), distance)


def from_horizon(coord: Frame, frame: Frame, air: FrameAir) -> Frame:
    """To ICRS, removing refraction."""
    context, to_hadec, tilt = _context(coord)
    data = spherical(coord.data)
    lon = np.asarray(data.lon.radian, float)
    lat = np.asarray(data.lat.radian, float)
    distance = _distance(data)
    if stock_class(coord) is AltAz:
        seen = _vector(lon, lat + air.shift_rad(lat[()], False))
    else:
        seen = _rotated(tilt, _vector(lon, lat))
        seen = _refracted(seen, air, False)
    seen = _rotated(erfa.tr(tilt @ to_hadec), seen)
    deflected = _aberrated(seen, context, -1)
    star = _undeflected(deflected, _in_au(distance), context)
    star, distance = _moved(star, distance, context["eb"])
    return _realized(frame, star, _latitude(star), distance, coord.shape)


def _should_interpolate(obstime: Time) -> bool:
    """Whether these times gain by astropy's interpolator, and the user has made no choice."""
    chosen = erfa_astrom.get()
    is_default = chosen is _ASTROPYS_DEFAULT and type(chosen) is ErfaAstrom
    if not is_default or obstime.size < _LEAST_TIMES_SAVED:
        return False
    steps = np.floor(obstime.mjd / _INTERPOLATOR.mjd_resolution)
    support_count = np.union1d(steps, steps + 1).size
    return bool(support_count < _MOST_SUPPORT_SHARE * obstime.size - _LEAST_TIMES_SAVED)


def _context(frame: Frame) -> tuple[Any, Array, Array]:
    """ERFA's context, the matrix to hour angle and declination, and the matrix on to AltAz."""
    astrometry = erfa_astrom.get()
    if frame.shape:
        time = without_repeats(require(frame, "obstime"))
        site = without_repeats(require(frame, "location"))
        # The interpolator reads ``mjd``, which follows the way that the time prints.
        if time.out_subfmt != "*":
            time = Time(time, format="jd", out_subfmt="*")
        if _should_interpolate(time):
            astrometry = _INTERPOLATOR
            # It counts its steps from midnight in the time's own scale. UT1 is close enough to UTC,
            # and its way there and back can gain a leap second.
            time = time if time.scale == "ut1" else time.utc
        frame = AltAz(obstime=time, location=site)
    context = astrometry.apco(frame)
    matrix = erfa.ufunc.rz(context["eral"], context["bpn"])  # the Earth's rotation
    matrix = erfa.ufunc.ry(-context["xpl"], matrix)  # the polar motion
    matrix = erfa.ufunc.rx(-context["ypl"], matrix)
    matrix[..., 1, :] *= -1  # Hour angles grow westward.
    tilt = np.zeros(matrix.shape)  # its own inverse
    tilt[..., 0, 0] = -context["sphi"]
    tilt[..., 1, 1] = -1
    tilt[..., 2, 2] = context["sphi"]
    tilt[..., 0, 2] = tilt[..., 2, 0] = context["cphi"]
    return context, matrix, tilt


def _distance(data: Any) -> u.Quantity | None:
    distance = getattr(data, "distance", None)
    return distance if is_length(distance) else None


def _in_au(distance: u.Quantity | None) -> Floats:
    """With a last axis, to broadcast against vectors."""
    if distance is None:
        return None
    return convert(np.asarray(distance, float), distance.unit, u.au)[..., np.newaxis]


def _moved(star: Array, distance: u.Quantity | None, step_au: Array) -> tuple[Array, Any]:
    """The direction and the distance of a star after this step: its parallax."""
    if distance is None:
        return star, None
    stretch, star = erfa.ufunc.pn(star + step_au / _in_au(distance))
    return star, (stretch * np.asarray(distance)) << distance.unit


def _deflected(star: Array, distance_au: Floats, context: Any) -> Floats:
    from_sun = star
    if distance_au is not None:
        sun_au = context["em"][..., np.newaxis] * context["eh"]
        stretch, from_sun = erfa.ufunc.pn(star + sun_au / distance_au)
        is_suns_centre = stretch[..., np.newaxis] * np.abs(distance_au) <= _SUNS_CENTRE_AU
        if is_suns_centre.any():
            from_sun = np.where(is_suns_centre, star, from_sun)
    return erfa.ld(1.0, star, from_sun, context["eh"], context["em"], _DEFLECTION_LIMITER)


def _undeflected(deflected: Array, distance_au: Floats, context: Any) -> Floats:
    star: Array = 2 * deflected - _deflected(deflected, distance_au, context)
    is_near_sun = -np.einsum("...i,...i", deflected, context["eh"]) > _NEAR_SUN_COSINE
    if is_near_sun.any():
        wanted = deflected[is_near_sun]
        near = star[is_near_sun]
        if context.shape:
            context = np.broadcast_to(context, is_near_sun.shape)[is_near_sun]
        if distance_au is not None:
            distance_au = np.broadcast_to(distance_au, star.shape)[is_near_sun]
        for _ in range(_NEAR_SUN_PASSES):
            _, near = erfa.pn(near)
            near += wanted - _deflected(near, distance_au, context)
        star[is_near_sun] = near
    if distance_au is not None:  # Parallax needs length 1.
        _, star = erfa.ufunc.pn(star)
    return star


def _aberrated(star: Array, context: Any, sign: int) -> Floats:
    """The opposite velocity undoes the aberration."""
    return erfa.ab(star, sign * context["v"], context["em"], context["bm1"])


def _refracted(seen: Array, air: FrameAir, add: bool, distance: Any = None) -> Array:
    """Turn AltAz vectors in their vertical planes."""
    north, east, up = np.moveaxis(seen, -1, 0)
    level = np.sqrt(north * north + east * east)
    alt = np.arctan2(up, level)
    tangent = np.tan(air.shift_rad(alt, add, distance))
    length = np.sqrt(1 + tangent * tangent)
    shrink = (1 - tangent * up / np.maximum(level, 1e-300)) / length
    return _stacked(north * shrink, east * shrink, (up + tangent * level) / length)


def _rotated(matrix: Array, vectors: Array) -> Floats:
    if matrix.ndim > 2 or vectors.ndim == 1:
        return erfa.ufunc.rxp(matrix, vectors)
    return np.moveaxis(np.tensordot(matrix, vectors, (1, -1)), 0, -1)


def _vector(lon: Floats, lat: Floats) -> Floats:
    sin_lon, cos_lon = sin_cos(np.asarray(lon, float))
    sin_lat, cos_lat = sin_cos(np.asarray(lat, float))
    return _stacked(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)


def _stacked(x: Floats, y: Floats, z: Floats) -> Array:
    parts = np.empty((3, *np.broadcast(x, y, z).shape))  # so that each part is contiguous
    parts[0], parts[1], parts[2] = x, y, z
    return parts.transpose(*range(1, parts.ndim), 0)


def _latitude(vectors: Array) -> Floats:
    x, y, z = vectors[..., 0], vectors[..., 1], vectors[..., 2]
    return np.arctan2(z, np.sqrt(x * x + y * y))


def _realized(
    frame: Frame, vectors: Array, lat: Floats, distance: Any, shape: tuple[int, ...] = ()
) -> Frame:
    """The frame with the longitude of these vectors, already wrapped: astropy is slow at that."""
    is_hour_angle = isinstance(frame, HADec)
    lon = np.arctan2(vectors[..., 1], vectors[..., 0])
    if not is_hour_angle:
        lon = lon + (lon < 0) * (2 * np.pi)
    shape = np.broadcast_shapes(shape, frame.shape, np.shape(lon), np.shape(lat))
    lon = as_result(lon, u.rad, None, shape)
    lat = as_result(lat, u.rad, None, shape)
    if is_hour_angle:
        lon = Longitude(lon, wrap_angle=180 * u.deg, copy=False)
    if distance is None:
        return frame.realize_frame(UnitSphericalRepresentation(lon, lat, copy=False))
    distance = as_result(distance.value, distance.unit, None, shape)
    return frame.realize_frame(SphericalRepresentation(lon, lat, distance, copy=False))

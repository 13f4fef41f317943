"""A near position is a geometric place, in any frame of the Earth.

astropy takes such a position to a site by way of ICRS. That treats it as starlight, with a
change of aberration that moves a low satellite by arcminutes. Here we only turn it to ITRS,
and subtract the site.

`as_place`, `as_star` and `as_in_astropy` are the step between a horizon frame and any frame of the
Earth, in either direction. Their argument ``stock_step`` is astropy's own step.
"""

from typing import NamedTuple

import astropy.units as u
import numpy as np
from astropy.coordinates import CIRS, GCRS, ITRS, TEME, TETE, AltAz, CartesianRepresentation, HADec
from astropy.time import Time
from astropy.utils.masked import Masked

from .._core.numerics import Floats
from .._inputs.units import read
from .._inputs.warnings import warn_caller
from .attributes import (
    DEFAULT_WEATHER,
    NEAR,
    Frame,
    has_air,
    is_length,
    vacuum_frame,
    warn_if_taken_for_star,
)
from .route import Step
from .setting import hooked_model

_SAME_TIME_S = 1e-3  # A trip through a float or a text rounds a time by less.
_BY_WAY_OF_ITRS = (ITRS, TEME, TETE)  # how astropy joins these to a horizon frame


class _Sighting(NamedTuple):
    """A position and the site that sees it, both geocentric and in ITRS."""

    time: Time | None  # at which the Earth's frames are turned to ITRS
    place: CartesianRepresentation
    site: CartesianRepresentation
    distance_km: Floats  # between the two
    has_two_times: Floats  # The coordinate's obstime is not that of its new frame.

    @property
    def is_geometric(self) -> Floats:
        """The rows that are near, and have one time. A gap counts, as it needs no other step."""
        is_far = self.distance_km >= NEAR.value
        return ~(is_far | self.has_two_times)


def may_be_near(coord: Frame) -> bool:
    """A quick test, which even the Moon fails. The factor 2 allows for the site's own offset."""
    distance = coord.data.norm()
    return is_length(distance) and bool(np.any(_km(distance) < 2 * NEAR.value))


def as_place(stock_step: Step, coord: Frame, frame: Frame) -> Frame:
    """With ``use_distance``: subtract the site where we can. Other rows take astropy's step."""
    if not may_be_near(coord):
        return stock_step(coord, frame)
    sighting = _sighting(coord, frame)
    _warn_of_two_times(sighting, coord, frame)
    is_geometric = sighting.is_geometric
    if np.all(is_geometric):
        return _realized(sighting.place, frame, sighting.time)
    stock_result = stock_step(coord, frame)
    if not np.any(is_geometric):
        return stock_result
    our_result = _realized(sighting.place, frame, sighting.time)
    return frame.realize_frame(_where(is_geometric, our_result.cartesian, stock_result.cartesian))


def as_star(stock_step: Step, coord: Frame, frame: Frame) -> Frame:
    """With air but no ``use_distance``: astropy's step, and a warning if it is far off."""
    if not may_be_near(coord):
        return stock_step(coord, frame)
    sighting = _sighting(coord, frame)
    _warn_of_two_times(sighting, coord, frame)
    stock_result = stock_step(coord, frame)
    warn_if_taken_for_star(sighting.is_geometric * _error_rad(sighting, stock_result))
    return stock_result


def as_in_astropy(stock_step: Step, coord: Frame, frame: Frame) -> Frame:
    """With neither, our frame means what astropy's does. Only the times are checked."""
    if may_be_near(coord):
        _warn_of_two_times(_sighting(coord, frame), coord, frame)
    return stock_step(coord, frame)


def lending_time(stock_step: Step, coord: Frame, frame: Frame) -> Frame:
    """astropy's step, where a horizon frame with no time takes that of the other frame.

    By way of ITRS, astropy would assume the year 2000 for it. Its other steps refuse.
    """
    if isinstance(coord, _BY_WAY_OF_ITRS) and frame.obstime is None:
        frame = frame.replicate_without_data(obstime=coord.obstime)
    elif isinstance(frame, _BY_WAY_OF_ITRS) and coord.obstime is None:
        coord = coord.replicate(obstime=frame.obstime)
    return stock_step(coord, frame)


def _sighting(coord: Frame, frame: Frame) -> _Sighting:
    if isinstance(frame, AltAz | HADec):
        horizon, other = frame, coord
    else:
        horizon, other = coord, frame
    time = other.obstime if horizon.obstime is None else horizon.obstime
    place = _place(coord, time)
    site = CartesianRepresentation(*horizon.location.geocentric)
    distance_km = _km((place - site).norm())
    return _Sighting(time, place, site, distance_km, _differ(coord.obstime, frame.obstime))


def _differ(first: Time | None, second: Time | None) -> Floats:
    """Where two times are not the same. A missing or masked time agrees with any other."""
    if first is None or second is None or first is second:
        return False
    apart_s = np.abs((first - second).sec)
    return np.ma.filled(apart_s > _SAME_TIME_S, False)


def _where(
    condition: Floats, chosen: CartesianRepresentation, other: CartesianRepresentation
) -> CartesianRepresentation:
    x = np.where(condition, chosen.x, other.x)
    y = np.where(condition, chosen.y, other.y)
    z = np.where(condition, chosen.z, other.z)
    return CartesianRepresentation(x, y, z)


def _error_rad(sighting: _Sighting, result: Frame) -> Floats:
    """How far a result is from the true place, as seen from the site."""
    right = sighting.place - sighting.site
    wrong = _place(result, sighting.time) - sighting.site
    with np.errstate(invalid="ignore"):  # The site itself has no direction.
        sine = wrong.cross(right).norm() / (wrong.norm() * right.norm())
    return read("angle", sine, u.one, "").values


def _axes(frame: Frame, time: Time) -> tuple[Frame, Frame, CartesianRepresentation]:
    """The frame's axes and those of ITRS, which astropy joins by a rotation; and its origin."""
    itrs = ITRS(obstime=time, location=getattr(frame, "location", None))
    origin = CartesianRepresentation(*itrs.location.geocentric)
    changes = {"obstime": time}
    if "obsgeoloc" in frame.frame_attributes:
        changes |= {"obsgeoloc": None, "obsgeovel": None}
        if np.any(frame.obsgeoloc.xyz.value):
            origin = GCRS(frame.obsgeoloc, obstime=time).transform_to(itrs).cartesian
    return frame.replicate_without_data(**changes), itrs, origin


def _place(coord: Frame, time: Time) -> CartesianRepresentation:
    """The geocentric position in ITRS."""
    own, itrs, origin = _axes(coord, time)
    return _turned(own.realize_frame(coord.data), itrs).cartesian + origin


def _realized(place: CartesianRepresentation, frame: Frame, time: Time) -> Frame:
    own, itrs, origin = _axes(frame, time)
    from_origin = itrs.realize_frame(place - origin)
    return frame.realize_frame(_turned(from_origin, own).data)


def _turned(coord: Frame, frame: Frame) -> Frame:
    """astropy's step to or from ITRS, at one time and one origin.

    That step fails for an array of pressures, and for masked weather. Then its step to or from
    CIRS does the refraction.
    """
    if _needs_cirs(coord):
        coord = _with_other_air(coord, vacuum_frame(coord))
    if _needs_cirs(frame):
        return _with_other_air(coord.transform_to(vacuum_frame(frame)), frame)
    return coord.transform_to(frame)


def _needs_cirs(frame: Frame) -> bool:
    if not isinstance(frame, AltAz | HADec):
        return False
    if hooked_model() is not None and has_air(frame):  # The hook takes any weather.
        return False
    if not frame.pressure.isscalar:
        return True
    is_masked = any(isinstance(getattr(frame, name), Masked) for name in DEFAULT_WEATHER)
    return is_masked and has_air(frame)


def _with_other_air(coord: Frame, frame: Frame) -> Frame:
    """From one of astropy's horizon frames to another at the same site, by way of CIRS."""
    # The Earth's turn cancels on the way back, so any time will do, and the frames may have none.
    # astropy needs a time for each row of weather.
    shape = np.broadcast_shapes(coord.shape, frame.shape)
    time = np.broadcast_to(CIRS().obstime, shape)
    cirs = CIRS(obstime=time, location=frame.location)
    start = coord.replicate(obstime=time)
    end = frame.replicate_without_data(obstime=time)
    return frame.realize_frame(start.transform_to(cirs).transform_to(end).data)


def _warn_of_two_times(sighting: _Sighting, coord: Frame, frame: Frame) -> None:
    bad = sighting.has_two_times & (sighting.distance_km < NEAR.value)
    if not np.any(bad):
        return
    old_time = _first_in_words(coord.obstime, bad)
    new_time = _first_in_words(frame.obstime, bad)
    warn_caller(
        f"A position nearer than 100,000 km has obstime {old_time}, but its new frame has "
        f"{new_time}. astropy leaves it behind while the Earth moves on, at 30 km/s. "
        "Give both the same time. For a place on the ground, use summit.get_itrs(time).",
        cause="two times",
    )


def _first_in_words(times: Time, bad: Floats) -> str:
    row = np.unravel_index(bad.argmax(), bad.shape)
    time: Time = np.broadcast_to(times, bad.shape)[row]
    return f"{time.to_value('isot', '*')} ({time.scale})"


def _km(distance: u.Quantity) -> Floats:
    return read("distance", distance, u.km, "").values

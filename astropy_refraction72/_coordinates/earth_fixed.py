"""A near position is a geometric place, in any frame of the Earth.

astropy takes such a position to a site by way of ICRS. That treats it as starlight, with a
change of aberration that moves a low satellite by arcminutes. Here we only turn it to ITRS,
and subtract the site.
"""

import astropy.units as u
import numpy as np
from astropy.coordinates import CIRS, GCRS, ITRS, TEME, TETE, AltAz, CartesianRepresentation, HADec
from astropy.time import Time
from astropy.utils.masked import Masked

from .._core.numerics import Floats
from .._inputs.units import read
from .attributes import DEFAULT_WEATHER, Frame, has_air, is_length, vacuum_frame
from .route import Step
from .setting import hooked_model

_BY_WAY_OF_ITRS = (ITRS, TEME, TETE)  # how astropy joins these to a horizon frame
_NEAR_KM = 100_000  # Satellites are nearer than this. The Moon is farther.


def may_be_near(coord: Frame) -> bool:
    """A quick test, which even the Moon fails. The factor 2 allows for the site's own offset."""
    distance = coord.data.norm()
    return is_length(distance) and bool(np.any(_km(distance) < 2 * _NEAR_KM))


def as_place(stock_step: Step, coord: Frame, frame: Frame) -> Frame:
    """The step between a horizon frame and any frame of the Earth, in either direction.

    A near row keeps its place in that frame of the Earth, whatever the frame's own time is. Far
    rows take ``stock_step``, which is astropy's own.
    """
    if not may_be_near(coord):
        return _lending_time(stock_step, coord, frame)
    horizon, other = (frame, coord) if isinstance(frame, AltAz | HADec) else (coord, frame)
    time = other.obstime if horizon.obstime is None else horizon.obstime
    place = _place(coord, time)
    site = CartesianRepresentation(*horizon.location.geocentric)
    is_far = _km((place - site).norm()) >= _NEAR_KM  # A gap is not, as it needs no other step.
    if np.all(is_far):
        return _lending_time(stock_step, coord, frame)
    near = _realized(place, frame, time)
    if not np.any(is_far):
        return near
    far = _lending_time(stock_step, coord, frame)
    return frame.realize_frame(_where(is_far, far.cartesian, near.cartesian))


def _lending_time(stock_step: Step, coord: Frame, frame: Frame) -> Frame:
    """astropy's step, where a horizon frame with no time takes that of the other frame.

    By way of ITRS, astropy would assume the year 2000 for it. Its other steps refuse.
    """
    if isinstance(coord, _BY_WAY_OF_ITRS) and frame.obstime is None:
        frame = frame.replicate_without_data(obstime=coord.obstime)
    elif isinstance(frame, _BY_WAY_OF_ITRS) and coord.obstime is None:
        coord = coord.replicate(obstime=frame.obstime)
    return stock_step(coord, frame)


def _where(
    condition: Floats, chosen: CartesianRepresentation, other: CartesianRepresentation
) -> CartesianRepresentation:
    x = np.where(condition, chosen.x, other.x)
    y = np.where(condition, chosen.y, other.y)
    z = np.where(condition, chosen.z, other.z)
    return CartesianRepresentation(x, y, z)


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


def _km(distance: u.Quantity) -> Floats:
    return read("distance", distance, u.km, "").values

"""A near position is a geometric place, in any frame of the Earth.

astropy takes such a position to a site by way of ICRS. That treats it as starlight, with a
change of aberration that moves a low satellite by arcminutes. Here we only turn it to ITRS,
and subtract the site.
"""

import astropy.units as u
import numpy as np
from astropy.coordinates import GCRS, ITRS, AltAz, CartesianRepresentation, HADec
from astropy.time import Time

from .._core.numerics import Floats
from .._inputs.units import read
from .._inputs.warnings import warn_caller
from .attributes import NEAR, Frame, is_length, warn_if_taken_for_star
from .route import Step

_SAME_TIME_S = 1e-3  # A trip through a float or a text rounds a time by less.


def may_be_near(coord: Frame) -> bool:
    """A quick test, which even the Moon fails."""
    distance = coord.data.norm()
    return is_length(distance) and bool(np.any(_km(distance) < 2 * NEAR.value))


def geometric_or(astropys: Step, use_distance: bool | None, coord: Frame, frame: Frame) -> Frame:
    """The step between a horizon frame and any frame of the Earth, in either direction.

    Far rows take astropy's step. So do rows at another time, with a warning. If ``use_distance``
    is False, all rows do, and a large difference gets a warning. With None it gets no warning.
    """
    if not may_be_near(coord):
        return astropys(coord, frame)
    horizon = frame if isinstance(frame, AltAz | HADec) else coord
    times = [end.obstime for end in (horizon, coord, frame) if end.obstime is not None] or [None]
    place, site = _place(coord, times[0]), CartesianRepresentation(*horizon.location.geocentric)
    sight = place - site
    sight_km = _km(sight.norm())
    is_far = sight_km >= NEAR.value  # A gap is not far: it needs no other step.
    if len(times) == 3 and coord.obstime is not frame.obstime:
        is_late = np.ma.filled(np.abs((coord.obstime - frame.obstime).sec) > _SAME_TIME_S, False)
        _warn_of_two_times(coord, frame, is_late & (sight_km < NEAR.value))
        is_far = is_far | is_late

    if use_distance and not np.any(is_far):
        return _realized(place, frame, times[0])
    stock = astropys(coord, frame)
    if use_distance and not np.all(is_far):
        ours = _realized(place, frame, times[0]).cartesian
        parts = (np.where(is_far, getattr(stock.cartesian, k), getattr(ours, k)) for k in "xyz")
        return frame.realize_frame(CartesianRepresentation(*parts))
    if use_distance is False:
        wrong = _place(stock, times[0]) - site
        with np.errstate(invalid="ignore"):  # The site itself has no direction.
            sine = wrong.cross(sight).norm() / (wrong.norm() * sight.norm())
        warn_if_taken_for_star(~is_far * read("angle", sine, u.one, "").values)
    return stock


def _axes(frame: Frame, time: Time) -> tuple[Frame, Frame, CartesianRepresentation]:
    """The frame's axes and those of ITRS, which astropy joins by a rotation; and its origin."""
    itrs = ITRS(obstime=time, location=getattr(frame, "location", None))
    origin, changes = CartesianRepresentation(*itrs.location.geocentric), {"obstime": time}
    if "obsgeoloc" in frame.frame_attributes:
        changes |= {"obsgeoloc": None, "obsgeovel": None}
        if np.any(frame.obsgeoloc.xyz.value):
            origin = GCRS(frame.obsgeoloc, obstime=time).transform_to(itrs).cartesian
    return frame.replicate_without_data(**changes), itrs, origin


def _place(coord: Frame, time: Time) -> CartesianRepresentation:
    """The geocentric position in ITRS."""
    own, itrs, origin = _axes(coord, time)
    return own.realize_frame(coord.data).transform_to(itrs).cartesian + origin


def _realized(place: CartesianRepresentation, frame: Frame, time: Time) -> Frame:
    own, itrs, origin = _axes(frame, time)
    return frame.realize_frame(itrs.realize_frame(place - origin).transform_to(own).data)


def _warn_of_two_times(coord: Frame, frame: Frame, bad: Floats) -> None:
    if np.any(bad):
        row = np.unravel_index(bad.argmax(), bad.shape)
        times: list[Time] = [np.broadcast_to(end.obstime, bad.shape)[row] for end in (coord, frame)]
        first, second = (f"{time.to_value('isot', '*')} ({time.scale})" for time in times)
        warn_caller(
            f"A position nearer than 100,000 km has obstime {first}, but its new frame has "
            f"{second}. astropy leaves it behind while the Earth moves on, at 30 km/s. "
            "Give both the same time. For a place on the ground, use summit.get_itrs(time).",
            cause="two times",
        )


def _km(distance: u.Quantity) -> Floats:
    return read("distance", distance, u.km, "").values

"""Near positions in TEME and ITRS, as geometric places.

astropy takes such a position to a site by way of ICRS. That treats it as starlight, with a
change of aberration that moves a low satellite by up to 140″. Here we only subtract the site.
"""

import astropy.units as u
import numpy as np
from astropy.coordinates import ITRS, AltAz, CartesianRepresentation, EarthLocation, HADec

from .._core.numerics import Floats
from .._inputs.units import read
from .attributes import NEAR, Frame, is_length, warn_if_taken_for_star
from .route import Step

_SAME_TIME_S = 1e-9  # One instant in two time scales differs by rounding.


def geometric_or(astropys: Step, use_distance: bool, coord: Frame, frame: Frame) -> Frame:
    """The step between TEME or ITRS and a horizon frame with no air, in either direction.

    Far rows, and rows at another time, take astropy's step. Without ``use_distance`` all rows
    do, and a large difference gets a warning.
    """
    is_to_horizon = isinstance(frame, AltAz | HADec)
    horizon, other = (frame, coord) if is_to_horizon else (coord, frame)
    is_topocentric = isinstance(other, ITRS) and np.all(other.location == horizon.location)
    if is_topocentric or not is_length(coord.data.norm()):
        return astropys(coord, frame)

    at_site = ITRS(obstime=horizon.obstime, location=horizon.location)
    at_origin = ITRS(obstime=other.obstime, location=getattr(other, "location", None))
    start, end = (at_origin, at_site) if is_to_horizon else (at_site, at_origin)
    before = coord.transform_to(start).cartesian
    after = before + (_position(start.location) - _position(end.location))
    distance = (after if is_to_horizon else before).norm()
    is_near = ~(_numbers(distance, NEAR.unit) >= NEAR.value)  # A gap needs no other step.
    if start.obstime is not end.obstime:
        is_near = is_near & (np.abs((start.obstime - end.obstime).sec) < _SAME_TIME_S)
    if not np.any(is_near):
        return astropys(coord, frame)

    geometric = end.realize_frame(after).transform_to(frame)
    if use_distance and np.all(is_near):
        return geometric
    stock = astropys(coord, frame)
    if use_distance:
        parts = (
            np.where(is_near, getattr(geometric.cartesian, k), getattr(stock.cartesian, k))
            for k in "xyz"
        )
        return frame.realize_frame(CartesianRepresentation(*parts))
    apart = (stock.cartesian - geometric.cartesian).norm()
    warn_if_taken_for_star(is_near * _numbers(apart / distance, u.one))
    return stock


def _position(location: EarthLocation) -> CartesianRepresentation:
    return CartesianRepresentation(*location.geocentric)


def _numbers(quantity: u.Quantity, unit: u.UnitBase) -> Floats:
    return read("coordinate", quantity, unit, "").values

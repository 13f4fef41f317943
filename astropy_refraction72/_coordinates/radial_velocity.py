"""A star's radial velocity: its own velocity minus the observer's, along the line of sight.

astropy takes it from two positions that are a second apart. At 10 kpc, a star's daily motion is
2e13 km/s, and such a difference cannot also hold a few km/s.
"""

import astropy.units as u
import numpy as np
from astropy.constants import c
from astropy.coordinates import (
    ICRS,
    AltAz,
    CartesianRepresentation,
    SphericalCosLatDifferential,
    SphericalRepresentation,
    UnitSphericalRepresentation,
)
from astropy.coordinates.erfa_astrom import erfa_astrom

from .attributes import EARTH_FRAMES, SOLAR_SYSTEM, Frame, gcrs_of, is_length

_KM_PER_S = u.km / u.s


def with_radial_velocity(result: Frame, coord: Frame) -> Frame:
    """The result of a transform of ``coord``, with the right radial velocity for each star."""
    if not all(isinstance(end, (ICRS, *EARTH_FRAMES)) for end in (coord, result)):
        return result
    distance = result.data.norm()
    if not is_length(distance) or not np.any(distance >= SOLAR_SYSTEM):
        return result
    still = coord.realize_frame(coord.data.without_differentials())
    direction = still.transform_to(ICRS()).represent_as(UnitSphericalRepresentation)
    barycentric = _radial_velocity(coord) + _approach(coord, direction)
    radial = barycentric - _approach(result, direction)

    data = result.represent_as(SphericalRepresentation, SphericalCosLatDifferential)
    rates = data.differentials["s"]
    radial = np.where(distance >= SOLAR_SYSTEM, radial, rates.d_distance)
    rates = SphericalCosLatDifferential(rates.d_lon_coslat, rates.d_lat, radial)
    return result.realize_frame(data.with_differentials(rates))


def _radial_velocity(coord: Frame) -> u.Quantity:
    data = coord.represent_as(SphericalRepresentation, SphericalCosLatDifferential)
    return data.differentials["s"].d_distance.to(_KM_PER_S)


def _approach(frame: Frame, direction: UnitSphericalRepresentation) -> u.Quantity:
    """How fast a frame's observer moves toward a direction in ICRS."""
    if isinstance(frame, ICRS):
        return 0 * _KM_PER_S
    if "location" in frame.frame_attributes:
        context = erfa_astrom.get().apco(AltAz(obstime=frame.obstime, location=frame.location))
    else:
        context = erfa_astrom.get().apcs(gcrs_of(frame))
    velocity = CartesianRepresentation(context["v"] * c, xyz_axis=-1)
    return velocity.dot(direction).to(_KM_PER_S)

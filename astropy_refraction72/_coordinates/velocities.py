"""Velocities through a step that changes only the direction.

astropy differences Cartesian positions a second apart. At a star's distance that loses the
radial velocity in the rounding, and it needs an ``obstime``.
"""

from collections.abc import Callable

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    RadialDifferential,
    SphericalCosLatDifferential,
    SphericalRepresentation,
    UnitSphericalCosLatDifferential,
    UnitSphericalDifferential,
    UnitSphericalRepresentation,
)

from .._core.numerics import Floats
from .attributes import Frame
from .refract import spherical

_TURN_RAD = 1e-5  # The step: rounding and truncation both stay under 1e-6 of the rate.
_RAD_PER_S = u.rad / u.s


def with_velocities(step: Callable[[Frame], Frame], coord: Frame) -> Frame:
    """``step(coord)``, with proper motions that follow it and the same radial velocity."""
    if not coord.data.differentials:
        return step(coord)
    bare = coord.data.without_differentials()
    start = spherical(bare)
    result = step(coord.realize_frame(start))
    end = spherical(result.data)
    rates = coord.data.differentials["s"]
    if isinstance(rates, RadialDifferential):
        radial = RadialDifferential(rates.d_distance * np.ones(end.shape))
        return result.realize_frame(end.with_differentials({"s": radial}))

    is_angular = isinstance(rates, UnitSphericalDifferential | UnitSphericalCosLatDifferential)
    kind = UnitSphericalCosLatDifferential if is_angular else SphericalCosLatDifferential
    rates = rates.represent_as(kind, base=bare)
    direction = start.represent_as(UnitSphericalRepresentation)
    axes = direction.unit_vectors()
    turn_per_s = axes["lon"] * rates.d_lon_coslat.to_value(_RAD_PER_S)
    turn_per_s = turn_per_s + axes["lat"] * rates.d_lat.to_value(_RAD_PER_S)
    growth_per_s: Floats = 0.0
    if not is_angular and isinstance(start, SphericalRepresentation):
        with np.errstate(divide="ignore", invalid="ignore"):
            growth_per_s = (rates.d_distance / start.distance).to_value(1 / u.s)
        growth_per_s = np.where(np.isfinite(growth_per_s), growth_per_s, 0)
    step_s = _TURN_RAD / (turn_per_s.norm().value + np.abs(growth_per_s) + 1e-30)

    def direction_after(seconds: Floats) -> UnitSphericalRepresentation:
        moved = direction.from_cartesian(direction.to_cartesian() + turn_per_s * seconds)
        if isinstance(start, SphericalRepresentation):
            distance = start.distance * (1 + growth_per_s * seconds)
            moved = SphericalRepresentation(moved.lon, moved.lat, distance)
        return step(coord.realize_frame(moved)).data.represent_as(UnitSphericalRepresentation)

    change = direction_after(step_s).to_cartesian() - direction_after(-step_s).to_cartesian()
    axes = end.unit_vectors()
    parts = [change.dot(axes[name]) / (2 * step_s) * _RAD_PER_S for name in ("lon", "lat")]
    if not is_angular:
        parts.append(rates.d_distance)
    return result.realize_frame(end.with_differentials(kind(*parts)))

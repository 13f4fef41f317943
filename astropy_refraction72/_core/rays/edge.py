"""The edge: the lowest altitude at which a star is traced.

It is the ray that grazes sea level, unless a higher ray is not *safe*. A safe ray is far from
being trapped, far from crossing its neighbour, and leaves room for the fade below it. Then
the apparent altitude rises with the observed one, so the refraction has an inverse.
See "The lowest safe ray" in docs/derivations.rst.
"""

import math
from typing import NamedTuple

import numpy as np

from ..air.moist import EARTH_RADIUS_KM
from ..numerics import Array, Floats, Rows, float_if_single, take_rows
from . import fade
from .air_below import HIGHEST_GROUND_KM
from .profile import Profile, Slabs
from .ray import SAFE_NR_SLOPE, Ray, alt_with_excess, in_chunks, level_at, slab_gains

#: No air traps a ray above this: it would take a refractivity of 1.4e-3 at the station.
NEVER_TRAPPED_RAD = math.radians(3)
#: Air that grows denser with height lowers a target, but never by this much.
MOST_LOWERING_RAD = math.radians(1)

_SAFE_MAP_SLOPE = 0.15  # d(apparent)/d(observed). Where it is zero, rays cross.
_HEIGHT_MARGIN = 1.05  # keeps the limit for near targets under the sea
_ORDINARY_NR_SLOPE = 0.75
_NO_DIP_RAD = 1e-6
# Heights to try in a layer, as fractions of it. The altitude of a ray goes as the root of its
# depth, so we choose the roots. They crowd at the ends, where the air changes. Their number is by
# trial: in eight weathers, from a duct to a balloon, 2000 heights moved the edge by under 0.4'.
_ROOTS = np.concatenate([np.geomspace(1e-3, 0.14, 10), np.linspace(0.2, 0.9, 8), [0.99, 1]])
_FRACTIONS = _ROOTS[:, np.newaxis] ** 2
# The limit for near targets stays steep until they are close to the horizon. This power is by trial
# on the tests of near targets: 2 and 8 also serve, but 1 loses rays that reach the sea.
_NEARNESS_POWER = 4


def lowest_rising(profile: Profile) -> Floats:
    """The lowest safe altitude from 0 up. Rising rays never cross, so only traps count.

    At every height, the ray must have the excess that the safe slope of n r would give it.
    """
    excess_km = 0.0
    for layer in profile.above:
        if isinstance(layer, Slabs):
            rise_km = layer.levels_km.T
            _, gain_km = slab_gains(profile, layer, layer.levels_km)
            gain_km = gain_km.T
        else:
            rise_km = layer.bottom_km + _FRACTIONS * (layer.top_km - layer.bottom_km)
            refractivity = layer.at(rise_km).refractivity
            change = (refractivity - profile.refractivity) * (rise_km > 0)
            gain_km = rise_km * (1 + refractivity) + change * profile.radius_km
        excess_km = np.maximum(excess_km, (SAFE_NR_SLOPE * rise_km - gain_km).max(axis=0))
    return float_if_single(alt_with_excess(profile, excess_km))


def lowest_dipping(profile: Profile, rows: Rows) -> Array:
    """The lowest safe altitude from 0 down, in rows where a level ray is not trapped."""
    own_profile = take_rows(profile, rows)
    turning_km = np.full(rows.size, own_profile.below[0].bottom_km)
    # Under a station on the ground, smooth air that is far from a duct needs no search.
    is_smooth = len(profile.below) == 1 and not isinstance(profile.above[0], Slabs)
    is_safe = is_smooth & (level_at(own_profile, turning_km).nr_slope > _ORDINARY_NR_SLOPE)
    is_safe &= -turning_km < HIGHEST_GROUND_KM
    if not is_safe.all():
        turning_km[~is_safe] = _lowest_safe_turning_km(profile, rows[~is_safe])
    dip = alt_with_excess(own_profile, level_at(own_profile, turning_km).nr_drop_km)
    return np.where(dip > _NO_DIP_RAD, -dip, 0.0)


def _lowest_safe_turning_km(profile: Profile, rows: Rows) -> Floats:
    """In each array here, the first axis is for trial rays, from the level one downward."""
    own_profile = take_rows(profile, rows)
    turning_km = _trial_turning_points(own_profile, rows.size)
    with np.errstate(invalid="ignore", divide="ignore"):  # A trapped ray has no altitude.
        levels = level_at(own_profile, turning_km)
        observed = -alt_with_excess(own_profile, levels.nr_drop_km)
        each_row = np.tile(rows, len(observed))
        bending = in_chunks(_bending, profile, each_row, observed.ravel(), turning_km.ravel())
        apparent = observed - bending.reshape(observed.shape)
        map_slope = _least_map_slope(turning_km, observed, apparent)

    margin = np.minimum(levels.nr_slope - SAFE_NR_SLOPE, map_slope - _SAFE_MAP_SLOPE)
    return _first_zero(turning_km, margin)


def _trial_turning_points(profile: Profile, count: int) -> Array:
    """Heights from the station down to sea level."""
    heights_km = [np.zeros((1, count))]
    for layer in reversed(profile.below):
        rise_km = layer.top_km + _FRACTIONS * (layer.bottom_km - layer.top_km)
        heights_km.append(np.broadcast_to(rise_km, (_FRACTIONS.size, count)))
    return np.vstack(heights_km)


def _least_map_slope(turning_km: Array, observed: Array, apparent: Array) -> Floats:
    """d(apparent)/d(observed) from each ray: to the ray above, the ray below, or the fade's end."""
    is_new_ray = np.diff(turning_km, axis=0) < 0
    between = np.where(is_new_ray, np.diff(apparent, axis=0) / np.diff(observed, axis=0), np.inf)
    between = np.pad(between, [(1, 1), (0, 0)], constant_values=np.inf)
    end = fade.end_alt(observed)
    across_fade = (apparent - end) / (observed - end)
    # A trapped ray gives NaN. That makes the ray itself unsafe, but not its neighbours.
    least = np.fmin.reduce([between[:-1], between[1:], across_fade])
    return np.where(np.isnan(across_fade), _SAFE_MAP_SLOPE - 1, least)


def _bending(profile: Profile, alt: Array, turning_km: Array) -> Floats:
    """As `Ray.bending`, for rays whose turning points are known, and need no search."""
    ray = Ray(profile, alt)
    return ray.up_to(np.inf).bending + 2 * ray.up_from(turning_km, 0.0).bending


def _first_zero(x: Array, y: Array) -> Floats:
    """Along the first axis, the x at which y first falls below zero, or else the last x."""
    weathers = np.arange(x.shape[1])
    after = np.argmax(y < 0, axis=0)
    before = np.maximum(after - 1, 0)
    x0, y0 = x[before, weathers], y[before, weathers]
    x1, y1 = x[after, weathers], y[after, weathers]
    crossing = x0 + (x1 - x0) * y0 / np.where(after > 0, y0 - y1, 1)
    return np.where(y1 < 0, crossing, x[-1])


class NearLimit(NamedTuple):
    """How far below the edge near targets are traced. See docs/derivations.rst."""

    edge_alt: Floats
    height_km: Floats  # of the station above the sea
    edge_km: Floats  # the distance to the lowest point of the edge's ray

    def highest_falling_alt(self, distance_km: Array) -> Floats:
        """From here down, a ray is still falling at this distance.

        That is the edge, unless a duct has raised the edge and so made its ray short.
        """
        is_short = self.edge_km < vacuum_horizon_km(self.height_km)
        return np.minimum(self.edge_alt, np.where(is_short, -distance_km / EARTH_RADIUS_KM, np.inf))

    def lowest_alt(self, distance_km: Array) -> Floats:
        """A ray that is under the sea at this distance. From the horizon outward it is the edge."""
        horizon_km = np.maximum(self.edge_km, vacuum_horizon_km(self.height_km))
        nearness = 1 - (distance_km / np.maximum(distance_km, horizon_km)) ** _NEARNESS_POWER
        sin_steep = np.sin(self.highest_falling_alt(distance_km))
        sin_steep -= _HEIGHT_MARGIN * self.height_km / distance_km
        sin_lowest = nearness * sin_steep + (1 - nearness) * np.sin(self.edge_alt)
        return np.where(nearness > 0, np.arcsin(np.maximum(sin_lowest, -1)), self.edge_alt)


def vacuum_horizon_km(height_km: Floats) -> Floats:
    """The distance to the sea horizon with no air."""
    return np.sqrt(2 * EARTH_RADIUS_KM * np.maximum(height_km, 0))

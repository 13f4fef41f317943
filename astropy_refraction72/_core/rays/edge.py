"""The edge: the lowest altitude that is traced.

It is the ray that grazes sea level, unless a higher one is not *safe*. A ray is safe while
it stays clear of being trapped and of crossing its neighbour, and leaves room for the fade.
Then the apparent altitude rises with the observed one, and the map has an inverse.
"""

import math

import numpy as np

from ..numerics import Array, Floats, Rows, plain, take
from . import fade
from .profile import Profile, Slabs
from .ray import SAFE_NR_SLOPE, Ray, alt_with_gap, depth, in_chunks, slab_gains

#: No air traps a ray above this: it would take a refractivity of 1.4e-3 at the station.
NEVER_TRAPPED_RAD = math.radians(3)

_SAFE_MAP_SLOPE = 0.15  # apparent altitude gained, over observed; rays cross at zero
_NO_DIP_RAD = 1e-6
# Heights to try in a layer, as fractions of it. They crowd at its ends, where the air changes.
_FRACTIONS = np.r_[np.geomspace(1e-3, 0.14, 10), 0.2:0.9:8j, 0.99, 1][:, np.newaxis] ** 2


def lowest_rising(profile: Profile) -> Floats:
    """The lowest safe altitude from 0 up. Rising rays never cross, so only traps count.

    At every height, the ray must have the gap that the safe slope of n r would give it.
    """
    gap_km = 0.0
    for layer in profile.above:
        if isinstance(layer, Slabs):
            rise_km, gain_km = layer.levels_km.T, slab_gains(profile, layer, layer.levels_km)[1].T
        else:
            rise_km = layer.bottom_km + _FRACTIONS * (layer.top_km - layer.bottom_km)
            refractivity = layer.at(rise_km).refractivity
            change = (refractivity - profile.refractivity) * (rise_km > 0)
            gain_km = rise_km * (1 + refractivity) + change * profile.radius_km
        gap_km = np.maximum(gap_km, (SAFE_NR_SLOPE * rise_km - gain_km).max(axis=0))
    return plain(alt_with_gap(profile, gap_km))


def lowest_dipping(profile: Profile, rows: Rows) -> Array:
    """The lowest safe altitude from 0 down, in rows where a level ray is not trapped.

    Rays that turn ever deeper are tried. The edge lies where the least margin crosses zero.
    """
    near = take(profile, rows)
    rungs = [np.zeros((1, rows.size))]
    for layer in reversed(near.below):
        rise_km = layer.top_km + _FRACTIONS * (layer.bottom_km - layer.top_km)
        rungs.append(np.broadcast_to(rise_km, (_FRACTIONS.size, rows.size)))
    turning_km = np.vstack(rungs)

    with np.errstate(invalid="ignore", divide="ignore"):  # A trapped ray has no altitude.
        levels = depth(near, turning_km)
        alt = -alt_with_gap(near, levels.nr_drop_km)
        each_row = np.tile(rows, len(alt))
        bending = in_chunks(_bending, profile, each_row, alt.ravel(), turning_km.ravel())
        apparent = alt - bending.reshape(alt.shape)
        is_step = np.diff(turning_km, axis=0) < 0
        slope = np.where(is_step, np.diff(apparent, axis=0) / np.diff(alt, axis=0), np.inf)
    slope = np.pad(slope, [(1, 1), (0, 0)], constant_values=np.inf)
    end = fade.end_alt(alt)
    room = (apparent - end) / (alt - end)
    # Neighbours that are trapped give NaN, which is left to their own margin to catch.
    map_margin = np.fmin.reduce([slope[:-1], slope[1:], room]) - _SAFE_MAP_SLOPE
    margin = np.minimum(levels.nr_slope - SAFE_NR_SLOPE, np.where(np.isnan(room), -1, map_margin))

    lowest_km = _first_zero(turning_km, margin)
    lowest = alt_with_gap(near, depth(near, lowest_km).nr_drop_km)
    return np.where(lowest > _NO_DIP_RAD, -lowest, 0.0)


def _bending(profile: Profile, alt: Array, turning_km: Array) -> Array:
    ray = Ray(profile, alt)
    ray.turning_km = turning_km
    return ray.bending()


def _first_zero(x: Array, y: Array) -> Floats:
    """In each column, the x at which y first falls below zero; the last x if it never does."""
    columns = np.arange(x.shape[1])
    after = np.argmax(y < 0, axis=0)
    before = np.maximum(after - 1, 0)
    x0, x1, y0, y1 = (z[index, columns] for z in (x, y) for index in (before, after))
    crossing = x0 + (x1 - x0) * y0 / np.where(after > 0, y0 - y1, 1)
    return np.where(y1 < 0, crossing, x[-1])

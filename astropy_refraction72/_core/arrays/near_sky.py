"""The refraction of near targets from zenith to nadir: traced where it can be, or faded."""

import math
from typing import NamedTuple

import numpy as np

from ..numerics import RIGHT_ANGLE_RAD, Array, Floats, Rows, clip, find_zero, take_rows
from ..rays import near_target, ray
from ..rays.edge import NEVER_TRAPPED_RAD
from ..rays.fade import Fade
from .star_sky import StarSky

_INVERSE_TOLERANCE_RAD = 4e-12  # above the rounding error for a target 1 m away
_MOST_LOWERING_RAD = math.radians(1)  # Air that grows denser with height lowers a target.
_NO_DISTANCE_KM = 1e-12


class _Targets(NamedTuple):
    """Some targets. ``rows`` says in which weather each is seen."""

    alt: Array
    distance_km: Array
    rows: Rows

    def at(self, alt: Array) -> "_Targets":
        return self._replace(alt=alt)


def refraction(sky: StarSky, alt: Array, distance_km: Array, rows: Rows, apparent: bool) -> Array:
    """Observed altitude minus the altitude of the straight line to the target."""
    targets = _Targets(alt, distance_km, rows)
    result = np.where(np.isnan(alt + distance_km), np.nan, 0.0)
    is_near = (distance_km > _NO_DISTANCE_KM) & (distance_km < np.inf)
    is_low = (alt < NEVER_TRAPPED_RAD) & (alt > take_rows(sky.air.unrefracted_alt, rows))
    if (stars := np.flatnonzero(distance_km == np.inf)).size:
        result[stars] = sky.refraction(*take_rows((alt, rows), stars), apparent)
    if (high := np.flatnonzero(is_near & (alt >= NEVER_TRAPPED_RAD))).size:
        floor = NEVER_TRAPPED_RAD - _MOST_LOWERING_RAD / 10
        result[high] = _traced(sky, take_rows(targets, high), floor, apparent)
    if (low := np.flatnonzero(is_near & is_low)).size:
        result[low] = _traced_or_faded(sky, take_rows(targets, low), apparent)
    return result


def _traced_or_faded(sky: StarSky, targets: _Targets, apparent: bool) -> Array:
    """Targets that may be below the lowest traced ray."""
    if not sky.is_fitted:  # Only the weathers of these targets need an edge.
        air, rows = sky.air.narrowed(targets.rows)
        sky, targets = StarSky(air, False), targets._replace(rows=rows)
    fade = _fade_of(sky, targets, apparent)
    is_traced = targets.alt >= fade.edge_alt - apparent * fade.edge_refraction

    result = np.zeros(targets.alt.size)
    if (traced := np.flatnonzero(is_traced)).size:
        result[traced] = _traced(sky, *take_rows((targets, fade.edge_alt), traced), apparent)
    if (faded := np.flatnonzero(~is_traced & (targets.alt > fade.end_alt))).size:
        result[faded] = take_rows(fade, faded).refraction(targets.alt[faded], apparent)
    return result


def _fade_of(sky: StarSky, targets: _Targets, apparent: bool) -> Fade:
    """Each target's fade: that of a star, scaled to the target's refraction at the edge."""
    star = take_rows(sky.air.fade, targets.rows)
    lowest = np.full(targets.alt.size, star.edge_alt)
    at_lowest = np.zeros(lowest.size)  # Targets well above the edge do not need it.
    if (close := np.flatnonzero(targets.alt < lowest + apparent * _MOST_LOWERING_RAD)).size:
        at_lowest[close] = _at_observed(sky, take_rows(targets.at(lowest), close))
    share = clip(at_lowest / star.edge_refraction, 0, 1)
    return Fade(star.end_alt, lowest, at_lowest, share * star.edge_slope)


def _traced(sky: StarSky, targets: _Targets, floor: Floats, apparent: bool) -> Array:
    """Targets whose observed altitude is traced, and is not below ``floor``."""
    if not apparent:
        return _at_observed(sky, targets)

    def miss(observed: Array, unsolved: Rows) -> Array:
        some = take_rows(targets, unsolved)
        return observed - _at_observed(sky, some.at(observed)) - some.alt

    start = np.maximum(targets.alt, floor)
    return find_zero(miss, start, floor, RIGHT_ANGLE_RAD, _INVERSE_TOLERANCE_RAD) - targets.alt


def _at_observed(sky: StarSky, targets: _Targets) -> Array:
    """The refraction from the edge up. A formula scales it as it scales that of a star."""
    air, (alt, distance_km, rows) = sky.traced.air, targets
    star = sky.traced.refraction(alt, rows, False)
    station, top_of_air = take_rows((air.overhead._replace(above=()), air.top_of_air), rows)
    result, is_inside = near_target.beyond_air(station, alt, distance_km, star, top_of_air)
    if (inside := np.flatnonzero(is_inside)).size:
        some = take_rows(targets, inside)
        profile = air.profile_for(some.alt)
        result[inside] = ray.in_chunks(near_target.inside_air, profile, some.rows, *some[:2])
    if sky.air.has_formula:
        series, handover_alt = take_rows((sky.air.series, sky.air.handover_alt), rows)
        by_formula = series.at_observed(alt) / np.where(star == 0, np.inf, star)
        result *= np.where(alt >= handover_alt, by_formula, take_rows(sky.air.scale, rows))
    return result

"""The refraction of near targets from zenith to nadir: traced where it can be, or faded."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..numerics import RIGHT_ANGLE_RAD, Array, Floats, Rows, clip, find_zero, take_rows
from ..rays import near_target, ray
from ..rays.edge import MOST_LOWERING_RAD, NEVER_TRAPPED_RAD, vacuum_horizon_km
from ..rays.fade import Fade, end_alt
from .star_sky import StarSky

_INVERSE_TOLERANCE_RAD = 4e-12  # above the rounding error for a target 1 m away
_NO_DISTANCE_KM = 1e-12
_NO_WIDTH_RAD = 1e-30
_FARTHEST_HORIZON = 4  # times its distance in a vacuum. A safe ray stays under 1/sqrt(0.1).
# The lowest observed altitude of a target whose straight line is at 3° or more. To lower it by
# 0.1°, n would have to grow by 9e-5 on the way up. The whole 1° would reach rays that can be
# trapped: at 2° a refractivity of 6e-4 does that, but at 2.9° it takes 1.3e-3.
_STEEP_FLOOR_RAD = NEVER_TRAPPED_RAD - MOST_LOWERING_RAD / 10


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
    unrefracted_alt = take_rows(sky.air.unrefracted_alt, rows)
    height_km = take_rows(sky.air.weather.height_km, rows)
    may_be_in_view = distance_km < _FARTHEST_HORIZON * vacuum_horizon_km(height_km)
    is_low = (alt < NEVER_TRAPPED_RAD) & ((alt > unrefracted_alt) | may_be_in_view)

    stars = np.flatnonzero(distance_km == np.inf)
    if stars.size:
        some = take_rows(targets, stars)
        result[stars] = sky.refraction(some.alt, some.rows, apparent)
    high = np.flatnonzero(is_near & (alt >= NEVER_TRAPPED_RAD))
    if high.size:
        some = take_rows(targets, high)
        result[high] = _solve(_from_edge_up, sky, some, _STEEP_FLOOR_RAD, apparent)
    low = np.flatnonzero(is_near & is_low)
    if low.size:
        result[low] = _traced_or_faded(sky, take_rows(targets, low), apparent)
    return result


def _traced_or_faded(sky: StarSky, targets: _Targets, apparent: bool) -> Array:
    """Targets that may be below the lowest traced ray."""
    if not sky.is_fitted:  # Only the weathers of these targets need an edge.
        air, rows = sky.air.narrowed(targets.rows)
        sky = StarSky(air, is_fitted=False)
        targets = targets._replace(rows=rows)
    fade = _fade_of(sky, targets, apparent)
    edge_alt = fade.edge_alt - fade.edge_refraction if apparent else fade.edge_alt
    is_traced = targets.alt >= edge_alt

    result = np.zeros(targets.alt.size)
    traced = np.flatnonzero(is_traced)
    if traced.size:
        some, lowest = take_rows((targets, fade.edge_alt), traced)
        result[traced] = _solve(_traced, sky, some, lowest, apparent)
    faded = np.flatnonzero(~is_traced & (targets.alt > fade.end_alt))
    if faded.size:
        result[faded] = take_rows(fade, faded).refraction(targets.alt[faded], apparent)
    return result


def _fade_of(sky: StarSky, targets: _Targets, apparent: bool) -> Fade:
    """Each target's fade: that of a star, moved to the lowest traced ray and scaled to fit."""
    star, limit = take_rows((sky.air.fade, sky.air.near_limit), targets.rows)
    lowest = limit.lowest_alt(targets.distance_km)
    at_lowest = np.zeros(lowest.size)  # Targets well above the lowest ray do not need it.
    margin = MOST_LOWERING_RAD if apparent else 0.0
    close = np.flatnonzero(targets.alt < lowest + margin)
    if close.size:
        at_lowest[close] = _traced(sky, take_rows(targets.at(lowest), close))
    end = np.maximum(end_alt(lowest), -RIGHT_ANGLE_RAD)
    share = clip(at_lowest / star.edge_refraction, 0, 1)
    return Fade(end, lowest, at_lowest, share * star.edge_slope)


def _solve(
    at_observed: Callable[[StarSky, _Targets], Array],
    sky: StarSky,
    targets: _Targets,
    floor: Floats,
    apparent: bool,
) -> Array:
    """The refraction at either kind of altitude. No observed altitude is below ``floor``."""
    if not apparent:
        return at_observed(sky, targets)

    def miss(observed: Array, unsolved: Rows) -> Array:
        some = take_rows(targets, unsolved)
        return observed - at_observed(sky, some.at(observed)) - some.alt

    start = np.maximum(targets.alt, floor)
    return find_zero(miss, start, floor, RIGHT_ANGLE_RAD, _INVERSE_TOLERANCE_RAD) - targets.alt


def _traced(sky: StarSky, targets: _Targets) -> Array:
    """The refraction at observed altitudes, from the lowest traced ray up."""
    limit = take_rows(sky.air.near_limit, targets.rows)
    edge = limit.edge_alt
    if np.all(targets.alt >= edge):  # a short cut, which the Sun and the Moon always take
        return _from_edge_up(sky, targets)
    highest_falling = limit.highest_falling_alt(targets.distance_km)
    # Only under a duct is there a range between these two. A straight line bridges it.
    width = np.maximum(edge - highest_falling, _NO_WIDTH_RAD)
    falling_share = clip((edge - targets.alt) / width, 0, 1)

    result = np.zeros(targets.alt.size)
    for share, trace, alt in (
        (1 - falling_share, _from_edge_up, np.maximum(targets.alt, edge)),
        (falling_share, _falling, np.minimum(targets.alt, highest_falling)),
    ):
        some = np.flatnonzero(share)
        if some.size:
            result[some] += share[some] * trace(sky, take_rows(targets.at(alt), some))
    return result


def _falling(sky: StarSky, targets: _Targets) -> Array:
    """The refraction at observed altitudes where the ray is still falling at the target."""
    alt, distance_km, rows = targets
    traced = ray.in_chunks(near_target.falling, sky.air.downward, rows, alt, distance_km)
    return np.asarray(take_rows(sky.air.scale, rows) * traced)


def _from_edge_up(sky: StarSky, targets: _Targets) -> Array:
    """The refraction at observed altitudes. A formula scales it as it scales that of a star."""
    air = sky.traced.air
    alt, distance_km, rows = targets
    star = sky.traced.refraction(alt, rows, False)
    station, top_of_air = take_rows((air.overhead._replace(above=()), air.top_of_air), rows)
    result, is_inside = near_target.beyond_air(station, alt, distance_km, star, top_of_air)
    inside = np.flatnonzero(is_inside)
    if inside.size:
        some = take_rows(targets, inside)
        profile = air.profile_for(some.alt)
        result[inside] = ray.in_chunks(
            near_target.inside_air, profile, some.rows, some.alt, some.distance_km
        )
    if sky.air.has_formula:
        series, handover_alt = take_rows((sky.air.series, sky.air.handover_alt), rows)
        by_formula = series.at_observed(alt) / np.where(star == 0, np.inf, star)
        result *= np.where(alt >= handover_alt, by_formula, take_rows(sky.air.scale, rows))
    return result

"""Targets at a distance: inside the air, or beyond it.

Past the target, go on along the ray's tangent. That line has turned by the *bending* so
far, and passes the station at a small *offset*. The target lies on it, so the refraction is
the bending less asin(offset / distance). Beyond the air the bending is a star's.
"""

import math

import numpy as np

from ..numerics import RIGHT_ANGLE_RAD, Array, Floats, Rows, clip, find_zero, sin_cos, take
from ..rays import ray
from ..rays.edge import NEVER_TRAPPED_RAD
from ..rays.profile import Profile
from ..rays.ray import Point, Ray
from .star_sky import Sphere

_INVERSE_TOLERANCE_RAD = 4e-12  # above the rounding of a target 1 m away
# The tangent follows the ray to first order, so this miss of the distance, over its
# root, costs only 1e-13 rad.
_REACH_TOLERANCE_ROOT_KM = 3e-5
_USUAL_NR_SLOPE = 0.85
_MOST_LOWERING_RAD = math.radians(1)  # Air that grows denser with height lowers a target.
_NO_DISTANCE_KM = 1e-12


def _station_from_tangent(
    profile: Profile, alt: Array, bending: Floats, change: Floats
) -> tuple[Floats, Floats]:
    """The station's offset from the tangent, and its place along it, in km.

    The first is r cos(alt) n1/n2 - r cos(alt - bending), without the cancellation. The second,
    r sin(alt - bending), counts from where the tangent is nearest the Earth's centre.
    """
    (sin_alt, cos_alt), half_tan = sin_cos(alt), np.tan(bending / 2)
    sin_bending = 2 * half_tan / (1 + half_tan * half_tan)
    thinning = -change / (1 + profile.refractivity + change)
    offset = thinning * cos_alt - sin_bending * (sin_alt - cos_alt * half_tan)
    along = sin_alt - sin_bending * (cos_alt + sin_alt * half_tan)
    return profile.radius_km * offset, profile.radius_km * along


def _point_at(rays: Ray, way_km: Array) -> tuple[Point, Floats]:
    """A point about this far along each ray, and whether the ray is still falling there."""
    profile, is_dipping = rays.profile, rays.alt < 0
    # A parabola stands for the height along the ray. It must turn where the ray does.
    curve_per_km = (
        _USUAL_NR_SLOPE * (rays.invariant_km / profile.nr_km) ** 2 / 2 / profile.radius_km
    )
    climb = np.sin(rays.alt)
    if not is_dipping.any():
        return rays.up_to(way_km * (climb + curve_per_km * way_km)), False
    climb = np.where(is_dipping, -2 * np.sqrt(-rays.turning_km * curve_per_km), climb)
    rise_km = way_km * (climb + curve_per_km * way_km)
    is_falling = climb + 2 * curve_per_km * way_km < 0

    above = rays.up_to(rise_km)
    level = ray.depth(profile, np.minimum(rise_km, 0))
    gap_km = np.maximum(above.gap_km - level.nr_drop_km, 0)
    below = rays.up_from(rise_km, gap_km)
    bending = np.where(is_falling, below.bending, rays.dip_bending - below.bending + above.bending)
    return Point(bending, above.change + level.change, gap_km), is_falling


def _inside_air(profile: Profile, alt: Array, distance_km: Array) -> Array:
    """Search along each ray for the point at the target's distance."""
    refraction, root_km = np.empty(alt.size), np.sqrt(distance_km)
    all_rays = Ray(profile, alt)

    def miss(way_root_km: Array, rows: Rows) -> Array:
        rays, wanted_km = all_rays.take(rows), distance_km[rows]
        (bending, change, gap_km), is_falling = _point_at(rays, way_root_km * root_km[rows])
        offset_km, station_km = _station_from_tangent(rays.profile, rays.alt, bending, change)
        refraction[rows] = bending - np.arcsin(clip(offset_km / wanted_km, -1, 1))
        r_cos_zen_km = rays.nr_cos_zen_km(gap_km) / (1 + rays.profile.refractivity + change)
        along_km = np.where(is_falling, -r_cos_zen_km, r_cos_zen_km) - station_km
        return np.asarray((np.hypot(along_km, offset_km) - wanted_km) / root_km[rows])

    find_zero(miss, root_km, 0.0, 8 * root_km, _REACH_TOLERANCE_ROOT_KM)
    return refraction


def _at_observed(sphere: Sphere, alt: Array, distance_km: Array, rows: Rows) -> Array:
    """The refraction from the edge up. A formula scales it as it scales a star's."""
    column = sphere.traced.column
    star = sphere.traced.refraction(alt, rows, False)
    profile = take(column.overhead._replace(above=()), rows)
    change, top_km = take(column.top_of_air, rows)
    offset_km, station_km = _station_from_tangent(profile, alt, star, change)
    result: Array = star - np.arcsin(clip(offset_km / distance_km, -1, 1))

    # By the law of cosines, were the target on the star's ray, would it be under the top?
    reach_km = top_km * (top_km + 2 * profile.radius_km) / distance_km
    inside = np.flatnonzero(distance_km + 2 * station_km < reach_km)
    if inside.size:
        columns = alt[inside], distance_km[inside]
        whole = column.profile_for(columns[0])
        result[inside] = ray.in_chunks(_inside_air, whole, take(rows, inside), *columns)
    if sphere.column.has_formula:
        model = sphere.column
        series, handover_alt, scale = take((model.series, model.handover_alt, model.scale), rows)
        by_formula = series.at_observed(alt) / np.where(star == 0, np.inf, star)
        result *= np.where(alt >= handover_alt, by_formula, scale)
    return result


def _traced(
    sphere: Sphere, alt: Array, distance_km: Array, rows: Rows, edge_alt: Array, apparent: bool
) -> Array:
    if not apparent:
        return _at_observed(sphere, alt, distance_km, rows)

    def miss(observed: Array, unsolved: Rows) -> Array:
        refraction = _at_observed(sphere, observed, distance_km[unsolved], take(rows, unsolved))
        return observed - refraction - alt[unsolved]

    start = np.maximum(alt, edge_alt)
    return find_zero(miss, start, edge_alt, RIGHT_ANGLE_RAD, _INVERSE_TOLERANCE_RAD) - alt


def _low(sphere: Sphere, alt: Array, distance_km: Array, rows: Rows, apparent: bool) -> Array:
    """Altitudes that may be below the edge, where the fade is a star's, in proportion."""
    if not sphere.is_fitted:
        column, rows = sphere.column.narrowed(rows)
        sphere = Sphere(column, False)
    star_fade = take(sphere.column.fade, rows)
    edge_alt = np.full(alt.size, star_fade.edge_alt)
    at_edge = np.zeros(alt.size)
    close = np.flatnonzero(alt < edge_alt + apparent * _MOST_LOWERING_RAD)
    if close.size:
        at_edge[close] = _at_observed(sphere, *take((edge_alt, distance_km, rows), close))
    share = clip(at_edge / star_fade.edge_refraction, 0, 1)
    fade = star_fade._replace(edge_refraction=at_edge, edge_slope=share * star_fade.edge_slope)

    result = np.zeros(alt.size)
    is_traced = alt >= edge_alt - apparent * at_edge
    if (traced := np.flatnonzero(is_traced)).size:
        result[traced] = _traced(
            sphere, *take((alt, distance_km, rows, edge_alt), traced), apparent
        )
    if (faded := np.flatnonzero(~is_traced & (alt > fade.end_alt))).size:
        result[faded] = take(fade, faded).refraction(alt[faded], apparent)
    return result


def refraction(sphere: Sphere, alt: Array, distance_km: Array, rows: Rows, apparent: bool) -> Array:
    """Observed minus straight-line altitude, over the whole sphere."""
    result = np.where(np.isnan(alt + distance_km), np.nan, 0.0)
    is_near = (distance_km > _NO_DISTANCE_KM) & (distance_km < np.inf)
    is_low = (alt < NEVER_TRAPPED_RAD) & (alt > take(sphere.column.unrefracted_alt, rows))
    if (stars := np.flatnonzero(distance_km == np.inf)).size:
        result[stars] = sphere.refraction(*take((alt, rows), stars), apparent)
    if (high := np.flatnonzero(is_near & (alt >= NEVER_TRAPPED_RAD))).size:
        floor = np.full(high.size, NEVER_TRAPPED_RAD - _MOST_LOWERING_RAD / 10)
        result[high] = _traced(sphere, *take((alt, distance_km, rows), high), floor, apparent)
    if (low := np.flatnonzero(is_near & is_low)).size:
        result[low] = _low(sphere, *take((alt, distance_km, rows), low), apparent)
    return result

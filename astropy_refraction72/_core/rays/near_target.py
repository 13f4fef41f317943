"""The refraction of a target at a distance along one ray, inside the air or beyond it.

The tangent to the ray at the target has turned by the *bending* so far, and it passes the
station at a small *offset*. The refraction is the bending minus asin(offset / distance).
See "A near target" in docs/derivations.rst.
"""

from collections.abc import Callable

import numpy as np

from ..numerics import Array, Floats, Rows, clip, find_zero, sin_cos
from . import ray
from .profile import Profile
from .ray import Point, Ray

# The tangent follows the ray to first order. So a miss in the distance of this size, times
# the square root of the distance, changes the angle by only 1e-13 rad.
_REACH_TOLERANCE_ROOT_KM = 3e-5
# The slope of n r is 0.83 at sea level, and nearer 1 higher up. This one only shapes the search,
# and not its answer. By trial at sea level and at 2.6 km, it takes fewer steps than 0.83 or 0.9.
_USUAL_NR_SLOPE = 0.85
# The search needs an upper end, in units of the target's distance. The way along the parabola is
# about that distance times sqrt(slope of n r / 0.85), which is under 1.1 in ordinary air. So 8 is
# only a wide margin. It also ends the search for a target just above the top of the air.
_LONGEST_WAY = 8


def _station_from_tangent(
    profile: Profile, alt: Array, bending: Floats, change: Floats
) -> tuple[Floats, Floats]:
    """The station's offset from the tangent, and its place along it, in km.

    The first is r cos(alt) n1/n2 - r cos(alt - bending), without the cancellation. The second,
    r sin(alt - bending), counts from where the tangent is nearest the Earth's centre.
    """
    sin_alt, cos_alt = sin_cos(alt)
    half_tan = np.tan(bending / 2)
    sin_bending = 2 * half_tan / (1 + half_tan * half_tan)
    thinning = -change / (1 + profile.refractivity + change)
    offset = thinning * cos_alt - sin_bending * (sin_alt - cos_alt * half_tan)
    along = sin_alt - sin_bending * (cos_alt + sin_alt * half_tan)
    return profile.radius_km * offset, profile.radius_km * along


def _point_at(rays: Ray, way_km: Array) -> tuple[Point, Floats]:
    """A point about this far along each ray, and whether the ray is still falling there."""
    profile = rays.profile
    is_dipping = rays.alt < 0
    # A parabola approximates the height along the ray. It must turn where the ray does.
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
    level = ray.level_at(profile, np.minimum(rise_km, 0))
    excess_km = np.maximum(above.excess_km - level.nr_drop_km, 0)
    below = rays.up_from(rise_km, excess_km)
    bending = np.where(is_falling, below.bending, rays.dip_bending - below.bending + above.bending)
    return Point(bending, above.change + level.change, excess_km), is_falling


def _falling_point_at(rays: Ray, way_km: Array) -> tuple[Point, Floats]:
    """The same for rays that are still falling, however steeply."""
    share = way_km / _way_to_turning_km(rays)
    rise_km = rays.turning_km * share * (2 - share)
    level = ray.level_at(rays.profile, rise_km)
    excess_km = np.maximum(rays.excess_km - level.nr_drop_km, 0)
    return Point(rays.up_from(rise_km, excess_km).bending, level.change, excess_km), True


def _way_to_turning_km(rays: Ray) -> Floats:
    """Along a parabola that starts as the ray does, and turns at the same depth."""
    return 2 * rays.turning_km / np.sin(rays.alt)


def _locate(rays: Ray, point: Point, is_falling: Floats) -> tuple[Floats, Floats]:
    """The station's offset from the tangent at a point, and its distance from that point."""
    offset_km, station_km = _station_from_tangent(
        rays.profile, rays.alt, point.bending, point.change
    )
    index = 1 + rays.profile.refractivity + point.change
    r_cos_zen_km = rays.nr_cos_zen_km(point.excess_km) / index
    along_km = np.where(is_falling, -r_cos_zen_km, r_cos_zen_km) - station_km
    return offset_km, np.hypot(along_km, offset_km)


def _search(
    all_rays: Ray,
    distance_km: Array,
    point_at: Callable[[Ray, Array], tuple[Point, Floats]],
    longest_way_km: Floats,
) -> Array:
    """Search along each ray for the point at the target's distance, and give its refraction."""
    refraction = np.empty(distance_km.size)
    root_km = np.sqrt(distance_km)

    def miss(way_root_km: Array, rows: Rows) -> Array:
        rays = all_rays.subset(rows)
        wanted_km = distance_km[rows]
        point, is_falling = point_at(rays, way_root_km * root_km[rows])
        offset_km, reached_km = _locate(rays, point, is_falling)
        refraction[rows] = point.bending - np.arcsin(clip(offset_km / wanted_km, -1, 1))
        return np.asarray((reached_km - wanted_km) / root_km[rows])

    longest = longest_way_km / root_km
    find_zero(miss, np.minimum(root_km, longest), 0.0, longest, _REACH_TOLERANCE_ROOT_KM)
    return refraction


def inside_air(profile: Profile, alt: Array, distance_km: Array) -> Array:
    """The refraction of targets inside the air, from the edge up."""
    return _search(Ray(profile, alt), distance_km, _point_at, _LONGEST_WAY * distance_km)


def falling(profile: Profile, alt: Array, distance_km: Array) -> Array:
    """The refraction of targets that the ray reaches before it turns upward."""
    rays = Ray(profile, alt)
    longest_way_km = np.minimum(_way_to_turning_km(rays), _LONGEST_WAY * distance_km)
    return _search(rays, distance_km, _falling_point_at, longest_way_km)


def turning_distance_km(profile: Profile, alt: Array) -> Array:
    """The straight distance to the lowest point of each ray."""
    rays = Ray(profile, np.minimum(alt, 0))
    point = Point(rays.dip_bending / 2, ray.level_at(profile, rays.turning_km).change, 0.0)
    return np.asarray(_locate(rays, point, True)[1])


def beyond_air(
    profile: Profile, alt: Array, distance_km: Array, star: Array, top_of_air: tuple[Floats, Floats]
) -> tuple[Array, Floats]:
    """The refraction, given a star's; and which targets are inside the air, where it is wrong."""
    change, top_km = top_of_air
    offset_km, station_km = _station_from_tangent(profile, alt, star, change)
    # The law of cosines gives the height of a target on the star's straight ray.
    is_inside = (
        distance_km + 2 * station_km < top_km * (top_km + 2 * profile.radius_km) / distance_km
    )
    return star - np.arcsin(clip(offset_km / distance_km, -1, 1)), is_inside

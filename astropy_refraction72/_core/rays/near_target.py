"""The refraction of a target at a distance along one ray, inside the air or beyond it.

The tangent to the ray at the target has turned by the *bending* so far, and it passes the
station at a small *offset*. The refraction is the bending minus asin(offset / distance).
See "A near target" in docs/derivations.rst.
"""

import numpy as np

from ..numerics import Array, Floats, Rows, clip, find_zero, sin_cos
from . import ray
from .profile import Profile
from .ray import Point, Ray

# The tangent follows the ray to first order. So a miss in the distance of this size, times
# the square root of the distance, changes the angle by only 1e-13 rad.
_REACH_TOLERANCE_ROOT_KM = 3e-5
_USUAL_NR_SLOPE = 0.85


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
    level = ray.level_at(profile, np.minimum(rise_km, 0))
    excess_km = np.maximum(above.excess_km - level.nr_drop_km, 0)
    below = rays.up_from(rise_km, excess_km)
    bending = np.where(is_falling, below.bending, rays.dip_bending - below.bending + above.bending)
    return Point(bending, above.change + level.change, excess_km), is_falling


def inside_air(profile: Profile, alt: Array, distance_km: Array) -> Array:
    """Search along each ray for the point at the target's distance."""
    refraction, root_km = np.empty(alt.size), np.sqrt(distance_km)
    all_rays = Ray(profile, alt)

    def miss(way_root_km: Array, rows: Rows) -> Array:
        rays, wanted_km = all_rays.subset(rows), distance_km[rows]
        (bending, change, excess_km), is_falling = _point_at(rays, way_root_km * root_km[rows])
        offset_km, station_km = _station_from_tangent(rays.profile, rays.alt, bending, change)
        refraction[rows] = bending - np.arcsin(clip(offset_km / wanted_km, -1, 1))
        r_cos_zen_km = rays.nr_cos_zen_km(excess_km) / (1 + rays.profile.refractivity + change)
        along_km = np.where(is_falling, -r_cos_zen_km, r_cos_zen_km) - station_km
        return np.asarray((np.hypot(along_km, offset_km) - wanted_km) / root_km[rows])

    find_zero(miss, root_km, 0.0, 8 * root_km, _REACH_TOLERANCE_ROOT_KM)
    return refraction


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

"""One ray through any profile. Stars, near targets and air mass are questions put to it.

Along a ray n r sin z is an *invariant*, and the bending is the integral of -tan z dn/n.
The *gap* is n r less the invariant. It is zero where the ray is level, and is always
built from small differences, since n r itself would lose every digit there.
"""

import copy
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ..numerics import RIGHT_ANGLE_RAD, Array, Floats, Rows, clip, gauss_legendre, sin_cos, take
from .profile import Layer, Profile, Sample, Slabs

#: d(n r)/dr is 1 in a vacuum, and 0 in air that traps a level ray. This is safe.
SAFE_NR_SLOPE = 0.1

_LEVEL_GAP_KM = 1e-30  # stands for zero, so that a level ray crosses no air without 0/0
_THIN_KM = 3e-5  # Across less, the gradient gives the change of n better than n does.
_TURNING_TOLERANCE = 1e-9  # Newton's last step, which leaves its square
_TURNING_MAX_STEPS = 50
_CHUNK_NODES = 32_000  # keeps the temporaries in the processor's cache

_rule = cache(gauss_legendre)


class Crossing(NamedTuple):
    """A ray's way up through one layer."""

    rise_km: Array  # the nodes
    air: Sample  # at the nodes
    #: Integrates a function of the nodes over dh/(n r cos z).
    integral: Callable[[Array], Array]
    change: Floats  # of n, from the bottom to the top
    gap_km: Floats  # at the top


class Point(NamedTuple):
    """What has happened to a ray between the station and some point on it."""

    bending: Floats
    change: Floats  # of n
    gap_km: Floats


class Depth(NamedTuple):
    """A level under the station."""

    change: Floats  # of n, from the station
    nr_drop_km: Floats  # n r at the station less that here
    nr_slope: Floats


def _change(start: Sample, end: Sample, step_km: Floats) -> Floats:
    """The change of n between two heights in a layer, precise however close they are."""
    change = end.refractivity - start.refractivity
    if np.count_nonzero(is_thin := step_km < _THIN_KM):
        mean_gradient = (start.gradient_per_km + end.gradient_per_km) / 2
        return np.where(is_thin, step_km * mean_gradient, change)
    return change


def depth(profile: Profile, rise_km: Floats) -> Depth:
    """The air at a level between sea level and the station."""
    change: Floats = 0.0
    gradient: Floats = 0.0
    for layer in reversed(profile.below):
        bottom_km = clip(rise_km, layer.bottom_km, layer.top_km)
        bottom = layer.at(bottom_km)
        change = change - _change(bottom, layer.at(layer.top_km), layer.top_km - bottom_km)
        gradient = np.where(rise_km <= layer.top_km, bottom.gradient_per_km, gradient)
    index, radius_km = 1 + profile.refractivity + change, profile.radius_km + rise_km
    nr_drop_km = -rise_km * index - change * profile.radius_km
    return Depth(change, nr_drop_km, index + radius_km * gradient)


def alt_with_gap(profile: Profile, gap_km: Floats) -> Floats:
    """The size of the altitude of the rays that have this gap at the station."""
    return 2 * np.arcsin(np.sqrt(gap_km / (2 * profile.nr_km)))


class Ray:
    """Rays seen at the observed altitudes ``alt`` (1-D), none of them below the edge."""

    def __init__(self, profile: Profile, alt: Array) -> None:
        self.profile = profile
        self.alt = alt
        self.invariant_km = profile.nr_km * sin_cos(RIGHT_ANGLE_RAD - alt)[0]
        self.gap_km = 2 * profile.nr_km * sin_cos(alt / 2)[0] ** 2

    def take(self, rows: Rows) -> "Ray":
        """Some of these rays, with all that is already known of them."""
        if rows.size == self.alt.size:
            return self
        rays = copy.copy(self)
        vars(rays).update((name, take(value, rows)) for name, value in vars(self).items())
        return rays

    def nr_cos_zen_km(self, gap_km: Floats) -> Floats:
        """n r |cos z| where the ray has this gap."""
        return np.sqrt(gap_km * (gap_km + 2 * self.invariant_km))

    @cached_property
    def turning_km(self) -> Floats:
        """The lowest point: where a dipping ray is level, or else the station."""
        gap_km, sea_km = self.gap_km * (self.alt < 0), self.profile.below[0].bottom_km
        rise_km = 0.0
        for _ in range(_TURNING_MAX_STEPS):
            level = depth(self.profile, rise_km)
            step_km = (gap_km - level.nr_drop_km) / np.maximum(level.nr_slope, SAFE_NR_SLOPE / 2)
            last_km, rise_km = rise_km, clip(rise_km - step_km, sea_km, 0)
            if np.all(np.abs(rise_km - last_km) <= _TURNING_TOLERANCE * -rise_km):
                break
        return rise_km

    def bending(self) -> Array:
        """The refraction of a star."""
        return np.asarray(self.up_to(np.inf).bending + self.dip_bending)

    @cached_property
    def dip_bending(self) -> Floats:
        """The bending on the way down to the turning point, and back to the station's level."""
        if not np.count_nonzero(self.alt < 0):
            return 0.0
        return 2 * self.up_from(self.turning_km, 0.0).bending

    def up_to(self, rise_km: Floats) -> Point:
        """From the station's level to a height above it, or to the top of the air."""
        return self._sum(self._crossings(self.profile.above, 0.0, rise_km, self.gap_km))

    def up_from(self, rise_km: Floats, gap_km: Floats) -> Point:
        """To the station's level from a lower one, where the ray has this gap."""
        return self._sum(self._crossings(self.profile.below, rise_km, 0.0, gap_km))

    def column(self, density: Profile) -> Array:
        """The integral of a second profile along the whole ray."""

        def through(crossings: Iterator[Crossing], layers: tuple[Layer, ...]) -> Floats:
            total: Floats = 0.0
            for crossing, layer in zip(crossings, layers, strict=True):
                radius_km = _by_node(self.profile.radius_km, layer) + crossing.rise_km
                nr_km = (1 + crossing.air.refractivity) * radius_km
                total += crossing.integral(layer.at(crossing.rise_km).refractivity * nr_km)
            return total

        up = self._crossings(self.profile.above, 0.0, np.inf, self.gap_km)
        dip = self._crossings(self.profile.below, self.turning_km, 0.0, 0.0)
        return np.asarray(through(up, density.above) + 2 * through(dip, density.below))

    def _sum(self, crossings: Iterator[Crossing]) -> Point:
        bend_per_km: Floats = 0.0
        change = 0.0
        for crossing in crossings:
            refractivity, gradient = crossing.air
            bend_per_km = bend_per_km - crossing.integral(gradient / (1 + refractivity))
            change = change + crossing.change
        return Point(self.invariant_km * bend_per_km, change, crossing.gap_km)

    def _crossings(
        self, layers: tuple[Layer, ...], from_km: Floats, to_km: Floats, gap_km: Floats
    ) -> Iterator[Crossing]:
        gap_km = np.maximum(gap_km, _LEVEL_GAP_KM)
        for layer in layers:
            top_km = clip(to_km, layer.bottom_km, layer.top_km)
            if isinstance(layer, Slabs):
                crossing = self._cross_slabs(layer, top_km, gap_km)
            else:
                crossing = self._cross(
                    layer, clip(from_km, layer.bottom_km, top_km), top_km, gap_km
                )
            gap_km = crossing.gap_km
            yield crossing

    def _cross(self, layer: Layer, bottom_km: Floats, top_km: Floats, gap_km: Floats) -> Crossing:
        """1/cos z grows as 1/sqrt(gap) where the ray is level. Integrating over u, the root
        of the gap's tangent line, removes that pole and needs no search for the nodes.
        """
        nodes, weights = _rule(layer.nodes)
        bottom, radius_km = layer.at(bottom_km), self.profile.radius_km + bottom_km

        def change_and_gap(air: Sample, step_km: Floats) -> tuple[Floats, Floats]:
            change = _change(bottom, air, step_km)
            return change, step_km * (1 + air.refractivity) + change * radius_km + gap_km

        slope = 1 + bottom.refractivity + radius_km * bottom.gradient_per_km
        slope = np.maximum(slope, SAFE_NR_SLOPE)
        thickness_km, bottom_u = top_km - bottom_km, np.sqrt(gap_km)
        km_per_u = thickness_km / (np.sqrt(gap_km + slope * thickness_km) + bottom_u)
        reach_km = km_per_u * nodes
        u = bottom_u + slope * reach_km
        step_km = reach_km * (u + bottom_u)
        rise_km = bottom_km + step_km
        air = layer.at(rise_km)
        u_per_km = u / self.nr_cos_zen_km(change_and_gap(air, step_km)[1])
        return Crossing(
            rise_km,
            air,
            lambda values: 2 * km_per_u * (weights @ (values * u_per_km)),
            *change_and_gap(layer.at(top_km), thickness_km),
        )

    def _cross_slabs(self, slabs: Slabs, top_km: Floats, gap_km: Floats) -> Crossing:
        """In a thin slab the gap is linear in height, and the integral has a closed form."""
        levels_km = np.minimum(slabs.levels_km, top_km[:, np.newaxis])
        thickness_km = np.diff(levels_km)
        change, nr_gain_km = slab_gains(self.profile, slabs, levels_km)
        gaps_km = gap_km[:, np.newaxis] + nr_gain_km
        nr_cos_zen_km = np.sqrt(gaps_km * (gaps_km + 2 * self.invariant_km[:, np.newaxis]))
        weights = 2 * thickness_km / (nr_cos_zen_km[:, 1:] + nr_cos_zen_km[:, :-1])
        middles_km = slabs.levels_km[:, :-1] + thickness_km / 2
        return Crossing(
            middles_km,
            slabs.at(middles_km),
            lambda values: (values * weights).sum(axis=-1),
            change[:, -1],
            gaps_km[:, -1],
        )


def slab_gains(profile: Profile, slabs: Slabs, levels_km: Array) -> tuple[Array, Array]:
    """The gains of n and of n r from the station to each level, some of them cut short."""
    change = np.zeros(levels_km.shape)
    np.cumsum(slabs.gradient_per_km * np.diff(levels_km), axis=-1, out=change[:, 1:])
    index = 1 + _by_node(profile.refractivity, slabs) + change
    return change, levels_km * index + change * _by_node(profile.radius_km, slabs)


def _by_node(values: Floats, layer: Layer) -> Floats:
    """One value for each ray, shaped to broadcast against the nodes of a layer."""
    return np.reshape(values, (-1, 1)) if isinstance(layer, Slabs) else values


def in_chunks(
    question: Callable[..., Array], profile: Profile, rows: Rows, *columns: Floats
) -> Array:
    """``question(profile, *columns)`` for a few rays at a time, each in its row of the profile."""
    size = max(_CHUNK_NODES // sum(layer.nodes for layer in profile.above), 4)
    answer, is_shared = np.empty(len(columns[0])), np.size(profile.nr_km) == 1
    for start in range(0, answer.size, size):
        chunk = slice(start, start + size)
        air = profile if is_shared else take(profile, take(rows, chunk))
        answer[chunk] = question(air, *take(columns, chunk))
    return answer


def bending(profile: Profile, alt: Array) -> Array:
    """The refraction of stars at observed altitudes."""
    return Ray(profile, alt).bending()

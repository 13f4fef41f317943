"""One ray through any profile of the air. Stars, near targets and air mass all use it.

Along a ray, n r sin z does not change: it is the ray's *invariant*. The bending is the
integral of -tan z dn/n. The *excess* is n r minus the invariant, and is zero where the ray
is level. It is always built from small differences, because n r would lose every digit there.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ..lazy import lazy
from ..numerics import (
    RIGHT_ANGLE_RAD,
    Array,
    Floats,
    Rows,
    clip,
    gauss_legendre,
    sin_cos,
    take_rows,
)
from .profile import Layer, Profile, Sample, Slabs

#: d(n r)/dr is 1 in a vacuum, and 0 in air that traps a level ray. We trace down to this.
SAFE_NR_SLOPE = 0.1

_LEVEL_EXCESS_KM = 1e-30  # stands for zero, so that a level ray crosses no air without 0/0
_THIN_KM = 3e-5  # Across a thinner step, the gradient is more precise than a difference of n.
_TURNING_TOLERANCE = 1e-9  # of Newton's last step. The error that remains is its square.
_TURNING_MAX_STEPS = 50
_CHUNK_NODES = 32_000  # keeps the temporaries in the processor's cache

_gauss_rule = cache(gauss_legendre)


class Crossing(NamedTuple):
    """A ray's way up through one layer."""

    rise_km: Array  # the nodes
    air: Sample  # at the nodes
    #: Integrates a function of the nodes over dh/(n r cos z).
    integral: Callable[[Array], Array]
    change: Floats  # of n, from the bottom to the top
    excess_km: Floats  # at the top


class Point(NamedTuple):
    """What has happened to a ray between the station and some point on it."""

    bending: Floats
    change: Floats  # of n
    excess_km: Floats


class Level(NamedTuple):
    """A level under the station."""

    change: Floats  # of n, from the station
    nr_drop_km: Floats  # n r at the station less that here
    nr_slope: Floats


class _Nodes(NamedTuple):
    """The points of a Gauss rule across a layer. They are spread over u, not over the height."""

    step_km: Array  # above the bottom of the layer
    u: Array
    weights: Array
    scale: Floats  # At each node, dh = 2 scale u times its weight.


def _place_nodes(count: int, thickness_km: Floats, excess_km: Floats, nr_slope: Floats) -> _Nodes:
    """Substitute u² = excess + slope * step, with the excess and the slope at the bottom."""
    fractions, weights = _gauss_rule(count)
    slope = np.maximum(nr_slope, SAFE_NR_SLOPE)
    bottom_u = np.sqrt(excess_km)
    top_u = np.sqrt(excess_km + slope * thickness_km)
    scale = thickness_km / (top_u + bottom_u)  # (top_u - bottom_u) / slope, without cancellation
    u_gain_over_slope = scale * fractions
    u = bottom_u + slope * u_gain_over_slope
    return _Nodes(u_gain_over_slope * (u + bottom_u), u, weights, scale)


def _index_change(start: Sample, end: Sample, step_km: Floats) -> Floats:
    """The change of n between two heights in a layer, precise however close they are."""
    change = end.refractivity - start.refractivity
    is_thin = step_km < _THIN_KM
    if np.count_nonzero(is_thin):
        mean_gradient = (start.gradient_per_km + end.gradient_per_km) / 2
        return np.where(is_thin, step_km * mean_gradient, change)
    return change


def level_at(profile: Profile, rise_km: Floats) -> Level:
    """The air at a level between sea level and the station."""
    change: Floats = 0.0
    gradient: Floats = 0.0
    for layer in reversed(profile.below):
        bottom_km = clip(rise_km, layer.bottom_km, layer.top_km)
        bottom = layer.at(bottom_km)
        change = change - _index_change(bottom, layer.at(layer.top_km), layer.top_km - bottom_km)
        gradient = np.where(rise_km <= layer.top_km, bottom.gradient_per_km, gradient)
    index = 1 + profile.refractivity + change
    radius_km = profile.radius_km + rise_km
    nr_drop_km = -rise_km * index - change * profile.radius_km
    return Level(change, nr_drop_km, index + radius_km * gradient)


def alt_with_excess(profile: Profile, excess_km: Floats) -> Floats:
    """The size of the altitude of the rays that have this excess at the station."""
    return 2 * np.arcsin(np.sqrt(excess_km / (2 * profile.nr_km)))


class Ray:
    """Rays seen at the observed altitudes ``alt`` (1-D)."""

    def __init__(self, profile: Profile, alt: Array) -> None:
        self.profile = profile
        self.alt = alt
        self.invariant_km = profile.nr_km * sin_cos(RIGHT_ANGLE_RAD - alt)[0]
        self.excess_km = 2 * profile.nr_km * sin_cos(alt / 2)[0] ** 2

    def subset(self, rows: Rows) -> "Ray":
        """Some of these rays, with what is already computed for them."""
        if rows.size == self.alt.size:
            return self
        rays = Ray(take_rows(self.profile, rows), self.alt[rows])
        for costly in Ray.turning_km, Ray.dip_bending:
            costly.pass_on(self, rays, rows)
        return rays

    def nr_cos_zen_km(self, excess_km: Floats) -> Floats:
        """n r |cos z| where the ray has this excess."""
        return np.sqrt(excess_km * (excess_km + 2 * self.invariant_km))

    @lazy
    def turning_km(self) -> Floats:
        """The lowest point: the station, where a dipping ray is level, or the profile's bottom."""
        excess_km = self.excess_km * (self.alt < 0)
        bottom_km = self.profile.below[0].bottom_km
        rise_km = 0.0
        for _ in range(_TURNING_MAX_STEPS):
            level = level_at(self.profile, rise_km)
            step_km = (excess_km - level.nr_drop_km) / np.maximum(level.nr_slope, SAFE_NR_SLOPE / 2)
            last_km = rise_km
            rise_km = clip(rise_km - step_km, bottom_km, 0)
            if np.all(np.abs(rise_km - last_km) <= _TURNING_TOLERANCE * -rise_km):
                break
        return rise_km

    def bending(self) -> Array:
        """The refraction of a star."""
        return np.asarray(self.up_to(np.inf).bending + self.dip_bending)

    @lazy
    def dip_bending(self) -> Floats:
        """The bending on the way down to the turning point, and back to the station's level."""
        if not np.count_nonzero(self.alt < 0):
            return 0.0
        return 2 * self.up_from(self.turning_km, 0.0).bending

    def up_to(self, rise_km: Floats) -> Point:
        """From the station's level to a height above it, or to the top of the air."""
        return self._sum(self._crossings(self.profile.above, 0.0, rise_km, self.excess_km))

    def up_from(self, rise_km: Floats, excess_km: Floats) -> Point:
        """To the station's level from a lower one, where the ray has this excess."""
        return self._sum(self._crossings(self.profile.below, rise_km, 0.0, excess_km))

    def integrate(self, density: Profile) -> Array:
        """The integral along the whole ray of a profile that holds densities."""

        def through(crossings: Iterator[Crossing], layers: tuple[Layer, ...]) -> Floats:
            total: Floats = 0.0
            for crossing, layer in zip(crossings, layers, strict=True):
                radius_km = _by_node(self.profile.radius_km, layer) + crossing.rise_km
                nr_km = (1 + crossing.air.refractivity) * radius_km
                total += crossing.integral(layer.at(crossing.rise_km).refractivity * nr_km)
            return total

        up = self._crossings(self.profile.above, 0.0, np.inf, self.excess_km)
        dip = self._crossings(self.profile.below, self.turning_km, 0.0, 0.0)
        return np.asarray(through(up, density.above) + 2 * through(dip, density.below))

    def _sum(self, crossings: Iterator[Crossing]) -> Point:
        bend_per_km: Floats = 0.0
        change = 0.0
        for crossing in crossings:
            refractivity, gradient = crossing.air
            bend_per_km = bend_per_km - crossing.integral(gradient / (1 + refractivity))
            change = change + crossing.change
        return Point(self.invariant_km * bend_per_km, change, crossing.excess_km)

    def _crossings(
        self, layers: tuple[Layer, ...], from_km: Floats, to_km: Floats, excess_km: Floats
    ) -> Iterator[Crossing]:
        excess_km = np.maximum(excess_km, _LEVEL_EXCESS_KM)
        for layer in layers:
            top_km = clip(to_km, layer.bottom_km, layer.top_km)
            if isinstance(layer, Slabs):
                crossing = self._cross_slabs(layer, top_km, excess_km)
            else:
                bottom_km = clip(from_km, layer.bottom_km, top_km)
                crossing = self._cross(layer, bottom_km, top_km, excess_km)
            excess_km = crossing.excess_km
            yield crossing

    def _cross(
        self, layer: Layer, bottom_km: Floats, top_km: Floats, excess_km: Floats
    ) -> Crossing:
        """Cross a smooth layer upward. See "The integral" in docs/derivations.rst."""
        bottom = layer.at(bottom_km)
        radius_km = self.profile.radius_km + bottom_km
        thickness_km = top_km - bottom_km

        def change_and_excess(air: Sample, step_km: Floats) -> tuple[Floats, Floats]:
            change = _index_change(bottom, air, step_km)
            return change, step_km * (1 + air.refractivity) + change * radius_km + excess_km

        nr_slope = 1 + bottom.refractivity + radius_km * bottom.gradient_per_km
        nodes = _place_nodes(layer.nodes, thickness_km, excess_km, nr_slope)
        rise_km = bottom_km + nodes.step_km
        air = layer.at(rise_km)
        _, node_excess_km = change_and_excess(air, nodes.step_km)
        # Both of these vanish where the ray is level, so their ratio is smooth.
        smooth_factor = nodes.u / self.nr_cos_zen_km(node_excess_km)

        def integral(values: Array) -> Floats:
            return 2 * nodes.scale * (nodes.weights @ (values * smooth_factor))

        change, top_excess_km = change_and_excess(layer.at(top_km), thickness_km)
        return Crossing(rise_km, air, integral, change, top_excess_km)

    def _cross_slabs(self, slabs: Slabs, top_km: Floats, excess_km: Floats) -> Crossing:
        """In a thin slab the excess is linear in height, and the integral has a closed form."""
        levels_km = np.minimum(slabs.levels_km, top_km[:, np.newaxis])
        thickness_km = np.diff(levels_km)
        change, nr_gain_km = slab_gains(self.profile, slabs, levels_km)
        excess_km = excess_km[:, np.newaxis] + nr_gain_km
        nr_cos_zen_km = np.sqrt(excess_km * (excess_km + 2 * self.invariant_km[:, np.newaxis]))
        weights = 2 * thickness_km / (nr_cos_zen_km[:, 1:] + nr_cos_zen_km[:, :-1])
        middles_km = slabs.levels_km[:, :-1] + thickness_km / 2
        return Crossing(
            middles_km,
            slabs.at(middles_km),
            lambda values: (values * weights).sum(axis=-1),
            change[:, -1],
            excess_km[:, -1],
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
    compute: Callable[..., Array], profile: Profile, rows: Rows, *per_ray: Floats
) -> Array:
    """``compute(profile, *per_ray)``, a few rays at a time. Each ray has a row of the profile."""
    nodes = sum(layer.nodes for layer in profile.above or profile.below)
    size = max(_CHUNK_NODES // nodes, 4)
    is_shared = np.size(profile.nr_km) == 1
    answer = np.empty(len(per_ray[0]))
    for start in range(0, answer.size, size):
        chunk = slice(start, start + size)
        air = profile if is_shared else take_rows(profile, take_rows(rows, chunk))
        answer[chunk] = compute(air, *take_rows(per_ray, chunk))
    return answer


def bending(profile: Profile, alt: Array) -> Array:
    """The refraction of stars at observed altitudes."""
    return Ray(profile, alt).bending()

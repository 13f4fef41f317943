"""Refractivity against height: all that a ray knows of the air.

Heights are a ``rise`` above the station, in km. Each field holds one value, or a row
for each ray.
"""

from typing import NamedTuple, Protocol

import numpy as np

from ..numerics import Array, Floats


class Sample(NamedTuple):
    """The air at some height."""

    refractivity: Floats  # n - 1
    gradient_per_km: Floats


class Layer(Protocol):
    """Air whose refractivity is smooth. It may have no thickness."""

    @property
    def bottom_km(self) -> Floats: ...

    @property
    def top_km(self) -> Floats: ...

    @property
    def nodes(self) -> int:
        """How many points an integral across the layer needs."""

    def at(self, rise_km: Floats) -> Sample:
        """The air at a height within the layer."""


class Slabs(NamedTuple):
    """Many thin layers from the station up, along the last axis, each with one gradient."""

    levels_km: Array  # one more than there are slabs
    refractivity: Array  # at the bottom of each
    gradient_per_km: Array

    @property
    def bottom_km(self) -> Floats:
        return self.levels_km[:, 0]

    @property
    def top_km(self) -> Floats:
        return self.levels_km[:, -1]

    @property
    def nodes(self) -> int:
        return int(self.refractivity.shape[-1])

    def at(self, rise_km: Floats) -> Sample:
        """The air at one height in each slab."""
        change = self.gradient_per_km * (rise_km - self.levels_km[:, :-1])
        return Sample(self.refractivity + change, self.gradient_per_km)

    @classmethod
    def between(cls, levels_km: Array, refractivity: Array) -> "Slabs":
        """The slabs that join these levels, some of which may coincide."""
        thickness_km = np.diff(levels_km)
        gradient = np.diff(refractivity) / np.where(thickness_km > 0, thickness_km, np.inf)
        return cls(levels_km, refractivity[:, :-1], gradient)


class Profile(NamedTuple):
    """A station, and the air around it. Layers are listed upward, and touch."""

    radius_km: Floats
    refractivity: Floats  # at the station
    above: tuple[Layer, ...]  # to the top of the air
    below: tuple[Layer, ...] = ()  # from sea level; only dipping rays need them

    @property
    def nr_km(self) -> Floats:
        """n r at the station."""
        return (1 + self.refractivity) * self.radius_km

"""The refraction of a star from zenith to nadir: the formula, the trace, the fade, then none.

The sky is a stack of *zones*. Each has a floor, and its own way to refract. An altitude
falls through the stack to the first zone that holds it, and a zone is built only when an
altitude reaches it. The argument ``apparent`` says which kind of altitude is given.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from ..lazy import lazy
from ..numerics import (
    FIRST_ROW,
    RIGHT_ANGLE_RAD,
    Array,
    Floats,
    Rows,
    find_zero,
    float_if_single,
    take_rows,
)
from ..rays.edge import MOST_LOWERING_RAD, NEVER_TRAPPED_RAD
from .fit import Fit, fit_both_ways
from .station_air import HANDOVER_ALT_RAD, StationAir

_INVERSE_TOLERANCE_RAD = 2e-14


class _Zone(ABC):
    """A range of altitudes, from its floors up to those of the zone above."""

    observed_floor: Floats
    apparent_floor: Floats

    def __init__(self, air: StationAir, is_fitted: bool) -> None:
        self.air = air
        self.is_fitted = is_fitted

    def floor(self, apparent: bool) -> Floats:
        """The lowest altitude of this kind in the zone."""
        return self.apparent_floor if apparent else self.observed_floor

    @abstractmethod
    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        """Observed minus apparent altitude, within the zone."""

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        """The same for one float, in the only weather."""
        return float(self.refraction(np.array([alt]), FIRST_ROW, apparent)[0])

    def kind_below(self) -> "type[_Zone]":
        """The next zone down."""
        stack = _FITTED_STACK if self.is_fitted else _STACK
        return stack[stack.index(type(self)) + 1]

    @lazy
    def below(self) -> "_Zone":
        return self.kind_below()(self.air, self.is_fitted)


class _Formula(_Zone):
    """Down to 10°, except in the radio."""

    def __init__(self, air: StationAir, is_fitted: bool) -> None:
        super().__init__(air, is_fitted)
        self.series = air.series
        self.observed_floor = air.handover_alt
        at_floor = self.series.at_observed(HANDOVER_ALT_RAD, math.tan)
        self.apparent_floor = self.observed_floor - at_floor

    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        series = take_rows(self.series, rows)
        return np.asarray(series.at_apparent(alt) if apparent else series.at_observed(alt))

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        at = self.series.at_apparent if apparent else self.series.at_observed
        return float(at(alt, math.tan))


class _Traced(_Zone):
    """Rays from ``bottom`` to ``top``: fitted if a weather has many, or else traced one by one."""

    bottom: Floats
    top: Floats

    def _reach_down_to(self, bottom: Floats) -> None:
        self.bottom = np.full(self.air.all_rows.size, bottom)
        is_empty = self.bottom >= self.top
        self.observed_floor = float_if_single(np.where(is_empty, np.inf, bottom))

    @lazy
    def apparent_floor(self) -> Floats:
        return float_if_single(self.observed_floor - self.air.trace(self.bottom, self.air.all_rows))

    @lazy
    def _fit(self) -> Fit:
        return fit_both_ways(self.air.trace, self.bottom, self.top)

    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        if self.is_fitted:
            pieces = self._fit.by_apparent if apparent else self._fit.by_observed
            return pieces.at(alt, rows)
        if not apparent:
            return self.air.trace(alt, rows)

        def miss(observed: Array, unsolved: Rows) -> Array:
            return observed - self.air.trace(observed, take_rows(rows, unsolved)) - alt[unsolved]

        bottom = take_rows(self.bottom, rows)
        start = np.maximum(alt, bottom)
        return find_zero(miss, start, bottom, RIGHT_ANGLE_RAD, _INVERSE_TOLERANCE_RAD) - alt

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        pieces = self._fit.by_apparent if apparent else self._fit.by_observed
        return pieces.at_float(alt)


class _SteepRays(_Traced):
    """A short cut for rays that are traced one by one: these need no search for traps."""

    observed_floor = apparent_floor = NEVER_TRAPPED_RAD
    bottom = NEVER_TRAPPED_RAD


class _RisingRays(_Traced):
    """Down to 0°, or to an edge above that."""

    def __init__(self, air: StationAir, is_fitted: bool) -> None:
        super().__init__(air, is_fitted)
        self.top = np.minimum(air.handover_alt, RIGHT_ANGLE_RAD)
        self._reach_down_to(air.lowest_rising_alt)


class _DippingRays(_Traced):
    """From 0° down to the edge."""

    top = 0.0

    def __init__(self, air: StationAir, is_fitted: bool) -> None:
        super().__init__(air, is_fitted)
        self._reach_down_to(air.edge_alt)


class _Fading(_Zone):
    """From the edge to the end of refraction."""

    def __init__(self, air: StationAir, is_fitted: bool) -> None:
        super().__init__(air, is_fitted)
        self.observed_floor = self.apparent_floor = air.fade.end_alt

    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        return np.asarray(take_rows(self.air.fade, rows).refraction(alt, apparent))

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        return float(self.air.fade.refraction(alt, apparent))


class _Unrefracted(_Zone):
    """The rest, to the nadir."""

    observed_floor = apparent_floor = -math.inf

    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        return np.zeros(alt.size)


_STACK = (_Formula, _SteepRays, _RisingRays, _DippingRays, _Fading, _Unrefracted)
_FITTED_STACK = (_Formula, _RisingRays, _DippingRays, _Fading, _Unrefracted)  # needs no short cut


def _fall_through(zone: _Zone, alt: Array, rows: Rows, apparent: bool) -> Array:
    is_inside = alt >= take_rows(zone.floor(apparent), rows)
    if is_inside.all():
        return zone.refraction(alt, rows, apparent)
    result = alt - alt  # zero, or NaN in a gap
    inside = np.flatnonzero(is_inside)
    if inside.size:
        result[inside] = zone.refraction(alt[inside], take_rows(rows, inside), apparent)
    lower = np.flatnonzero(~is_inside & (alt > take_rows(zone.air.unrefracted_alt, rows)))
    if lower.size:
        rows = take_rows(rows, lower)
        if zone.is_fitted:
            below = zone.below
        else:  # Only the weathers that reach a zone pay for building it.
            air, rows = zone.air.narrowed(rows)
            below = zone.kind_below()(air, False)
        result[lower] = _fall_through(below, alt[lower], rows, apparent)
    return result


class StarSky:
    """The refraction of stars in the weathers of one StationAir."""

    def __init__(self, air: StationAir, is_fitted: bool) -> None:
        self.air = air
        self.is_fitted = is_fitted

    @lazy
    def _highest(self) -> _Zone:
        stack = _FITTED_STACK if self.is_fitted else _STACK
        kind = stack[0] if self.air.has_formula else stack[1]
        return kind(self.air, self.is_fitted)

    @lazy
    def traced(self) -> "StarSky":
        """The same air with no formula."""
        return StarSky(self.air.traced, self.is_fitted) if self.air.has_formula else self

    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        """Observed minus apparent altitude."""
        return _fall_through(self._highest, alt, rows, apparent)

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        """The same for one weather and one number, at a fraction of numpy's overhead."""
        zone = self._highest
        # The first test can save the trace that the apparent floor needs.
        while alt < zone.observed_floor + MOST_LOWERING_RAD and alt < zone.floor(apparent):
            if alt <= self.air.unrefracted_alt:
                return 0.0
            zone = zone.below
        return zone.refraction_of_float(alt, apparent)

"""A star from zenith to nadir: the formula, the trace, the fade, and then nothing.

The sky is a stack of *bands*, each with a floor and its own way to refract. An altitude
falls through the stack to the first band that holds it, and a band is built only when an
altitude reaches it. An argument ``apparent`` says which kind of altitude is given.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from ..numerics import FIRST_ROW, RIGHT_ANGLE_RAD, Array, Floats, Rows, find_zero, plain, take
from ..rays.edge import NEVER_TRAPPED_RAD
from .fit import Fit, fit_both_ways
from .station_air import HANDOVER_ALT_RAD, Column

_INVERSE_TOLERANCE_RAD = 2e-14


class _Band(ABC):
    """A range of altitudes, from its floors up to those of the band above."""

    observed_floor: Floats
    apparent_floor: Floats

    def __init__(self, column: Column, is_fitted: bool) -> None:
        self.column = column
        self.is_fitted = is_fitted

    @abstractmethod
    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        """Observed minus apparent altitude, within the band."""

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        """The same for one float, in the only weather."""
        return float(self.refraction(np.array([alt]), FIRST_ROW, apparent)[0])

    @abstractmethod
    def kind_below(self) -> "type[_Band]":
        """The next band down."""

    @cached_property
    def below(self) -> "_Band":
        return self.kind_below()(self.column, self.is_fitted)


class _Formula(_Band):
    """Down to 10°, in light."""

    def __init__(self, column: Column, is_fitted: bool) -> None:
        super().__init__(column, is_fitted)
        self.series = column.series
        self.observed_floor = column.handover_alt
        self.apparent_floor = self.observed_floor - self.series.at_observed(
            HANDOVER_ALT_RAD, math.tan
        )

    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        series = take(self.series, rows)
        return np.asarray(series.at_apparent(alt) if apparent else series.at_observed(alt))

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        at = self.series.at_apparent if apparent else self.series.at_observed
        return float(at(alt, math.tan))

    def kind_below(self) -> type[_Band]:
        return _first_traced(self.is_fitted)


class _Traced(_Band):
    """Rays from ``bottom`` to ``top``: fitted if a weather has many, or else traced one by one."""

    bottom: Floats
    top: Floats

    def _reach_down_to(self, bottom: Floats) -> None:
        rows = self.column.all_rows
        self.bottom = np.full(rows.size, bottom)
        is_empty = self.bottom >= self.top
        self.observed_floor = plain(np.where(is_empty, np.inf, bottom))
        self.apparent_floor = plain(self.observed_floor - self.column.trace(self.bottom, rows))

    @cached_property
    def _fit(self) -> Fit:
        return fit_both_ways(self.column.trace, self.bottom, self.top)

    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        if self.is_fitted:
            return (self._fit.by_apparent if apparent else self._fit.by_observed).at(alt, rows)
        if not apparent:
            return self.column.trace(alt, rows)

        def miss(observed: Array, unsolved: Rows) -> Array:
            return observed - self.column.trace(observed, take(rows, unsolved)) - alt[unsolved]

        bottom = take(self.bottom, rows)
        start = np.maximum(alt, bottom)
        return find_zero(miss, start, bottom, RIGHT_ANGLE_RAD, _INVERSE_TOLERANCE_RAD) - alt

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        return (self._fit.by_apparent if apparent else self._fit.by_observed).at_float(alt)


class _SteepRays(_Traced):
    """A short cut for rays that are traced one by one: these need no search for traps."""

    observed_floor = apparent_floor = NEVER_TRAPPED_RAD
    bottom = NEVER_TRAPPED_RAD

    def kind_below(self) -> type[_Band]:
        return _RisingRays


class _RisingRays(_Traced):
    """Down to 0°, or to an edge above that."""

    def __init__(self, column: Column, is_fitted: bool) -> None:
        super().__init__(column, is_fitted)
        self.top = np.minimum(column.handover_alt, RIGHT_ANGLE_RAD)
        self._reach_down_to(column.lowest_rising_alt)

    def kind_below(self) -> type[_Band]:
        return _DippingRays


class _DippingRays(_Traced):
    """From 0° down to the edge."""

    top = 0.0

    def __init__(self, column: Column, is_fitted: bool) -> None:
        super().__init__(column, is_fitted)
        self._reach_down_to(column.edge_alt)

    def kind_below(self) -> type[_Band]:
        return _Fading


class _Fading(_Band):
    """From the edge to the end of refraction."""

    def __init__(self, column: Column, is_fitted: bool) -> None:
        super().__init__(column, is_fitted)
        self.observed_floor = self.apparent_floor = column.fade.end_alt

    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        return np.asarray(take(self.column.fade, rows).refraction(alt, apparent))

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        return float(self.column.fade.refraction(alt, apparent))

    def kind_below(self) -> type[_Band]:
        return _Unrefracted


class _Unrefracted(_Band):
    """The rest, to the nadir."""

    observed_floor = apparent_floor = -math.inf

    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        return np.zeros(alt.size)

    def kind_below(self) -> type[_Band]:
        return _Unrefracted


def _first_traced(is_fitted: bool) -> type[_Band]:
    return _RisingRays if is_fitted else _SteepRays


def _fall_through(band: _Band, alt: Array, rows: Rows, apparent: bool) -> Array:
    is_inside = alt >= take(band.apparent_floor if apparent else band.observed_floor, rows)
    if is_inside.all():
        return band.refraction(alt, rows, apparent)
    result = alt - alt  # zero, or NaN in a gap
    inside = np.flatnonzero(is_inside)
    if inside.size:
        result[inside] = band.refraction(alt[inside], take(rows, inside), apparent)
    lower = np.flatnonzero(~is_inside & (alt > take(band.column.unrefracted_alt, rows)))
    if lower.size:
        rows = take(rows, lower)
        if band.is_fitted:
            below = band.below
        else:  # Only the weathers that reach a band pay for building it.
            column, rows = band.column.narrowed(rows)
            below = band.kind_below()(column, False)
        result[lower] = _fall_through(below, alt[lower], rows, apparent)
    return result


class Sphere:
    """The refraction of stars in a column's weathers."""

    def __init__(self, column: Column, is_fitted: bool) -> None:
        self.column = column
        self.is_fitted = is_fitted

    @cached_property
    def _highest(self) -> _Band:
        kind = _Formula if self.column.has_formula else _first_traced(self.is_fitted)
        return kind(self.column, self.is_fitted)

    @cached_property
    def traced(self) -> "Sphere":
        """The same air with no formula."""
        return Sphere(self.column.traced, self.is_fitted) if self.column.has_formula else self

    def refraction(self, alt: Array, rows: Rows, apparent: bool) -> Array:
        """Observed minus apparent altitude."""
        return _fall_through(self._highest, alt, rows, apparent)

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        """The same for one weather and one number, at a fraction of numpy's overhead."""
        band = self._highest
        while alt < (band.apparent_floor if apparent else band.observed_floor):
            if alt <= self.column.unrefracted_alt:
                return 0.0
            band = band.below
        return band.refraction_of_float(alt, apparent)

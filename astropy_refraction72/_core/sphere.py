"""One model from zenith to nadir: the formula, the trace, the fade, and then nothing."""

import math
from functools import cached_property

import numpy as np

from . import raytrace
from .air import Weather
from .fade import END_ALT_RAD, Fade
from .fit import Piecewise, fit_both_ways
from .formula import MAX_ZEN_RAD, Series
from .models import MODELS
from .numerics import RIGHT_ANGLE_RAD, Array, Floats, Rows, find_zero, take

_HANDOVER_ALT_RAD = RIGHT_ANGLE_RAD - MAX_ZEN_RAD
_SLOPE_STEP_RAD = 1e-5
# Enough pieces that ordinary weather needs no halving.
_FIT_BREAKS_RAD = np.radians(
    [-1.5, -0.9, -0.4, -0.15, 0, 0.15, 0.4, 1, 2, 3.3, 5, 7.2, 10, 14, 20, 28, 39, 53, 70]
)

# Rays that curve less than this at sea level leave a lower station far from every limit.
_SAFE_CURVATURE, _SAFE_HEIGHT_KM = 0.35, 6.0
# Past these, the apparent altitude would stall or turn back as the observed one rises.
# Rays curve upward only where the model's vapour, carried down, outweighs the dry air.
_MIN_CURVATURE, _MAX_EDGE_SLOPE, _MIN_FADE_SQUEEZE = -0.1, 0.9, 0.05


class Sphere:
    """Refraction for 1-D arrays of altitudes, in one weather or a weather for each.

    Every weather has air in it and no gaps. The costly parts are built on first use.
    An argument ``apparent`` says which kind of altitude is given.
    """

    def __init__(self, weather: Weather, model: str) -> None:
        self._weather = weather
        self._model = model
        self._uniform = weather.is_uniform

    def refraction(self, alt: Array, apparent: bool) -> Array:
        """Observed minus apparent altitude."""
        is_high = alt >= self._handover[apparent]
        if is_high.all():
            return np.asarray(self._formula(alt, apparent))
        result = alt - alt  # zero, or NaN in a gap
        high = np.flatnonzero(is_high)
        if high.size:
            result[high] = self._take(high)._formula(alt[high], apparent)
        low = np.flatnonzero(~is_high & (alt > END_ALT_RAD))
        if low.size:
            result[low] = self._take(low)._trace_or_fade(alt[low], apparent)
        return result

    def refraction_of_float(self, alt: float, apparent: bool) -> float:
        """The same for one weather and one float, at a fraction of numpy's overhead."""
        if alt >= self._handover[apparent]:
            return float(self._formula(alt, apparent, math.tan))
        if not alt > END_ALT_RAD:
            return alt - alt
        if alt >= 0 or alt >= self._fade.top(apparent):
            return self._fits[apparent].at_float(alt)
        return float(self._fade.refraction(alt, apparent))

    def is_trapping(self, size: int) -> Array:
        """Which of ``size`` rows have no rising map from observed to apparent altitude."""
        trapping = np.zeros(size, bool)
        profile = self._profile
        at_sea = profile.curvature(profile.sea_level_km)
        is_safe = (at_sea >= 0) & (at_sea < _SAFE_CURVATURE)
        is_safe &= self._weather.height_km < _SAFE_HEIGHT_KM
        rows = np.flatnonzero(np.full(size, ~is_safe))
        if rows.size:
            profile = take(profile, rows)
            lowest = profile.curvature(raytrace.turning_point_km(profile, raytrace.LOWEST_ALT_RAD))
            trapping[rows] = (lowest < _MIN_CURVATURE) | (lowest > raytrace.TRAPPING_CURVATURE)
            rows = rows[~trapping[rows]]
        if rows.size:
            fade = self._take(rows)._fade
            _, squeeze, _ = fade.shape()
            trapping[rows] = (squeeze < _MIN_FADE_SQUEEZE) | (fade.edge_slope > _MAX_EDGE_SLOPE)
        return trapping

    def _take(self, rows: Rows) -> "Sphere":
        return self if self._uniform else Sphere(take(self._weather, rows), self._model)

    def _compact(self, values: Floats) -> Floats:
        """A Python float where there is one weather: arithmetic on those is quickest."""
        return np.asarray(values).item() if self._uniform else values

    @cached_property
    def _series(self) -> Series:
        series_for = MODELS[self._model]
        assert series_for is not None
        return Series(*map(self._compact, series_for(self._weather)))

    @cached_property
    def _handover(self) -> tuple[Floats, Floats]:
        """The observed and the apparent altitude above which the formula holds."""
        if MODELS[self._model] is None:
            return math.inf, math.inf
        observed = self._compact(np.where(self._weather.is_radio, math.inf, _HANDOVER_ALT_RAD))
        return observed, observed - self._series.at_observed(_HANDOVER_ALT_RAD, math.tan)

    @cached_property
    def _profile(self) -> raytrace.Profile:
        return raytrace.model_atmosphere(self._weather)

    @cached_property
    def _scale(self) -> Floats:
        """What makes the trace meet the formula."""
        if MODELS[self._model] is None:
            return 1.0
        traced = raytrace.refraction(self._profile, np.array([_HANDOVER_ALT_RAD]))
        ratio = self._series.at_observed(_HANDOVER_ALT_RAD) / traced
        return self._compact(np.where(self._weather.is_radio, 1.0, ratio))

    @cached_property
    def _fade(self) -> Fade:
        edge = np.atleast_1d(raytrace.edge_alt(self._profile))
        r0, r1, r2 = (self._trace(edge + k * _SLOPE_STEP_RAD) for k in range(3))
        slope = (4 * r1 - 3 * r0 - r2) / (2 * _SLOPE_STEP_RAD)  # one-sided, second order
        return Fade(*map(self._compact, (edge, r0, slope)))

    @cached_property
    def _fits(self) -> tuple[Piecewise, Piecewise]:
        edge = float(raytrace.edge_alt(self._profile))
        top = min(self._handover[False], RIGHT_ANGLE_RAD)
        # The margins keep a piece from being a sliver.
        inner = _FIT_BREAKS_RAD[(0.9 * edge < _FIT_BREAKS_RAD) & (0.9 * top > _FIT_BREAKS_RAD)]
        return fit_both_ways(self._trace, [edge, *inner, top])

    def _formula(self, alt: Floats, apparent: bool, tan: Floats = np.tan) -> Floats:
        return (self._series.at_apparent if apparent else self._series.at_observed)(alt, tan)

    def _trace(self, observed_alt: Array) -> Array:
        return np.asarray(self._scale * raytrace.refraction(self._profile, observed_alt))

    def _trace_or_fade(self, alt: Array, apparent: bool) -> Array:
        result = np.empty_like(alt)
        is_traced = alt >= 0
        dipping = np.flatnonzero(~is_traced)
        if dipping.size:  # Only these rows pay for finding the edge.
            fade = self._take(dipping)._fade
            is_traced[dipping] = alt[dipping] >= fade.top(apparent)
            faded = np.flatnonzero(~is_traced[dipping])
            result[dipping[faded]] = take(fade, faded).refraction(alt[dipping[faded]], apparent)
        traced = np.flatnonzero(is_traced)
        if self._uniform:
            result[traced] = self._fits[apparent].at(alt[traced])
        elif traced.size:
            sphere = self._take(traced)
            result[traced] = (sphere._invert_trace if apparent else sphere._trace)(alt[traced])
        return result

    def _invert_trace(self, apparent_alt: Array) -> Array:
        profile = self._profile
        scale = np.broadcast_to(self._scale, apparent_alt.shape)

        def miss(alt: Array, rows: Rows) -> Array:
            refraction = scale[rows] * raytrace.refraction(take(profile, rows), alt)
            return np.asarray(alt - refraction - apparent_alt[rows])

        edge = raytrace.edge_alt(profile)
        observed_alt = find_zero(miss, np.maximum(apparent_alt, edge), edge, RIGHT_ANGLE_RAD)
        return observed_alt - apparent_alt

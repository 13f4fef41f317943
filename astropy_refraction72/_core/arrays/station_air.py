"""The air at some stations, and what follows from it before any altitude is asked for."""

import numpy as np

from ..air.moist import EARTH_RADIUS_KM, Weather
from ..air.refractivity import density_per_hpa, refractivity_per_hpa
from ..equations.formula import MAX_ZEN_RAD, Series
from ..lazy import lazy
from ..numerics import RIGHT_ANGLE_RAD, Array, Floats, Rows, float_if_single, take_rows
from ..rays import air_below, edge, fade, near_target, ray
from ..rays.fade import Fade
from ..rays.models import MODELS, RAYTRACE, ModelOptions
from ..rays.profile import Profile

HANDOVER_ALT_RAD = RIGHT_ANGLE_RAD - MAX_ZEN_RAD
# Saturated air at 65 °C has less. Hot, wet weather at a high station can imply far more at the
# sea, and rays through such air are not traced.
_MOST_SEA_REFRACTIVITY = 1.2e-3
# Refraction lessens the dip, unless the air is thinner at the sea than at the station. The dip goes
# as the root of the mean slope of n r, so this margin allows a slope of 1.2, and any Earth radius.
_DIP_MARGIN = 1.1
_SLOPE_STEP_RAD = 1e-5
_SLACK_RAD = 1e-12  # An altitude at the edge is still there after a change of unit.


class StationAir:
    """One model in a list of weathers, all with air and no gaps. Parts are built on first use.

    An argument ``rows`` says which weather each altitude is seen in.
    """

    def __init__(self, weather: Weather, options: ModelOptions) -> None:
        self.weather = weather
        self.options = options
        self.all_rows: Rows = np.arange(max(map(np.size, weather)))
        self.has_formula = MODELS[options.name] is not None

    def narrowed(self, rows: Rows) -> "tuple[StationAir, Rows]":
        """The air of just these weathers, and their rows in it."""
        kept, rows = np.unique(rows, return_inverse=True)
        air = StationAir(take_rows(self.weather, kept), self.options)
        for costly in StationAir.scale, StationAir.lowest_rising_alt, StationAir.edge_alt:
            costly.pass_on(self, air, kept)
        return air, rows

    @lazy
    def traced(self) -> "StationAir":
        """The same air with no formula."""
        return StationAir(self.weather, self.options._replace(name=RAYTRACE))

    @lazy
    def series(self) -> Series:
        """The model's formula."""
        series_for = MODELS[self.options.name]
        assert series_for is not None
        return Series(*map(float_if_single, series_for(self.weather)))

    @lazy
    def handover_alt(self) -> Floats:
        """The observed altitude from which the formula holds; infinite if there is none."""
        is_traced = self.weather.is_radio | (not self.has_formula)
        return float_if_single(np.where(is_traced, np.inf, HANDOVER_ALT_RAD))

    @lazy
    def overhead(self) -> Profile:
        """The profile that rising rays need."""
        return self.options.air_above(self.weather, refractivity_per_hpa)

    @lazy
    def profile(self) -> Profile:
        """The whole profile."""
        below = air_below.below(self.weather, refractivity_per_hpa, self.options)
        return self.overhead._replace(below=below)

    @lazy
    def top_of_air(self) -> tuple[Floats, Floats]:
        """The change of n from the station to the top, and the rise to there in km."""
        upward = ray.Ray(self.overhead, np.array([RIGHT_ANGLE_RAD]))
        return upward.up_to(np.inf).change, self.overhead.above[-1].top_km

    @lazy
    def scale(self) -> Floats:
        """The factor that makes the trace equal the formula at 10°."""
        if not self.has_formula:
            return 1.0
        alt = np.full(self.all_rows.size, HANDOVER_ALT_RAD)
        traced = ray.in_chunks(ray.bending, self.overhead, self.all_rows, alt)
        ratio = self.series.at_observed(HANDOVER_ALT_RAD) / traced
        return float_if_single(np.where(self.weather.is_radio, 1.0, ratio))

    @lazy
    def lowest_rising_alt(self) -> Floats:
        """The edge where that is above 0, or else 0."""
        return edge.lowest_rising(self.overhead)

    @lazy
    def edge_alt(self) -> Floats:
        """The observed altitude of the lowest traced ray."""
        alt = np.full(self.all_rows.size, self.lowest_rising_alt)
        dipping = np.flatnonzero((alt == 0) & (self.profile.below[0].bottom_km < 0))
        if dipping.size:
            alt[dipping] = edge.lowest_dipping(self.profile, dipping)
        return float_if_single(alt)

    @lazy
    def unrefracted_alt(self) -> Floats:
        """An altitude that is surely below the fade, from the dip in a vacuum."""
        dip = edge.vacuum_horizon_km(self.weather.height_km) / EARTH_RADIUS_KM
        return float_if_single(fade.end_alt(-_DIP_MARGIN * dip))

    @lazy
    def near_limit(self) -> edge.NearLimit:
        """How far below the edge near targets are traced."""
        alt = np.full(self.all_rows.size, self.edge_alt)
        edge_km = ray.in_chunks(near_target.turning_distance_km, self.profile, self.all_rows, alt)
        lowest = self.profile.below[0]
        is_earthly = np.abs(lowest.at(lowest.bottom_km).refractivity) < _MOST_SEA_REFRACTIVITY
        return edge.NearLimit(self.edge_alt, -lowest.bottom_km * is_earthly, edge_km)

    @lazy
    def downward(self) -> Profile:
        """The profile that falling rays need."""
        return self.profile._replace(above=(), below=air_below.under_the_sea(self.profile.below))

    @lazy
    def fade(self) -> Fade:
        """A star's way from the edge to no refraction."""
        edge_alt = np.full(self.all_rows.size, self.edge_alt)
        alt = edge_alt + _SLOPE_STEP_RAD * np.arange(3)[:, np.newaxis]
        r0, r1, r2 = self.trace(alt.ravel(), np.tile(self.all_rows, 3)).reshape(3, -1)
        slope = (4 * r1 - 3 * r0 - r2) / (2 * _SLOPE_STEP_RAD)  # one-sided, second order
        return Fade(
            end_alt=float_if_single(fade.end_alt(self.edge_alt)),
            edge_alt=float_if_single(self.edge_alt),
            edge_refraction=float_if_single(r0),
            edge_slope=float_if_single(slope),
        )

    def profile_for(self, alt: Floats) -> Profile:
        """As much of the profile as rays at these altitudes meet."""
        return self.profile if np.count_nonzero(alt < 0) else self.overhead

    def trace(self, alt: Array, rows: Rows) -> Array:
        """A star's refraction at observed altitudes from the edge up, to meet the formula."""
        traced = ray.in_chunks(ray.bending, self.profile_for(alt), rows, alt)
        return np.asarray(take_rows(self.scale, rows) * traced)

    def horizon_alt(self, surface_km: Array, rows: Rows) -> Array:
        """The observed altitude of the ray that grazes a surface; NaN if that ray is not safe."""
        profile = take_rows(self.profile, rows)
        rise_km = -air_below.depth_below_km(take_rows(self.weather.height_km, rows), surface_km)
        deep = profile._replace(below=air_below.down_to(profile.below, rise_km))
        # The edge says whether the air down to the sea is safe. It knows nothing below that.
        to_sea = ray.level_at(profile, np.maximum(rise_km, profile.below[0].bottom_km))
        to_surface = ray.level_at(deep, rise_km)
        with np.errstate(invalid="ignore"):  # in air that traps the ray
            # "0 -" gives a level ray the altitude 0, where a minus sign would give -0.
            sea_alt = 0 - ray.alt_with_excess(deep, to_sea.nr_drop_km)
            alt = 0 - ray.alt_with_excess(deep, to_surface.nr_drop_km)
        is_safe = sea_alt >= take_rows(self.edge_alt, rows) - _SLACK_RAD
        # Under a duct, a ray can have the altitude of a higher one that is safe.
        return np.where(is_safe & (to_surface.nr_slope >= ray.SAFE_NR_SLOPE), alt, np.nan)

    def airmass(self, alt: Array, rows: Rows) -> Array:
        """The air along rays at observed altitudes, over that toward the zenith."""
        lowest = take_rows(self.edge_alt if np.any(alt < 0) else self.lowest_rising_alt, rows)
        traced = np.fmax(alt, lowest)
        result = self._air_along(traced, rows) / take_rows(self._air_overhead, rows)
        return np.where(alt < lowest - _SLACK_RAD, np.inf, result + 0 * alt)

    @lazy
    def _air_overhead(self) -> Array:
        return self._air_along(np.full(self.all_rows.size, RIGHT_ANGLE_RAD), self.all_rows)

    @lazy
    def _density(self) -> Profile:
        below = air_below.below(self.weather, density_per_hpa, self.options)
        return self.options.air_above(self.weather, density_per_hpa)._replace(below=below)

    def _air_along(self, alt: Array, rows: Rows) -> Array:
        def compute(profile: Profile, alt: Array, rows: Rows) -> Array:
            return ray.Ray(profile, alt).integrate(take_rows(self._density, rows))

        return ray.in_chunks(compute, self.profile, rows, alt, rows)

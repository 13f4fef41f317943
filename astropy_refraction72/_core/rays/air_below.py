"""The model air from sea level up to the station.

Under an observatory, it is the station's own air, carried down. Under an aircraft or a balloon
that would be absurd at the sea. There it is the standard atmosphere, tilted to meet the station.
See "The air below the station" in docs/derivations.rst.
"""

from typing import Any, NamedTuple

import numpy as np

from ..air import standard
from ..air.moist import EARTH_RADIUS_KM, STANDARD_PRESSURE_HPA, STANDARD_TEMPERATURE_K, Weather
from ..air.refractivity import Property
from ..numerics import Floats, clip, horner, smooth_step
from .model_air import Lapsing, lapsing
from .models import ModelOptions
from .profile import Layer, Sample

HIGHEST_GROUND_KM = 5.7  # the highest observatories
_ALOFT_KM = 10.0  # From there to this height, the one air changes into the other.
# In ln N. Real air needs less. With this limit, no air at the station still means none below it.
_MOST_TILT = 1.5
_UNDER_THE_SEA_KM = 300.0  # deeper than any ray to a near target goes
_SLACK_KM = 1e-6  # A height comes back from x, y, z with rounding.
# A corner is rounded over this times its depth and its jump squared, on each side. It then lowers
# d(apparent)/d(observed) by about 4 / sqrt(2 * 40) = 0.45, and rays would cross at 1.
_ROUNDING = 40
_LEAST_ROUNDING = 1e-3  # of its depth, so that the cubic has some width


class _Tilted(NamedTuple):
    """Dry air times an exponential in the height, plus the vapour."""

    bottom_km: Floats
    top_km: Floats
    dry: Lapsing
    vapor: Lapsing
    tilt_per_km: Floats = 0.0
    nodes: int = 12

    def at(self, rise_km: Floats) -> Sample:
        dry, dry_per_km = self.dry.at(rise_km)
        wet, wet_per_km = self.vapor.at(rise_km)
        factor = np.exp(self.tilt_per_km * rise_km)
        dry_per_km = dry_per_km + self.tilt_per_km * dry
        return Sample(factor * dry + wet, factor * dry_per_km + wet_per_km)


class _Cubic(NamedTuple):
    """Refractivity as a cubic in the height."""

    bottom_km: Floats
    top_km: Floats
    descending: tuple[Floats, ...]  # powers of the height above the bottom
    nodes: int = 8

    def at(self, rise_km: Floats) -> Sample:
        cubic, square, linear, _ = self.descending
        x = rise_km - self.bottom_km
        return Sample(horner(self.descending, x), horner((3 * cubic, 2 * square, linear), x))

    @classmethod
    def between(cls, lower: Layer, upper: Layer) -> "_Cubic":
        """The cubic that rounds the corner between two layers."""
        start, first_slope = lower.at(lower.top_km)
        end, last_slope = upper.at(upper.bottom_km)
        width_km = np.where(upper.bottom_km > lower.top_km, upper.bottom_km - lower.top_km, np.inf)
        mean_slope = (end - start) / width_km
        cubic = (first_slope + last_slope - 2 * mean_slope) / width_km / width_km
        square = (3 * mean_slope - 2 * first_slope - last_slope) / width_km
        descending = cubic, square, first_slope, start
        return cls(lower.top_km, upper.bottom_km, descending)


def depth_below_km(station_km: Floats, surface_km: Floats = 0.0) -> Floats:
    """How far a surface is below the station. It is zero if it is above, or within rounding."""
    depth_km = station_km - surface_km
    return depth_km * (depth_km > _SLACK_KM)


def below(weather: Weather, per_hpa: Property, options: ModelOptions) -> tuple[Layer, ...]:
    """The model's layers, even under a sounding: measured layers down there make mirages."""
    height_km = depth_below_km(weather.height_km)
    own = lapsing(weather, per_hpa, options.lapse_k_per_km)
    is_high = height_km > min(options.tropopause_km, HIGHEST_GROUND_KM) + _SLACK_KM
    if not np.count_nonzero(is_high):
        return (own._replace(bottom_km=-height_km),)

    aloft = smooth_step(height_km, HIGHEST_GROUND_KM, _ALOFT_KM)  # the standard air's share
    layers = _stacked(weather, per_hpa, options, own, aloft)
    tilt_per_km = _tilt_per_km(weather, per_hpa, layers[0], aloft)
    return _rounded([layer._replace(tilt_per_km=tilt_per_km) for layer in layers])


def _stacked(
    weather: Weather, per_hpa: Property, options: ModelOptions, own: Lapsing, aloft: Floats
) -> list[_Tilted]:
    """Hydrostatic layers with no tilt yet. Each starts from the bottom of the one above it."""
    station_km = weather.height_km
    corners_km, corners_k = standard.corners(options.lapse_k_per_km, options.tropopause_km)
    upper_lapses = -np.diff(corners_k[1:]) / np.diff(corners_km[1:])
    lapses_k_per_km = [options.lapse_k_per_km, *upper_lapses]
    usual_k = np.interp(station_km, corners_km, corners_k)
    warmth_k = (1 - aloft) * (weather.temperature_k - usual_k)

    layers: list[_Tilted] = []
    top_km = station_km
    dry_at_top = own.dry
    for index in reversed(range(len(lapses_k_per_km))):
        has_layer = station_km > corners_km[index] + _SLACK_KM
        if not np.count_nonzero(has_layer):
            continue
        bottom_km = np.where(has_layer, corners_km[index], top_km)
        top_rise_km = top_km - station_km
        bottom_rise_km = bottom_km - station_km

        usual_hpa = standard.standard_pressure_hpa(top_km)
        air_at_top = weather._replace(
            pressure_hpa=(1 - aloft) * weather.pressure_hpa + aloft * usual_hpa,
            temperature_k=np.interp(top_km, corners_km, corners_k) + warmth_k,
            vapor_hpa=(1 - aloft) * weather.vapor_hpa,
            height_km=top_km,
        )
        dry = lapsing(air_at_top, per_hpa, lapses_k_per_km[index])
        dry = dry._replace(anchor_km=top_rise_km, dry=dry_at_top, wet=0.0, dipole=0.0)

        # The vapour grows only in the troposphere. Its law follows the temperature, which does not
        # rise on the way down through the stratosphere, so there it keeps the station's value.
        is_troposphere = index == 0
        cooling_per_km = own.cooling_per_km if is_troposphere else 0 * own.cooling_per_km
        vapor = own._replace(anchor_km=top_rise_km, cooling_per_km=cooling_per_km, dry=0.0)

        layers.insert(0, _Tilted(bottom_rise_km, top_rise_km, dry, vapor))
        top_km = bottom_km
        dry_at_top = dry.at(bottom_rise_km).refractivity
    return layers


def _tilt_per_km(weather: Weather, per_hpa: Property, lowest: _Tilted, aloft: Floats) -> Floats:
    """The slope in ln N that takes the dry air at the sea to the standard value, by this share."""
    standard_sea = weather._replace(
        pressure_hpa=STANDARD_PRESSURE_HPA, temperature_k=STANDARD_TEMPERATURE_K, vapor_hpa=0.0
    )
    stacked = lowest.dry.at(lowest.bottom_km).refractivity
    log_ratio = np.log(stacked / per_hpa(standard_sea).dry / STANDARD_PRESSURE_HPA)
    log_ratio = clip(log_ratio, -_MOST_TILT, _MOST_TILT)
    # Lower stations have no share. The maximum only keeps them from dividing by zero.
    return aloft * log_ratio / np.maximum(weather.height_km, HIGHEST_GROUND_KM)


def _rounded(layers: list[_Tilted]) -> tuple[Layer, ...]:
    """Just under a sharp corner, rays would cross and make a mirage.

    That takes longer to round off if it is far away, and if their curvature jumps much there.
    """
    result: list[Layer] = []
    lower, *higher = layers
    for upper in higher:
        corner_km = upper.bottom_km
        lower_gradient = lower.at(corner_km).gradient_per_km
        upper_gradient = upper.at(corner_km).gradient_per_km
        jump = (lower_gradient - upper_gradient) * EARTH_RADIUS_KM  # in the slope of n r
        depth_km = -corner_km
        room_km = np.minimum(corner_km - lower.bottom_km, upper.top_km - corner_km)
        half_km = np.minimum(depth_km * clip(_ROUNDING * jump**2, _LEAST_ROUNDING, 1), room_km)
        result.append(lower._replace(top_km=corner_km - half_km))
        lower = upper._replace(bottom_km=corner_km + half_km)
        result.append(_Cubic.between(result[-1], lower))
    return *result, lower


def down_to(below: tuple[Layer, ...], rise_km: Floats) -> tuple[Layer, ...]:
    """The same air, continued to a surface that may lie below sea level."""
    lowest: Any = below[0]
    return lowest._replace(bottom_km=np.minimum(rise_km, lowest.bottom_km)), *below[1:]


def under_the_sea(below: tuple[Layer, ...]) -> tuple[Layer, ...]:
    """The same air, over a deep layer with the gradient of sea level. That makes no mirage."""
    sea_km = below[0].bottom_km
    refractivity, gradient = below[0].at(sea_km)
    line = 0.0, 0.0, gradient, refractivity - gradient * _UNDER_THE_SEA_KM
    return _Cubic(sea_km - _UNDER_THE_SEA_KM, sea_km, line), *below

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

#: From the highest observatories to the second height, the one air changes into the other.
HIGHEST_GROUND_KM, _ALOFT_KM = 5.7, 10.0
# In ln N. Real air needs less. With this limit, no air at the station still means none below it.
_MOST_TILT = 1.5
_UNDER_THE_SEA_KM = 300.0  # deeper than any ray to a near target goes
_SLACK_KM = 1e-6  # A height comes back from x, y, z with rounding.


class _Tilted(NamedTuple):
    """Dry air times an exponential in the height, plus the vapour."""

    bottom_km: Floats
    top_km: Floats
    dry: Lapsing
    vapor: Lapsing
    tilt_per_km: Floats = 0.0
    nodes: int = 12

    def at(self, rise_km: Floats) -> Sample:
        (dry, dry_per_km), (wet, wet_per_km) = self.dry.at(rise_km), self.vapor.at(rise_km)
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
        (cubic, square, linear, _), x = self.descending, rise_km - self.bottom_km
        return Sample(horner(self.descending, x), horner((3 * cubic, 2 * square, linear), x))

    @classmethod
    def between(cls, lower: Layer, upper: Layer) -> "_Cubic":
        """The cubic that rounds the corner between two layers."""
        (start, first), (end, last) = lower.at(lower.top_km), upper.at(upper.bottom_km)
        width_km = np.where(upper.bottom_km > lower.top_km, upper.bottom_km - lower.top_km, np.inf)
        mean = (end - start) / width_km
        cubic, square = (first + last - 2 * mean) / width_km, 3 * mean - 2 * first - last
        descending = cubic / width_km, square / width_km, first, start
        return cls(lower.top_km, upper.bottom_km, descending)


def below(weather: Weather, per_hpa: Property, options: ModelOptions) -> tuple[Layer, ...]:
    """The model's layers, even under a sounding: measured layers down there make mirages."""
    lapse_k_per_km, tropopause_km = options.lapse_k_per_km, options.tropopause_km
    height_km = weather.height_km * (weather.height_km > _SLACK_KM)
    own = lapsing(weather, per_hpa, lapse_k_per_km)
    if not np.count_nonzero(height_km > min(tropopause_km, HIGHEST_GROUND_KM) + _SLACK_KM):
        return (own._replace(bottom_km=-height_km),)

    aloft = smooth_step(height_km, HIGHEST_GROUND_KM, _ALOFT_KM)  # the standard air's share
    corners_km, corners_k = standard.corners(lapse_k_per_km, tropopause_km)
    usual_k = np.interp(height_km, corners_km, corners_k)
    warmth_k = (1 - aloft) * (weather.temperature_k - usual_k)
    lapses = [lapse_k_per_km, *-np.diff(corners_k[1:]) / np.diff(corners_km[1:])]

    layers: list[_Tilted] = []
    top_km, dry = weather.height_km, own.dry
    for index, lapse in reversed(list(enumerate(lapses))):
        if not np.count_nonzero(is_above := height_km > corners_km[index] + _SLACK_KM):
            continue
        usual_hpa = standard.standard_pressure_hpa(top_km)
        air = weather._replace(
            pressure_hpa=(1 - aloft) * weather.pressure_hpa + aloft * usual_hpa,
            temperature_k=np.interp(top_km, corners_km, corners_k) + warmth_k,
            vapor_hpa=(1 - aloft) * weather.vapor_hpa,
            height_km=top_km,
        )
        rise_km = top_km - weather.height_km
        hydrostatic = lapsing(air, per_hpa, lapse)
        hydrostatic = hydrostatic._replace(anchor_km=rise_km, dry=dry, wet=0.0, dipole=0.0)
        # The vapour keeps the station's value down to the tropopause.
        cooling_per_km = own.cooling_per_km * (index == 0)
        vapor = own._replace(anchor_km=rise_km, cooling_per_km=cooling_per_km, dry=0.0)
        top_km = np.where(is_above, corners_km[index], top_km)
        layers.insert(0, _Tilted(top_km - weather.height_km, rise_km, hydrostatic, vapor))
        dry = hydrostatic.at(layers[0].bottom_km).refractivity

    sea = Weather(STANDARD_PRESSURE_HPA, STANDARD_TEMPERATURE_K, 0.0, *weather[3:])
    excess = clip(np.log(dry / per_hpa(sea).dry / sea.pressure_hpa), -_MOST_TILT, _MOST_TILT)
    tilt_per_km = aloft * excess / np.maximum(height_km, HIGHEST_GROUND_KM)
    return _rounded([layer._replace(tilt_per_km=tilt_per_km) for layer in layers])


def _rounded(layers: list[_Tilted]) -> tuple[Layer, ...]:
    """Just under a sharp corner, rays would cross and make a mirage.

    That takes longer to round off if it is far away, and if their curvature jumps much there.
    """
    result: list[Layer] = []
    lower, *higher = layers
    for upper in higher:
        corner_km = upper.bottom_km
        gradients = (layer.at(corner_km).gradient_per_km for layer in (lower, upper))
        jump = np.subtract(*gradients) * EARTH_RADIUS_KM
        room_km = np.minimum(corner_km - lower.bottom_km, upper.top_km - corner_km)
        half_km = np.minimum(-corner_km * clip(40 * jump**2, 1e-3, 1), room_km)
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

"""The model profile: the paper's hydrostatic troposphere, and isothermal air above it."""

from typing import NamedTuple

import numpy as np

from ..air.moist import (
    EARTH_RADIUS_KM,
    GAS_CONSTANT_J_PER_KG_K,
    LAPSE_K_PER_KM,
    STANDARD_PRESSURE_HPA,
    VAPOR_LIGHTNESS,
    Weather,
    compressibility,
)
from ..air.refractivity import Property
from ..equations import formula
from ..numerics import Floats, clip, horner
from .profile import Layer, Profile, Sample

#: The air above this many scale heights holds 1e-7 of the stratosphere's refraction.
TOP_IN_SCALE_HEIGHTS = 16.3
# The troposphere ends early where it would grow colder. The default one never does.
_COLDEST_K = 100.0
_VAPOR_EXPONENT = 18.36  # Vapour pressure goes as this power of the temperature at 6.5 K/km.
_NO_LAPSE_K_PER_KM = 1e-12  # stands for zero, at which the exponent would be infinite
_UNDER_THE_SEA_KM = 300.0  # deeper than any ray to a near target goes
_SEA_LEVEL_SLACK_KM = 1e-6  # A height of zero comes back from x, y, z with rounding.


class _Lapsing(NamedTuple):
    """Moist air that cools steadily with height, from its state at ``anchor_km``."""

    bottom_km: Floats
    top_km: Floats
    anchor_km: Floats
    cooling_per_km: Floats  # the lapse rate over the anchor's temperature
    pressure_exponent: Floats
    easing: Floats  # As gravity weakens, that exponent falls by its share h/r.
    vapor_lapse_ratio: float  # the lapse rate that the vapour follows, over the real one
    # The parts of n - 1 at the anchor. The first follows dry air, the others the vapour.
    dry: Floats
    wet: Floats
    dipole: Floats
    nodes: int = 12  # within 0.001" of the converged integral, but for rays close to a duct

    def at(self, rise_km: Floats) -> Sample:
        change = (self.anchor_km - rise_km) * self.cooling_per_km
        coldness = 1 / (1 + change)  # the anchor's temperature over that here
        log_warmth = np.log1p(change)

        dry_exponent = self.easing * change + (self.pressure_exponent - 1)
        dry = np.exp(dry_exponent * log_warmth) * self.dry
        if self.vapor_lapse_ratio == 1:
            vapor_exponent = _VAPOR_EXPONENT - 1
            vapor = np.exp(vapor_exponent * log_warmth)
        else:
            vapor_warmth = 1 + self.vapor_lapse_ratio * change
            vapor_exponent = _VAPOR_EXPONENT * self.vapor_lapse_ratio / vapor_warmth / coldness - 1
            vapor = vapor_warmth**_VAPOR_EXPONENT * coldness
        moist = self.wet * vapor
        per_change = dry_exponent * dry + vapor_exponent * moist
        if np.count_nonzero(self.dipole):
            dipole = self.dipole * coldness * vapor
            moist = moist + dipole
            per_change += (vapor_exponent - 1) * dipole
        per_change *= coldness
        per_change += self.easing * log_warmth * dry
        return Sample(dry + moist, per_change * -self.cooling_per_km)


class _Stratosphere(NamedTuple):
    """Isothermal air with a fixed mix of gases."""

    bottom_km: Floats
    top_km: Floats
    radius_km: Floats  # at the bottom, as are the next two
    refractivity: Floats
    scale_height_km: Floats
    nodes: int = 10

    def at(self, rise_km: Floats) -> Sample:
        height_km = rise_km - self.bottom_km
        nearness = self.radius_km / (self.radius_km + height_km)  # Gravity goes as its square.
        per_km = -nearness / self.scale_height_km
        refractivity = self.refractivity * np.exp(per_km * height_km)
        return Sample(refractivity, per_km * nearness * refractivity)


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
        return cls(
            lower.top_km, upper.bottom_km, (cubic / width_km, square / width_km, first, start)
        )


def scale_height_km(weather: Weather) -> Floats:
    """Z R T / g: that of dry air in this weather, with the compressibility of the moist."""
    gravity = formula.local_gravity_m_per_s2(weather.latitude_rad, weather.height_km)
    return (
        GAS_CONSTANT_J_PER_KG_K * weather.compressibility * weather.temperature_k / gravity / 1000
    )


def _lapsing(
    weather: Weather, per_hpa: Property, lapse_k_per_km: float, vapor_k_per_km: float
) -> _Lapsing:
    """Air anchored at the station, whose vapour falls as it would at the second lapse rate."""
    pressure, temperature, vapor = weather[:3]
    lapse_k_per_km = max(lapse_k_per_km, _NO_LAPSE_K_PER_KM)
    g_over_r_k_per_km = temperature / scale_height_km(weather)
    exponent, cooling_per_km = g_over_r_k_per_km / lapse_k_per_km, lapse_k_per_km / temperature
    # If dry air's pressure goes as P and the vapour's as V, moist air has (p + w) P - w V.
    w_hpa = VAPOR_LIGHTNESS * vapor / (_VAPOR_EXPONENT * vapor_k_per_km / g_over_r_k_per_km - 1)
    dry, wet, dipole = per_hpa(weather)
    return _Lapsing(
        bottom_km=0.0,
        top_km=0.0,
        anchor_km=0.0,
        cooling_per_km=cooling_per_km,
        pressure_exponent=exponent,
        easing=exponent / (cooling_per_km * EARTH_RADIUS_KM),
        vapor_lapse_ratio=vapor_k_per_km / lapse_k_per_km,
        dry=dry * (pressure + w_hpa),
        wet=wet * vapor - dry * (vapor + w_hpa),
        dipole=dipole * vapor,
    )


def above(
    weather: Weather, per_hpa: Property, lapse_k_per_km: float, tropopause_km: float
) -> Profile:
    """The air from the station up."""
    troposphere = _lapsing(weather, per_hpa, lapse_k_per_km, LAPSE_K_PER_KM)
    deepest_km = (1 - _COLDEST_K / weather.temperature_k) / troposphere.cooling_per_km
    depth_km = clip(tropopause_km - weather.height_km, 0, deepest_km)
    radius_km = formula.earth_radius_km(weather.latitude_rad, weather.height_km)
    refractivity = troposphere.at(depth_km).refractivity

    # The scale height at the tropopause, where the air is colder, drier and weighs less.
    change = -troposphere.cooling_per_km * depth_km
    drying = _VAPOR_EXPONENT * np.log1p(troposphere.vapor_lapse_ratio * change)
    drying = drying - troposphere.pressure_exponent * np.log1p(change)
    water_fraction = weather.vapor_hpa / weather.pressure_hpa * np.exp(drying)
    scale_km = (1 + change) / (troposphere.cooling_per_km * troposphere.pressure_exponent)
    scale_km = scale_km * (1 + depth_km / radius_km) ** 2 / (1 - VAPOR_LIGHTNESS * water_fraction)
    top_km = depth_km + TOP_IN_SCALE_HEIGHTS * scale_km
    stratosphere = _Stratosphere(depth_km, top_km, radius_km + depth_km, refractivity, scale_km)
    at_station = troposphere.dry + troposphere.wet + troposphere.dipole
    return Profile(radius_km, at_station, (troposphere._replace(top_km=depth_km), stratosphere))


def below(
    weather: Weather, per_hpa: Property, lapse_k_per_km: float, tropopause_km: float
) -> tuple[Layer, ...]:
    """The air from sea level to the station."""
    height_km = weather.height_km
    sea_km = -height_km * (height_km > _SEA_LEVEL_SLACK_KM)
    troposphere = _lapsing(weather, per_hpa, lapse_k_per_km, LAPSE_K_PER_KM)._replace(
        bottom_km=sea_km
    )
    is_high = height_km > tropopause_km + _SEA_LEVEL_SLACK_KM
    if not np.count_nonzero(is_high):
        return (troposphere,)

    # Down to the tropopause the temperature is constant, and so is the vapour pressure.
    corner_km = is_high * (tropopause_km - height_km)
    isothermal = _lapsing(weather, per_hpa, 0.0, 0.0)
    # Air is less ideal down there. That adds to its weight, and again to its density.
    pressure, temperature = weather.pressure_hpa, weather.temperature_k
    fall = np.maximum(-corner_km, _SEA_LEVEL_SLACK_KM) / scale_height_km(weather)
    corner_hpa = np.minimum(pressure * np.exp(fall), np.maximum(pressure, STANDARD_PRESSURE_HPA))
    packing = compressibility(pressure, temperature) / compressibility(corner_hpa, temperature)
    isothermal = isothermal._replace(
        pressure_exponent=isothermal.pressure_exponent * (1 + 2 * np.log(packing) / fall)
    )
    dry_gain = isothermal.at(corner_km).refractivity - isothermal.at(0.0).refractivity
    weight = (packing / (1 + corner_km / EARTH_RADIUS_KM) ** 2) ** is_high
    troposphere = troposphere._replace(
        anchor_km=corner_km,
        pressure_exponent=troposphere.pressure_exponent * weight,
        dry=troposphere.dry + dry_gain,
    )

    # Just under a sharp tropopause, rays would cross and make a mirage. That takes the
    # longer to round off, the farther away it is and the more their curvature jumps there.
    gradients = (layer.at(corner_km).gradient_per_km for layer in (troposphere, isothermal))
    jump = np.subtract(*gradients) * EARTH_RADIUS_KM
    half_km = np.minimum(-corner_km * clip(40 * jump**2, 1e-3, 1), corner_km - sea_km)
    lower = troposphere._replace(top_km=corner_km - half_km)
    upper = isothermal._replace(bottom_km=corner_km + half_km)
    return lower, _Cubic.between(lower, upper), upper


def down_to(below: tuple[Layer, ...], rise_km: Floats) -> tuple[Layer, ...]:
    """The same air, continued to a surface that may lie below sea level."""
    lowest, *higher = below
    assert isinstance(lowest, _Lapsing)
    return lowest._replace(bottom_km=np.minimum(rise_km, lowest.bottom_km)), *higher


def under_the_sea(below: tuple[Layer, ...]) -> tuple[Layer, ...]:
    """The same air, over a deep layer with the gradient of sea level. That makes no mirage."""
    sea_km = below[0].bottom_km
    refractivity, gradient = below[0].at(sea_km)
    line = 0.0, 0.0, gradient, refractivity - gradient * _UNDER_THE_SEA_KM
    return _Cubic(sea_km - _UNDER_THE_SEA_KM, sea_km, line), *below

"""The model profile: the paper's hydrostatic troposphere, and isothermal air above it.

"The model air" in docs/derivations.rst derives ``easing``, ``per_change`` and ``drying``.
"""

from typing import NamedTuple

import numpy as np

from ..air import moist
from ..air.moist import EARTH_RADIUS_KM, LAPSE_K_PER_KM, VAPOR_LIGHTNESS, Weather
from ..air.refractivity import Property
from ..equations import formula
from ..numerics import Floats, clip
from .profile import Profile, Sample

#: The air above this many scale heights holds 1e-7 of the stratosphere's refraction.
TOP_IN_SCALE_HEIGHTS = 16.3
# The troposphere ends early where it would grow colder. The default one never does.
_COLDEST_K = 100.0
# Vapour pressure goes as this power of the temperature at 6.5 K/km. That of saturated air does so
# near 17 °C (see moist.saturation_hpa), so the relative humidity changes little with height.
_VAPOR_EXPONENT = 18.36
_NO_LAPSE_K_PER_KM = 1e-12  # stands for zero, at which the exponent would be infinite


class Lapsing(NamedTuple):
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
        change = (self.anchor_km - rise_km) * self.cooling_per_km  # of T, over the anchor's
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
        water = self.wet * vapor

        # d(refractivity)/d(change). Each part gives its local exponent, over 1 + change.
        per_change = dry_exponent * dry + vapor_exponent * water
        if np.count_nonzero(self.dipole):
            dipole = self.dipole * coldness * vapor
            water = water + dipole
            per_change += (vapor_exponent - 1) * dipole
        per_change *= coldness
        per_change += self.easing * log_warmth * dry  # The dry exponent itself changes too.
        return Sample(dry + water, per_change * -self.cooling_per_km)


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


def scale_height_km(weather: Weather) -> Floats:
    """Z R T / g: that of dry air in this weather, with the compressibility of the moist."""
    gravity = formula.local_gravity_m_per_s2(weather.latitude_rad, weather.height_km)
    gas_constant = moist.GAS_CONSTANT_J_PER_KG_K * weather.compressibility
    return gas_constant * weather.temperature_k / gravity / 1000


def lapsing(weather: Weather, per_hpa: Property, lapse_k_per_km: float) -> Lapsing:
    """Air anchored at the station, whose vapour falls as it would at the usual lapse rate."""
    pressure = weather.pressure_hpa
    temperature = weather.temperature_k
    vapor = weather.vapor_hpa
    if abs(lapse_k_per_km) < _NO_LAPSE_K_PER_KM:
        lapse_k_per_km = _NO_LAPSE_K_PER_KM
    g_over_r_k_per_km = temperature / scale_height_km(weather)
    exponent = g_over_r_k_per_km / lapse_k_per_km
    cooling_per_km = lapse_k_per_km / temperature
    # If dry air's pressure goes as P and the vapour's as V, moist air has (p + w) P - w V.
    w_hpa = VAPOR_LIGHTNESS * vapor / (_VAPOR_EXPONENT * LAPSE_K_PER_KM / g_over_r_k_per_km - 1)
    dry, wet, dipole = per_hpa(weather)
    return Lapsing(
        bottom_km=0.0,
        top_km=0.0,
        anchor_km=0.0,
        cooling_per_km=cooling_per_km,
        pressure_exponent=exponent,
        easing=exponent / (cooling_per_km * EARTH_RADIUS_KM),
        vapor_lapse_ratio=LAPSE_K_PER_KM / lapse_k_per_km,
        dry=dry * (pressure + w_hpa),
        wet=wet * vapor - dry * (vapor + w_hpa),
        dipole=dipole * vapor,
    )


def above(
    weather: Weather, per_hpa: Property, lapse_k_per_km: float, tropopause_km: float
) -> Profile:
    """The air from the station up."""
    troposphere = lapsing(weather, per_hpa, lapse_k_per_km)
    deepest_km = (1 - _COLDEST_K / weather.temperature_k) / troposphere.cooling_per_km
    depth_km = clip(tropopause_km - weather.height_km, 0, deepest_km)
    radius_km = formula.earth_radius_km(weather.latitude_rad, weather.height_km)
    refractivity = troposphere.at(depth_km).refractivity

    # The scale height at the tropopause, where the air is colder, drier and weighs less.
    change = -troposphere.cooling_per_km * depth_km
    vapor_log_ratio = _VAPOR_EXPONENT * np.log1p(troposphere.vapor_lapse_ratio * change)
    pressure_log_ratio = troposphere.pressure_exponent * np.log1p(change)
    drying = vapor_log_ratio - pressure_log_ratio  # the change of ln(e/p) from the station
    water_fraction = weather.vapor_hpa / weather.pressure_hpa * np.exp(drying)
    scale_km = (1 + change) / (troposphere.cooling_per_km * troposphere.pressure_exponent)
    scale_km = scale_km * (1 + depth_km / radius_km) ** 2 / (1 - VAPOR_LIGHTNESS * water_fraction)
    top_km = depth_km + TOP_IN_SCALE_HEIGHTS * scale_km
    stratosphere = _Stratosphere(depth_km, top_km, radius_km + depth_km, refractivity, scale_km)
    at_station = troposphere.dry + troposphere.wet + troposphere.dipole
    return Profile(radius_km, at_station, (troposphere._replace(top_km=depth_km), stratosphere))

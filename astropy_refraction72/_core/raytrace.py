"""The refraction integral through the paper's model atmosphere.

Along a ray, n r sin z is constant, and the refraction is the integral of -tan z dn/n.
Heights here are a ``rise`` above the station, in km.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import formula
from .air import (
    GAS_CONSTANT_J_PER_KG_K,
    LAPSE_K_PER_KM,
    TROPOPAUSE_KM,
    Weather,
    compressibility,
    refractivity_per_hpa,
)
from .numerics import RIGHT_ANGLE_RAD, Array, Floats, gauss_legendre, take

LOWEST_ALT_RAD = math.radians(-3)

_VAPOR_EXPONENT = 18.36  # Vapour pressure goes as this power of the temperature.
_VAPOR_LIGHTNESS = 1 - 18.015 / 28.965  # from the molar masses of water and dry air
_THINNEST_TROPOSPHERE_KM = 1e-4  # keeps the nodes apart for a station above 11 km
_SEA_LEVEL_SLACK_KM = 1e-6  # A height of zero comes back from x, y, z with rounding.
_TOP_IN_SCALE_HEIGHTS = 16  # The air above holds 1e-7 of the stratosphere's refraction.
# These nodes are within 0.001" of the converged integral in ordinary weather.
_TROPOSPHERE_RULE = gauss_legendre(14)
_STRATOSPHERE_RULE = gauss_legendre(10)
_TURNING_TOLERANCE_KM = 1e-11
_TURNING_MAX_STEPS = 50
#: A level ray that curves this much, the Earth's curve being 1, counts as trapped.
TRAPPING_CURVATURE = 0.95

_Layer = Callable[[Floats], tuple[Floats, Floats]]


class Profile(NamedTuple):
    """Refractivity against height: hydrostatic, 6.5 K/km, then isothermal."""

    radius_km: Floats
    sea_level_km: Floats  # as a rise; never above the station
    tropopause_km: Floats  # as a rise
    scale_height_km: Floats  # of the stratosphere
    cooling_per_km: Floats  # the lapse rate over the station's temperature
    dry_exponent: Floats
    # The parts of n - 1 at the station, each going as its own power of the temperature.
    dry: Floats
    wet: Floats
    dipole: Floats

    def troposphere(self, rise_km: Floats) -> tuple[Floats, Floats]:
        """n - 1 and its change per km."""
        temperature_ratio = 1 - self.cooling_per_km * rise_km
        log_ratio = np.log(temperature_ratio)
        dry = self.dry * np.exp(self.dry_exponent * log_ratio)
        vapor_density = np.exp((_VAPOR_EXPONENT - 1) * log_ratio)
        dipole = self.dipole / temperature_ratio * vapor_density
        moist = self.wet * vapor_density + dipole
        per_log_ratio = self.dry_exponent * dry + (_VAPOR_EXPONENT - 1) * moist - dipole
        return dry + moist, -self.cooling_per_km / temperature_ratio * per_log_ratio

    def stratosphere(self, rise_km: Floats) -> tuple[Floats, Floats]:
        """n - 1 and its change per km. The mix of gases stays that of the tropopause."""
        at_tropopause, _ = self.troposphere(self.tropopause_km)
        per_km = -1 / self.scale_height_km
        refractivity = at_tropopause * np.exp(per_km * (rise_km - self.tropopause_km))
        return refractivity, per_km * refractivity

    def curvature(self, rise_km: Floats) -> Floats:
        """The curvature of a level ray in the troposphere, over that of the Earth."""
        refractivity, gradient = self.troposphere(rise_km)
        return -(self.radius_km + rise_km) * gradient / (1 + refractivity)


def model_atmosphere(weather: Weather) -> Profile:
    """The profile that has this weather at the station."""
    pressure, temperature, vapor, _, latitude, height = weather
    # The same compressibility as in the refractivity, so that the air overhead weighs p.
    gas_constant = GAS_CONSTANT_J_PER_KG_K * compressibility(
        pressure, temperature, vapor / pressure
    )
    g_over_r_k_per_km = 1000 * formula.gravity_m_per_s2(latitude, height) / gas_constant
    exponent = g_over_r_k_per_km / LAPSE_K_PER_KM
    # With x = T/T1, moist hydrostatic air has p = (p1 + w) x**exponent - w x**18.36.
    w_hpa = _VAPOR_LIGHTNESS * vapor * exponent / (_VAPOR_EXPONENT - exponent)
    dry, wet, dipole = refractivity_per_hpa(weather)
    tropopause_km = np.maximum(TROPOPAUSE_KM - height, _THINNEST_TROPOSPHERE_KM)
    return Profile(
        radius_km=formula.earth_radius_km(latitude, height),
        sea_level_km=-height * (height > _SEA_LEVEL_SLACK_KM),
        tropopause_km=tropopause_km,
        scale_height_km=(temperature - LAPSE_K_PER_KM * tropopause_km) / g_over_r_k_per_km,
        cooling_per_km=LAPSE_K_PER_KM / temperature,
        dry_exponent=exponent - 1,
        dry=dry * (pressure + w_hpa),
        wet=wet * vapor - dry * (vapor + w_hpa),
        dipole=dipole * vapor,
    )


class _Ray:
    """A ray that leaves the troposphere's level ``start_km`` at the altitude ``alt``."""

    def __init__(self, profile: Profile, start_km: Floats, alt: Floats) -> None:
        self.profile = profile
        self.start_km = start_km
        self.start_refractivity, _ = profile.troposphere(start_km)
        self.start_radius_km = profile.radius_km + start_km
        self.start_nr_km = (1 + self.start_refractivity) * self.start_radius_km
        self.invariant_km = self.start_nr_km * np.sin(RIGHT_ANGLE_RAD - alt)
        self.start_gap_km = 2 * self.start_nr_km * np.sin(alt / 2) ** 2

    def gap_km(self, rise_km: Floats, refractivity: Floats) -> Floats:
        """n r less the invariant, without cancellation. It is zero where the ray is level."""
        return (
            self.start_gap_km
            + (rise_km - self.start_km) * (1 + refractivity)
            + (refractivity - self.start_refractivity) * self.start_radius_km
        )

    def gap_and_slope(self, layer: _Layer, rise_km: Floats) -> tuple[Floats, Floats]:
        """The gap and its change with height."""
        refractivity, gradient = layer(rise_km)
        slope = 1 + refractivity + (self.profile.radius_km + rise_km) * gradient
        return self.gap_km(rise_km, refractivity), slope

    def bending_in(
        self, layer: _Layer, bottom_km: Floats, top_km: Floats, rule: tuple[Array, Array]
    ) -> Floats:
        """The integral across one layer.

        tan z grows as 1/sqrt(gap) where the ray is level. Integrating over u, the root
        of the gap's tangent line, removes that pole and needs no search for the nodes.
        """
        nodes, weights = rule
        bottom_gap, slope = self.gap_and_slope(layer, bottom_km)
        bottom_u = np.sqrt(bottom_gap)
        span_u = np.sqrt(bottom_gap + slope * (top_km - bottom_km)) - bottom_u
        step_u = span_u * nodes
        u = bottom_u + step_u
        rise_km = bottom_km + step_u * (u + bottom_u) / slope
        refractivity, gradient = layer(rise_km)
        gap = self.gap_km(rise_km, refractivity)
        tan_zen = self.invariant_km / np.sqrt(gap * (gap + 2 * self.invariant_km))
        return -2 * span_u / slope * (weights @ (tan_zen * gradient / (1 + refractivity) * u))

    def bending(self) -> Floats:
        """The refraction of a rising ray, from its start to space."""
        profile = self.profile
        top_km = profile.tropopause_km + _TOP_IN_SCALE_HEIGHTS * profile.scale_height_km
        return self.bending_in(
            profile.troposphere, self.start_km, profile.tropopause_km, _TROPOSPHERE_RULE
        ) + self.bending_in(profile.stratosphere, profile.tropopause_km, top_km, _STRATOSPHERE_RULE)


def turning_point_km(profile: Profile, alt: Floats) -> Floats:
    """Where a ray seen below the horizontal is level; sea level if it gets that far."""
    ray = _Ray(profile, 0.0, alt)
    rise_km = 0.0
    for _ in range(_TURNING_MAX_STEPS):
        gap, slope = ray.gap_and_slope(profile.troposphere, rise_km)
        # Newton's method. In air that traps the ray it runs on down, to be refused.
        step_km = gap / np.maximum(slope, 1 - TRAPPING_CURVATURE)
        last_km, rise_km = rise_km, np.maximum(rise_km - step_km, profile.sea_level_km)
        if np.all(np.abs(rise_km - last_km) < _TURNING_TOLERANCE_KM):
            break
    return rise_km


def edge_alt(profile: Profile) -> Floats:
    """The observed altitude of the lowest traced ray: it grazes sea level, or is at -3°."""
    level = _Ray(profile, 0.0, 0.0)
    gap, _ = level.gap_and_slope(profile.troposphere, turning_point_km(profile, LOWEST_ALT_RAD))
    return -2 * np.arcsin(np.sqrt(np.abs(gap) / (2 * level.start_nr_km)))


def refraction(profile: Profile, alt: Array) -> Array:
    """Refraction at observed altitudes (1-D) from the edge upward."""
    total: Array = _Ray(profile, 0.0, np.abs(alt)).bending()
    dipping = np.flatnonzero(alt < 0)
    if dipping.size:
        # The rays seen at -alt and, looking the other way, at +alt are two parts of one
        # ray, which is symmetric about its turning point.
        profile = take(profile, dipping)
        half = _Ray(profile, turning_point_km(profile, alt[dipping]), 0.0).bending()
        total[dipping] = 2 * half - total[dipping]
    return total

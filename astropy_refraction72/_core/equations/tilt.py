"""The tilt of the air's layers, and the error that it causes: equations 39 to 44a.

``gradient_k_per_km`` is dT/ds in the direction of view.
"""

import numpy as np

from ..air.moist import G_OVER_R_K_PER_KM, LAPSE_K_PER_KM
from ..numerics import ARCSEC_RAD, Floats, gauss_legendre
from . import formula
from .formula import AVERAGE_TROPOPAUSE_K, AVERAGE_TROPOPAUSE_KM

_DENSITY_LAPSE_K_PER_KM = G_OVER_R_K_PER_KM - LAPSE_K_PER_KM  # g/R + beta
_TABLE_V_RADIUS_KM = 6380.0


def ground_tilt_rad(gradient_k_per_km: Floats) -> Floats:
    """The slope of the surfaces of equal density at the ground (eq. 39)."""
    return -gradient_k_per_km / _DENSITY_LAPSE_K_PER_KM


def constant_density_km(temperature_k: Floats) -> Floats:
    """The height above the ground at which those surfaces are level (eq. 40)."""
    return temperature_k / G_OVER_R_K_PER_KM


def troposphere_tilt_rad(
    gradient_k_per_km: Floats, height_km: Floats, temperature_k: Floats
) -> Floats:
    """Their slope at a height above the ground (eq. 41, with T1 - T = -beta h)."""
    return ground_tilt_rad(gradient_k_per_km) * (1 - height_km / constant_density_km(temperature_k))


def stratosphere_tilt_rad(
    gradient_k_per_km: Floats, temperature_k: Floats, tropopause_k: Floats
) -> Floats:
    """Their slope in the stratosphere (eq. 42)."""
    return gradient_k_per_km / LAPSE_K_PER_KM * (1 - tropopause_k / temperature_k)


def error_rad(tan_zen: Floats, gradient_k_per_km: Floats) -> Floats:
    """The refraction that the tilt adds (eq. 43)."""
    return ground_tilt_rad(gradient_k_per_km) * tan_zen**2 * 1e-4


def integrated_error_rad(zen_rad: Floats, gradient_k_per_km: Floats) -> Floats:
    """The same by the integral of Table V, from sea level in the average atmosphere."""

    def level(height_km: Floats) -> tuple[Floats, Floats, Floats]:
        pressure_hpa, temperature_k = formula.average_air(height_km)
        refractivity = formula.refractivity(pressure_hpa, temperature_k, 0.0)
        return refractivity, temperature_k, (1 + refractivity) * (_TABLE_V_RADIUS_KM + height_km)

    _, ground_k, ground_nr_km = level(0.0)

    def sec2_zen(nr_km: Floats) -> Floats:
        return 1 / (1 - (np.sin(zen_rad) * ground_nr_km / nr_km) ** 2)

    top_refractivity, _, top_nr_km = level(AVERAGE_TROPOPAUSE_KM)
    top_tilt = stratosphere_tilt_rad(gradient_k_per_km, ground_k, AVERAGE_TROPOPAUSE_K)
    total = top_refractivity * sec2_zen(top_nr_km) * top_tilt
    nodes, weights = gauss_legendre(12)
    for height_km, step_km in AVERAGE_TROPOPAUSE_KM * np.column_stack([nodes, weights]):
        refractivity, temperature_k, nr_km = level(height_km)
        fall_per_km = refractivity * _DENSITY_LAPSE_K_PER_KM / temperature_k  # -dn/dr
        tilt = troposphere_tilt_rad(gradient_k_per_km, height_km, ground_k)
        k1 = sec2_zen(nr_km) * tilt
        k2 = (sec2_zen(nr_km) - 1) * (tilt - ground_tilt_rad(gradient_k_per_km))
        total = total + fall_per_km * (k1 - k2) * step_km
    return total


def surface_layer_error_rad(zen_rad: Floats, gradient_k_per_km: Floats, depth_km: Floats) -> Floats:
    """The refraction added by a gradient in a shallow layer only (eq. 44a)."""
    return -0.20 * ARCSEC_RAD * depth_km * gradient_k_per_km * (np.tan(zen_rad) ** 2 + 0.5)

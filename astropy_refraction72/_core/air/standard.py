"""The U.S. Standard Atmosphere (1976)."""

import numpy as np

from ..numerics import Floats
from .moist import G_OVER_R_K_PER_KM, STANDARD_PRESSURE_HPA, STANDARD_TEMPERATURE_K, saturation_hpa

_MOST_WATER_FRACTION = 0.02
_STANDARD_CORNERS_KM = (-2, 11, 20, 32, 47, 51)
_STANDARD_CORNERS_K = (301.15, 216.65, 216.65, 228.65, 270.65, 270.65)


def standard_temperature_k(height_km: Floats) -> Floats:
    """Temperature in the standard atmosphere."""
    return np.interp(height_km, _STANDARD_CORNERS_KM, _STANDARD_CORNERS_K)


def corners(lapse_k_per_km: float, tropopause_km: float) -> tuple[Floats, Floats]:
    """Its heights in km and temperatures, from sea level up, with another troposphere."""
    # The warm layers begin at least 1 km above the tropopause, which leaves room to round it off.
    heights_km = np.r_[0, tropopause_km, np.maximum(_STANDARD_CORNERS_KM[2:], tropopause_km + 1)]
    warming_k = np.subtract(_STANDARD_CORNERS_K[1:], _STANDARD_CORNERS_K[1])
    from_sea_k = np.r_[0, warming_k - lapse_k_per_km * tropopause_km]
    return heights_km, STANDARD_TEMPERATURE_K + from_sea_k


def _tabulate_standard_atmosphere() -> tuple[Floats, Floats]:
    """Heights in km, and the fall of log(pressure) from sea level to each."""
    step_km = 0.1
    levels = np.arange(-20, 511)
    middle_k = standard_temperature_k((levels[:-1] + 0.5) * step_km)
    fall = np.cumsum([0, *(G_OVER_R_K_PER_KM * step_km / middle_k)])
    return levels * step_km, fall - fall[levels == 0]


_HEIGHTS_KM, _LOG_PRESSURE_FALL = _tabulate_standard_atmosphere()


def standard_pressure_hpa(height_km: Floats) -> Floats:
    """Pressure in the standard atmosphere, whose own heights are geopotential."""
    return STANDARD_PRESSURE_HPA * np.exp(-np.interp(height_km, _HEIGHTS_KM, _LOG_PRESSURE_FALL))


def standard_height_km(pressure_hpa: Floats) -> Floats:
    """Where the standard atmosphere has this pressure; 51 km for any thinner air."""
    with np.errstate(divide="ignore"):
        fall = np.log(STANDARD_PRESSURE_HPA) - np.log(pressure_hpa)
    return np.interp(fall, _LOG_PRESSURE_FALL, _HEIGHTS_KM)


def altimeter_pressure_hpa(height_km: Floats, setting_hpa: Floats) -> Floats:
    """The pressure at which an altimeter with this setting reads this height."""
    return standard_pressure_hpa(height_km + standard_height_km(setting_hpa))


def standard_humidity(pressure_hpa: Floats, temperature_k: Floats) -> Floats:
    """50 %, or less in thin air. Near 50 km, half saturated would be more vapour than air."""
    most = _MOST_WATER_FRACTION * pressure_hpa / saturation_hpa(pressure_hpa, temperature_k)
    return np.minimum(0.5, most)

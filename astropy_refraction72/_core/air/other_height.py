"""The air some way above or below a place where it was measured."""

import numpy as np

from ..numerics import Floats
from .moist import G_OVER_R_K_PER_KM, saturation_hpa


def moved_pressure_hpa(
    pressure_hpa: Floats, rise_km: Floats, start_k: Floats, end_k: Floats
) -> Floats:
    """The barometric equation for dry air, with the mean of the temperatures at the two ends.

    Against the exact integral for 6.5 K/km, it is 0.01 % off at 2.6 km, and 0.13 % at 6 km. Real
    air differs far more than that.
    """
    mean_k = (start_k + end_k) / 2
    return pressure_hpa * np.exp(-G_OVER_R_K_PER_KM * rise_km / mean_k)


def humidity_at_temperature(
    humidity: Floats, pressure_hpa: Floats, before_k: Floats, after_k: Floats
) -> Floats:
    """The relative humidity of the same vapour at another temperature. Any excess condenses."""
    ratio = saturation_hpa(pressure_hpa, before_k) / saturation_hpa(pressure_hpa, after_k)
    most = np.maximum(humidity, 1)  # A sensor's own 103 % is not the work of this change.
    return np.minimum(humidity * ratio, most)

"""Moist air: its constants, and its state at the station.

Compressibility and saturation follow the CIPM equations, as given by Ciddor (1996).
"""

from typing import NamedTuple

import numpy as np

from ..numerics import Floats

ZERO_CELSIUS_K = 273.15
STANDARD_PRESSURE_HPA = 1013.25
STANDARD_TEMPERATURE_K = 288.15
GAS_CONSTANT_J_PER_KG_K = 287.05  # dry air
#: g/R: the lapse rate at which density would not change with height.
G_OVER_R_K_PER_KM = 1000 * 9.80665 / GAS_CONSTANT_J_PER_KG_K
LAPSE_K_PER_KM = 6.5  # the paper's -beta
TROPOPAUSE_KM = 11.0
EARTH_RADIUS_KM = 6371.0  # the mean, for small terms
RADIO_ABOVE_UM = 100.0  # where ERFA switches too
VAPOR_LIGHTNESS = 1 - 18.015 / 28.965  # from the molar masses of water and dry air


class Weather(NamedTuple):
    """Everything that a model needs to know about the station.

    The names of the fields are keys in an Atmosphere's pickle, so do not rename or remove one.
    """

    pressure_hpa: Floats
    temperature_k: Floats
    vapor_hpa: Floats
    wavelength_um: Floats
    latitude_rad: Floats
    height_km: Floats

    @property
    def is_radio(self) -> Floats:
        """Whether the radio refractivity applies."""
        return self.wavelength_um > RADIO_ABOVE_UM

    @property
    def compressibility(self) -> Floats:
        """Z of this air, with its water."""
        water_fraction = self.vapor_hpa / self.pressure_hpa
        return compressibility(self.pressure_hpa, self.temperature_k, water_fraction)


def saturation_hpa(pressure_hpa: Floats, temperature_k: Floats) -> Floats:
    """Vapour pressure of saturated air, over water even in frost, as stations report."""
    celsius = temperature_k - ZERO_CELSIUS_K
    enhancement = 1.00062 + 3.14e-6 * pressure_hpa + 5.6e-7 * celsius**2
    log_pa = (
        (1.2378847e-5 * temperature_k - 1.9121316e-2) * temperature_k
        + 33.93711047
        - 6343.1645 / temperature_k
    )
    return enhancement * np.exp(log_pa) / 100


def compressibility(
    pressure_hpa: Floats, temperature_k: Floats, water_fraction: Floats = 0.0
) -> Floats:
    """Z in p = Z rho R T; the paper's C when the air is dry."""
    celsius = temperature_k - ZERO_CELSIUS_K
    pa_per_k = 100 * pressure_hpa / temperature_k
    first = (
        1.58123e-6
        + (-2.9331e-8 + 1.1043e-10 * celsius) * celsius
        + (5.707e-6 - 2.051e-8 * celsius) * water_fraction
        + (1.9898e-4 - 2.376e-6 * celsius) * water_fraction**2
    )
    second = 1.83e-11 - 0.765e-8 * water_fraction**2
    return 1 - pa_per_k * first + pa_per_k**2 * second


STANDARD_COMPRESSIBILITY = compressibility(STANDARD_PRESSURE_HPA, STANDARD_TEMPERATURE_K)

"""The refractivity of moist air, from the ultraviolet to the radio.

Sources: Ciddor (1996) to 1.7 µm, Mathar (2007) to 24 µm, and Rüeger (2002) in the radio.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..numerics import Floats, horner
from . import moist
from .moist import Weather, compressibility

CIDDOR_ENDS_UM = 1.7
# p/(Z T) of Ciddor's two reference gases.
_DRY_HPA_PER_K = (
    moist.STANDARD_PRESSURE_HPA / moist.STANDARD_COMPRESSIBILITY / moist.STANDARD_TEMPERATURE_K
)
_WATER_HPA_PER_K = 13.33 / compressibility(13.33, 293.15, 1.0) / 293.15


class _Window(NamedTuple):
    """1e6 (n - 1) of Ciddor's two gases, in rising powers of 1/wavelength - 1/centre."""

    short_um: float
    long_um: float
    centre_um: float
    dry: tuple[float, ...]
    wet: tuple[float, ...]

    def at(self, wavelength_um: Floats) -> Floats:
        x = 1 / wavelength_um - 1 / self.centre_um
        return 1e-6 * np.array([horner(self.dry[::-1], x), horner(self.wet[::-1], x)])


# Mathar's fit holds only for weather near the ground. At 750 hPa and 290.65 K, with 10 %
# and with 50 % humidity, each of his coefficients is a dry one times the density of the dry
# air plus a wet one times that of the vapour. These solve that pair of equations.
INFRARED_WINDOWS = (
    _Window(CIDDOR_ENDS_UM, 2.5, 2.25,
            (272.981694, 1.35991, 1.75358, -1.6366, 5.01238, -5.1373),
            (2.84058, 0.919713, -11.252, 74.4063, -217.417, 227.186)),
    _Window(2.8, 4.2, 3.4,
            (272.792512, 1.66544, 36.3107, -972.445, -22861.3, 457091),
            (2.81052, 1.53831, -9.72548, -225.488, 3861.68, 120523)),
    _Window(4.35, 5.3, 4.8,
            (272.797061, 2.60814, 46.9931, -9287.52, 161493, 4.11966e7),
            (2.59753, 5.56657, -11.9785, -920.214, -590434, 2.45702e7)),
    _Window(7.5, 14.1, 10.1,
            (272.724191, -0.0383538, 26.2375, -467.251, -65382.1, 1.72344e6),
            (2.05941, 22.8981, -306.836, 4844.57, -59981.3, 2.53256e6)),
    _Window(16.0, 24.0, 20.0,
            (272.863263, -6.58141, 789.814, -37625.2, -4.71159e6, 4.83175e8),
            (-1.56935, 228.809, -17964.2, 1.12579e6, 1.03358e8, -9.88182e9)),
)  # fmt: skip
_WINDOW_ENDS_UM = np.ravel([window[:2] for window in INFRARED_WINDOWS])
_AT_WINDOW_ENDS = np.hstack([window.at(np.array(window[:2])) for window in INFRARED_WINDOWS])


def _mathar(wavelength_um: Floats) -> Floats:
    """Both gases. Straight lines bridge the opaque ranges, and a constant follows the last."""
    gases = np.array([np.interp(wavelength_um, _WINDOW_ENDS_UM, gas) for gas in _AT_WINDOW_ENDS])
    for window in INFRARED_WINDOWS:
        inside = (window.short_um < wavelength_um) & (wavelength_um < window.long_um)
        if np.count_nonzero(inside):
            gases = np.where(inside, window.at(wavelength_um), gases)
    return gases


def dry_and_wet(wavelength_um: Floats) -> tuple[Floats, Floats]:
    """n - 1 of Ciddor's two gases, short of the radio.

    They are dry air at 15 °C and 1013.25 hPa with 450 ppm of CO2, and pure water vapour
    at 20 °C and 13.33 hPa.
    """
    s = np.minimum(wavelength_um, CIDDOR_ENDS_UM) ** -2.0
    dry = 1e-8 * (5792105 / (238.0185 - s) + 167917 / (57.362 - s))
    wet = 1.022e-8 * (295.235 + s * (2.6422 + s * (-0.032380 + s * 0.004028)))
    if not np.count_nonzero(wavelength_um > CIDDOR_ENDS_UM):
        return dry, wet
    # Only Mathar's change from the joint is taken, so there is no step.
    far_dry, far_wet = _mathar(wavelength_um)
    joint_dry, joint_wet = _AT_WINDOW_ENDS[:, 0]
    return dry + (far_dry - joint_dry), wet + (far_wet - joint_wet)


class PerHpa(NamedTuple):
    """A property of air as dry (p - e) + (wet + dipole) e.

    The first two go as 1/T. The last, water's permanent dipole, goes as 1/T² and
    acts only in the radio.
    """

    dry: Floats
    wet: Floats
    dipole: Floats

    def total(self, pressure_hpa: Floats, vapor_hpa: Floats) -> Floats:
        """The property itself."""
        return self.dry * (pressure_hpa - vapor_hpa) + (self.wet + self.dipole) * vapor_hpa


#: What a profile is to hold: `refractivity_per_hpa`, or `density_per_hpa` for air mass.
Property: TypeAlias = Callable[[Weather], PerHpa]


def refractivity_per_hpa(weather: Weather) -> PerHpa:
    """The parts of n - 1."""
    dry, wet = dry_and_wet(weather.wavelength_um)
    z = weather.compressibility
    temperature = weather.temperature_k
    is_radio = weather.is_radio
    return PerHpa(
        np.where(is_radio, 77.6890e-6, dry / _DRY_HPA_PER_K / z) / temperature,
        np.where(is_radio, 71.2952e-6, wet / _WATER_HPA_PER_K / z) / temperature,
        is_radio * 0.375463 / temperature**2,
    )


def density_per_hpa(weather: Weather) -> PerHpa:
    """The parts of the density, in kg/m³."""
    dry = 100 / (moist.GAS_CONSTANT_J_PER_KG_K * weather.compressibility * weather.temperature_k)
    return PerHpa(dry, dry * (1 - moist.VAPOR_LIGHTNESS), 0.0)


def refractivity_of(weather: Weather) -> Floats:
    """n - 1 at the station."""
    return refractivity_per_hpa(weather).total(weather.pressure_hpa, weather.vapor_hpa)

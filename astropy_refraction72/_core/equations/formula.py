"""The paper's refraction formula and its ingredients: equations 30a to 38."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..air import moist
from ..air.moist import G_OVER_R_K_PER_KM, LAPSE_K_PER_KM, TROPOPAUSE_KM, Weather
from ..air.refractivity import CIDDOR_ENDS_UM, dry_and_wet, refractivity_of
from ..numerics import ARCSEC_RAD, RIGHT_ANGLE_RAD, Floats, clip, horner

MAX_ZEN_RAD = math.radians(80)  # The series is good to here, and then diverges.
_EDLEN_RANGE_UM = (0.405, 0.705)  # eq. 33
_PRESSURE_EXPONENT = 5.26  # below eq. 31a

# The average atmosphere behind Tables III and V, which the paper does not print.
# The height and temperature follow from Table V; the pressure is fitted to Table III.
AVERAGE_TROPOPAUSE_KM = 10.4
AVERAGE_TROPOPAUSE_K = 217.5
_AVERAGE_TROPOPAUSE_HPA = 245.6

_OSTHOFF_WAVELENGTHS_NM = (560, 563, 566, 569, 574, 582, 591, 603, 617, 633, 650)


class Series(NamedTuple):
    """Refraction in radians as an odd polynomial in the tangent of the observed zen."""

    tan9: Floats
    tan7: Floats
    tan5: Floats
    tan3: Floats
    tan1: Floats

    def at_observed(self, alt: Floats, tan: Callable[[Floats], Floats] = np.tan) -> Floats:
        """Refraction at an observed altitude."""
        t = tan(RIGHT_ANGLE_RAD - alt)
        return t * horner(self, t * t)

    def at_apparent(self, alt: Floats, tan: Callable[[Floats], Floats] = np.tan) -> Floats:
        """Refraction at an apparent altitude."""
        derivative = (9 * self.tan9, 7 * self.tan7, 5 * self.tan5, 3 * self.tan3, self.tan1)
        zen = RIGHT_ANGLE_RAD - alt
        refraction = 0.0
        # In the densest accepted air at 80°, Newton's steps leave 0.3" and then 5e-8".
        for _ in range(2):
            t = tan(zen - refraction)
            t2 = t * t
            slope = 1 + horner(derivative, t2) * (1 + t2)
            refraction += (t * horner(self, t2) - refraction) / slope
        return refraction


def _real_gas_factor(pressure_hpa: Floats, temperature_k: Floats) -> Floats:
    """(C0/C)(1 + 0.00001315 p/T), of eq. 32 and of the local modification."""
    ratio = moist.STANDARD_COMPRESSIBILITY / moist.compressibility(pressure_hpa, temperature_k)
    return ratio * (1 + 0.00001315 * pressure_hpa / temperature_k)


def refractivity(pressure_hpa: Floats, temperature_k: Floats, vapor_hpa: Floats) -> Floats:
    """n - 1 at 0.574 µm (eq. 32)."""
    dry = 78.8828e-6 * pressure_hpa * _real_gas_factor(pressure_hpa, temperature_k)
    return (dry - 12.28e-6 * vapor_hpa) / temperature_k


def _dispersion(wavelength_um: Floats) -> Floats:
    """The dispersion of eqs. 33 and 38, continued beyond their range by that of dry air."""
    inside_um = clip(wavelength_um, *_EDLEN_RANGE_UM)
    continuation = 1.0
    if np.count_nonzero(inside_um != wavelength_um):
        continuation = dry_and_wet(wavelength_um)[0] / dry_and_wet(inside_um)[0]
    return continuation / (173.3 - inside_um**-2.0)


def standard_refractivity(wavelength_um: Floats) -> Floats:
    """n - 1 of dry air at 15 °C and 760 torr (eq. 33)."""
    return 47230.0e-6 * _dispersion(wavelength_um)


def color_factor(wavelength_um: Floats) -> Floats:
    """Refraction at this wavelength over that at 0.574 µm (eq. 38)."""
    return 170.2649 * _dispersion(wavelength_um)


def _moist_color_factor(weather: Weather) -> Floats:
    """Eq. 38, continued into the infrared by the refractivity of this air, water and all."""
    if not np.count_nonzero(weather.wavelength_um > CIDDOR_ENDS_UM):
        return color_factor(weather.wavelength_um)
    joint = weather._replace(wavelength_um=np.minimum(weather.wavelength_um, CIDDOR_ENDS_UM))
    return color_factor(joint.wavelength_um) * (refractivity_of(weather) / refractivity_of(joint))


def osthoff_wavelength_nm(color: Floats) -> Floats:
    """The effective wavelength of Osthoff's colours 0 (white) to 10 (red) (Table IV)."""
    return np.interp(color, range(len(_OSTHOFF_WAVELENGTHS_NM)), _OSTHOFF_WAVELENGTHS_NM)


def _tropopause(
    temperature_k: Floats, height_km: Floats, tropopause_km: Floats
) -> tuple[Floats, Floats]:
    """p0/p1 and T0 (below eq. 31a). A station above the tropopause is its own."""
    top_k = temperature_k - LAPSE_K_PER_KM * np.maximum(tropopause_km - height_km, 0)
    return (top_k / temperature_k) ** _PRESSURE_EXPONENT, top_k


def average_air(height_km: Floats) -> tuple[Floats, Floats]:
    """Pressure in hPa and temperature in K of the paper's average atmosphere."""
    depth_km = AVERAGE_TROPOPAUSE_KM - height_km
    temperature_k = AVERAGE_TROPOPAUSE_K + LAPSE_K_PER_KM * np.maximum(depth_km, 0)
    troposphere = (temperature_k / AVERAGE_TROPOPAUSE_K) ** _PRESSURE_EXPONENT
    stratosphere = np.exp(np.minimum(depth_km, 0) * G_OVER_R_K_PER_KM / AVERAGE_TROPOPAUSE_K)
    return _AVERAGE_TROPOPAUSE_HPA * troposphere * stratosphere, temperature_k


def centroid_height_km(height_km: Floats, temperature_k: Floats, tropopause_km: Floats) -> Floats:
    """Height above sea level of the centre of gravity of the air overhead (eq. 34)."""
    pressure_ratio, top_k = _tropopause(temperature_k, height_km, tropopause_km)
    stratosphere_k = LAPSE_K_PER_KM / G_OVER_R_K_PER_KM * pressure_ratio * top_k
    return height_km + (temperature_k + stratosphere_k) / (G_OVER_R_K_PER_KM + LAPSE_K_PER_KM)


def gravity_m_per_s2(latitude_rad: Floats, height_km: Floats) -> Floats:
    """Gravity at the centroid of the air above a station (eq. 35)."""
    return 9.784 * (1 - 0.0026 * np.cos(2 * latitude_rad) - 0.00028 * height_km)


def local_gravity_m_per_s2(latitude_rad: Floats, height_km: Floats) -> Floats:
    """Gravity at a height, as an inverse square.

    9.8062 is the normal gravity at 45° in the Geodetic Reference System 1980. The term in latitude
    is that of the formula before eq. 35, where the paper has 9.807.
    """
    weakening = (1 + height_km / moist.EARTH_RADIUS_KM) ** 2
    return 9.8062 * (1 - 0.0026 * np.cos(2 * latitude_rad)) / weakening


def earth_radius_km(latitude_rad: Floats, height_km: Floats) -> Floats:
    """Mean radius of curvature of the level surface through a station (eq. 36)."""
    return 6378 * (1 - 0.0034 * np.cos(2 * latitude_rad) + 0.00016 * height_km)


def _delta(p1: Floats, t1: Floats, height_km: Floats, tropopause_km: float) -> Series:
    """The correction term (eq. 31a) for station pressure p1 in hPa and temperature t1 in K.

    The scanned paper garbles three exponents. These reproduce its Table III.
    """
    pressure_ratio, t0 = _tropopause(t1, height_km, tropopause_km)
    p0 = p1 * pressure_ratio
    delta1 = 0.000288e-6 * ARCSEC_RAD * (p1 * t1 + 0.190 * p0 * t0)
    delta2 = 0.013e-6 * ARCSEC_RAD * p1**2 / t1
    delta3 = 0.014e-12 * ARCSEC_RAD * (p1 * t1**2 + 0.64 * p0 * t0**2)
    delta4 = 0.0003e-15 * ARCSEC_RAD * (p1 * t1**3 + 2 * p0 * t0**3)
    return Series(tan9=delta4, tan7=-delta3, tan5=3 * delta1 - delta2, tan3=5 * delta1, tan1=0.0)


def table_iii(height_km: Floats) -> Series:
    """The correction term of Table III: eq. 31a in the average atmosphere."""
    return _delta(*average_air(height_km), height_km, AVERAGE_TROPOPAUSE_KM)


def _equation_30a(
    weather: Weather, first_arcsec: Floats, second_arcsec: Floats, delta: Series
) -> Series:
    """Eq. 30a, sorted by powers of tan z, and corrected for colour (eq. 37)."""
    density = (weather.pressure_hpa - 0.156 * weather.vapor_hpa) / weather.temperature_k
    first = first_arcsec * ARCSEC_RAD * density
    second = second_arcsec * ARCSEC_RAD * weather.pressure_hpa / 1000
    standard = delta._replace(
        tan3=delta.tan3 + 0.0000394 * density * first - second, tan1=first - second
    )
    factor = _moist_color_factor(weather)
    return Series(*(factor * coefficient for coefficient in standard))


def standard_series(weather: Weather) -> Series:
    """The paper's "Standard Formula", as printed."""
    return _equation_30a(weather, 16.271, 0.0749, table_iii(weather.height_km))


def local_series(weather: Weather) -> Series:
    """The paper's "Local Modification of the Standard Formula", for the station's air."""
    pressure, temperature, _, _, latitude, height = weather
    return _equation_30a(
        weather,
        16.2707 * _real_gas_factor(pressure, temperature),
        0.07485 * (1 + 0.0060 * np.cos(2 * latitude) + 0.00012 * height),
        _delta(pressure, temperature, height, TROPOPAUSE_KM),
    )

"""The usual weather by latitude and season: the UNB3m model.

Source: Leandro, Santos and Langley (2006), "UNB Neutral Atmosphere Models: Development and
Performance", Proceedings of ION NTM 2006, 564-573.
"""

import numpy as np

from ..numerics import Floats, smooth_step
from .moist import G_OVER_R_K_PER_KM, saturation_hpa
from .standard import standard_humidity, standard_pressure_hpa, standard_temperature_k

_LATITUDES_RAD = np.radians([15, 30, 45, 60, 75])
# At those latitudes and at sea level: the yearly mean, and the amplitude.
_PRESSURE_HPA = (1013.25, 1017.25, 1015.75, 1011.75, 1013.00), (0, -3.75, -2.25, -1.75, -0.50)
_TEMPERATURE_K = (299.65, 294.15, 283.15, 272.15, 263.65), (0, 7.0, 11.0, 15.0, 14.5)
_HUMIDITY_PERCENT = (75.0, 80.0, 76.0, 77.5, 82.5), (0, 0, -1.0, -2.5, 2.5)
_LAPSE_K_PER_KM = (6.30, 6.05, 5.58, 5.39, 4.53), (0, 0.25, 0.32, 0.81, 0.62)
_VAPOR_LAMBDA = (2.77, 3.15, 2.57, 1.81, 1.55), (0, 0.33, 0.46, 0.74, 0.30)
_COLDEST_DAY = 28  # in the north
_YEAR_DAYS = 365.25
_JOINING_KM = (10, 18)  # The table is for the troposphere. Here the standard atmosphere takes over.


def seasonal_weather(
    latitude_rad: Floats, height_km: Floats, day_of_year: Floats
) -> tuple[Floats, Floats, Floats]:
    """The pressure in hPa, the temperature in K, and the relative humidity."""
    winter = np.sign(latitude_rad) * np.cos(2 * np.pi * (day_of_year - _COLDEST_DAY) / _YEAR_DAYS)

    def today(table: tuple[tuple[float, ...], ...]) -> Floats:
        mean, amplitude = (np.interp(np.abs(latitude_rad), _LATITUDES_RAD, row) for row in table)
        return mean - amplitude * winter

    sea_hpa = today(_PRESSURE_HPA)
    sea_k = today(_TEMPERATURE_K)
    lapse = today(_LAPSE_K_PER_KM)
    kelvin = sea_k - lapse * np.minimum(height_km, _JOINING_KM[1])
    thinning = (kelvin / sea_k) ** (G_OVER_R_K_PER_KM / lapse)
    sea_vapor_hpa = today(_HUMIDITY_PERCENT) / 100 * saturation_hpa(sea_hpa, sea_k)
    vapor_hpa = sea_vapor_hpa * thinning ** (today(_VAPOR_LAMBDA) + 1)
    # High up in a cold winter, the table would give more than saturation.
    humidity = np.minimum(vapor_hpa / saturation_hpa(sea_hpa * thinning, kelvin), 1)

    share = smooth_step(height_km, *_JOINING_KM)  # of the standard atmosphere
    standard_hpa = standard_pressure_hpa(height_km)
    standard_k = standard_temperature_k(height_km)
    return (
        (1 - share) * sea_hpa * thinning + share * standard_hpa,
        (1 - share) * kelvin + share * standard_k,
        (1 - share) * humidity + share * standard_humidity(standard_hpa, standard_k),
    )

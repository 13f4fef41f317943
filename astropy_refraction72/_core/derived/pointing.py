"""What a pointing model derives from the refraction: rates, constants and errors."""

from collections.abc import Mapping

import numpy as np

from ..air import moist
from ..air.moist import Weather
from ..arrays.refractor import Refractor
from ..arrays.star_sky import StarSky
from ..equations import tilt
from ..equations.formula import MAX_ZEN_RAD
from ..numerics import RIGHT_ANGLE_RAD, Array, Floats, Rows, clip

# Rounding and truncation both stay near 1e-9 of the rate.
_RATE_STEP_RAD = 2e-7
_RELATIVE_STEP = 1e-4
_PEAK_STEP = 0.01
_EXCHANGES = 2  # A third would lessen the worst error by under 0.1 %.


def rate_factor(refractor: Refractor, observed_alt: Floats) -> Floats:
    """d(observed altitude) / d(apparent altitude)."""
    above = refractor.refraction(observed_alt + _RATE_STEP_RAD, apparent=False)
    below = refractor.refraction(observed_alt - _RATE_STEP_RAD, apparent=False)
    return 1 / (1 - (above - below) / (2 * _RATE_STEP_RAD))


def minimax_coefficients(refractor: Refractor, max_zen: Floats) -> Floats:
    """A and B of A tan z + B tan³ z with the least worst error up to ``max_zen``."""
    return refractor.map(_remez, max_zen, leading_shape=(2,))


def _remez(sky: StarSky, rows: Rows, max_zen: Array) -> Array:
    """Remez's exchange, in x = tan z / tan max_zen.

    R/tan z is convex in tan² z, so the error has two lobes and then peaks at x = 1.
    """
    max_tan = np.tan(max_zen)

    def truth(x: Floats) -> Array:
        return sky.refraction(RIGHT_ANGLE_RAD - np.arctan(x * max_tan), rows, False)

    def level(x1: Floats, x2: Floats, r1: Array, r2: Array) -> tuple[Array, Array]:
        # The errors at x1, x2 and 1 alternate, so those of each neighbouring pair cancel.
        slope_12 = (r1 + r2) / (x1 + x2)
        slope_23 = (r2 + at_end) / (x2 + 1)
        square_12 = x1 * (x1 - x2) + x2 * x2
        square_23 = x2 * (x2 - 1) + 1
        b = (slope_23 - slope_12) / (square_23 - square_12)
        return slope_12 - b * square_12, b

    def to_peak(x: Floats, at_x: Array, a: Array, b: Array) -> Floats:
        """The peak of the parabola through three values of the error around x."""

        def error(y: Floats, refraction: Array) -> Floats:
            return refraction - y * (a + b * y * y)

        left, right = x - _PEAK_STEP, x + _PEAK_STEP
        before = error(left, truth(left))
        here = error(x, at_x)
        after = error(right, truth(right))
        curve = after - 2 * here + before
        return x - _PEAK_STEP / 2 * (after - before) / np.where(curve == 0, np.inf, curve)

    at_end = truth(1.0)
    x1, x2 = 0.31, 0.81  # the peaks where tan**5 rules the error
    for _ in range(_EXCHANGES):
        r1, r2 = truth(x1), truth(x2)
        a, b = level(x1, x2, r1, r2)
        x1 = clip(to_peak(x1, r1, a, b), 0.1, 0.45)
        x2 = clip(to_peak(x2, r2, a, b), 0.55, 0.95)
    a, b = level(x1, x2, truth(x1), truth(x2))
    return np.array([a / max_tan, b / max_tan**3])


def uncertainty(
    refractor: Refractor, observed_alt: Floats, sigma: Mapping[str, Floats], holds_humidity: bool
) -> Floats:
    """The root sum of squares of the first-order effect of each error in ``sigma``.

    Its keys are the public argument names; its values are in the units of `Weather`,
    and K/km. ``holds_humidity`` says that the sensor gave a relative humidity, so that
    an error in the temperature carries into the vapour pressure.
    """
    refraction = refractor.refraction(observed_alt, apparent=False)
    is_vacuum = refractor.weather.pressure_hpa == 0
    variance = 0 * refraction
    for name, size in sigma.items():
        with np.errstate(all="ignore"):  # Rows with no air may hold anything.
            if name == "temperature_gradient":
                effect = _tilt_effect(refractor, observed_alt, refraction, size)
            else:
                nudged, step = _nudge(refractor.weather, name, holds_humidity)
                changed = Refractor(nudged, refractor.options).refraction(observed_alt, False)
                effect = np.divide(changed - refraction, step) * size
        variance = variance + np.where(is_vacuum, 0, effect) ** 2
    return np.sqrt(variance)


def _nudge(weather: Weather, name: str, holds_humidity: bool) -> tuple[Weather, Floats]:
    """The weather with one reading changed by a small step, and that step."""
    # numpy's floats do not raise errors for the values in a row with no air.
    pressure = np.float64(weather.pressure_hpa)
    temperature = np.float64(weather.temperature_k)
    vapor = np.float64(weather.vapor_hpa)
    wavelength = np.float64(weather.wavelength_um)
    saturation = moist.saturation_hpa(pressure, temperature)
    if name == "pressure":
        step = _RELATIVE_STEP * pressure
        return weather._replace(pressure_hpa=pressure + step), step
    if name == "temperature":
        step = _RELATIVE_STEP * temperature / 10  # Saturation is steep in the temperature.
        if holds_humidity:
            vapor = vapor * moist.saturation_hpa(pressure, temperature + step) / saturation
        return weather._replace(temperature_k=temperature + step, vapor_hpa=vapor), step
    if name == "relative_humidity":
        step = _RELATIVE_STEP * pressure / 10
        return weather._replace(vapor_hpa=vapor + step), step / saturation
    # The wavelength steps away from the switch between optical and radio.
    sign: Floats = np.where(weather.is_radio, 1, -1)
    step = _RELATIVE_STEP * wavelength * sign
    return weather._replace(wavelength_um=wavelength + step), step


def _tilt_effect(
    refractor: Refractor, observed_alt: Floats, refraction: Floats, gradient_k_per_km: Floats
) -> Floats:
    """Eq. 43. Past 80°, where tan z has a pole, tan z goes on in step with the refraction."""
    zen = RIGHT_ANGLE_RAD - observed_alt
    at_limit = refractor.refraction(RIGHT_ANGLE_RAD - MAX_ZEN_RAD, apparent=False)
    continued = np.tan(MAX_ZEN_RAD) * refraction / at_limit
    return tilt.error_rad(np.where(zen <= MAX_ZEN_RAD, np.tan(zen), continued), gradient_k_per_km)

"""The error and the warning for a coordinate that one model refracts and another takes over."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import AltAz

from .._core.air.moist import ZERO_CELSIUS_K
from .._core.numerics import ARCSEC_RAD, RIGHT_ANGLE_RAD, Floats
from .._inputs.units import read
from .._inputs.warnings import warn_caller
from .._inputs.weather import CheckedWeather
from .._model import Model, as_model
from .attributes import DEFAULT_WEATHER, Frame, air_of, has_air, stock_class
from .refract import spherical, swap_altaz_hadec
from .setting import hooked_model

_MATTERS_ARCSEC = 1.0  # A smaller difference gets no warning.
MENDS = (
    "To use our model in both frames, pass it to refraction_model.set(...). "
    "For no refraction, give {frame} pressure=0. Do not do that for an offset frame around an "
    "observed direction."
)


def erfa_observed_alt(checked: CheckedWeather, apparent_rad: Floats) -> Floats:
    """What astropy's AltAz gives, by the two ERFA calls that it makes."""
    weather = checked.refractor.weather
    celsius = weather.temperature_k - ZERO_CELSIUS_K
    humidity = checked.relative_humidity()
    a, b = erfa.refco(weather.pressure_hpa, celsius, humidity, weather.wavelength_um)
    at_pole = erfa.apio(0, 0, 0, RIGHT_ANGLE_RAD, 0, 0, 0, a, b)  # Declination is altitude there.
    return RIGHT_ANGLE_RAD - erfa.atioq(0, apparent_rad, at_pole)[1]


def refuse_inherited_air(ours: Frame, stock: Frame) -> None:
    """With the hook off, refuse the step from our frame to astropy's, if the weather is the same.

    A SkyCoord passes its weather on, and we cannot tell that from weather that was typed.
    """
    if hooked_model() is None and has_air(stock) and np.all(_has_same_weather(stock, ours)):
        frame = type(stock).__name__
        raise ValueError(
            f"astropy's {frame} has the same weather as this {type(ours).__name__}, so astropy's "
            "own model would refract the result. A SkyCoord passes its weather on, even if you "
            f"give none. For no refraction, give {frame} pressure=0, or call observed_to_apparent. "
            "To keep the refraction, transform to ObservedAltAz or ObservedHADec. For a frame "
            f"that is built on {frame}, such as a camera's, call refraction_model.set(...) first."
        )


def warn_if_unlike(stock: Frame, ours: Frame, model: str | Model, mends: str = MENDS) -> None:
    """Warn if a stock coordinate has the weather of ``ours``, but refracts unlike ``model``."""
    theirs = hooked_model()
    if not has_air(stock) or (theirs and as_model(theirs) == as_model(model)):
        return
    is_same = _has_same_weather(stock, ours)
    if not np.any(is_same):
        return
    apart_arcsec = _apart_rad(stock, ours, model) / ARCSEC_RAD
    matters = is_same & (apart_arcsec > _MATTERS_ARCSEC)
    if not np.any(matters):
        return
    worst = np.max(np.where(matters, apart_arcsec, 0))
    power_of_ten = 10 ** int(np.log10(worst))  # so that the text stays the same as a star moves
    frame = type(stock).__name__
    advice = mends.format(name=as_model(model).name, frame=frame)
    warn_caller(
        f"Two refraction models are used here, and differ by more than {power_of_ten} arcsec: "
        f"{model!r}, and {theirs or 'erfa'!r} in astropy's {frame}. That frame has the same "
        f"weather, which it may have inherited. {advice}",
        cause="two models",
    )


def _has_same_weather(stock: Frame, ours: Frame) -> Floats:
    """Row by row, but for the rounding of a change of unit."""
    is_same: Floats = True
    for name, default in DEFAULT_WEATHER.items():
        in_stock = read(name, getattr(stock, name), default.unit, "").values
        in_ours = read(name, getattr(ours, name), default.unit, "").values
        is_same = is_same & np.isclose(in_stock, in_ours, rtol=1e-9, atol=1e-9, equal_nan=True)
    return is_same


def _apart_rad(stock: Frame, ours: Frame, model: str | Model) -> Floats:
    """How far a stock coordinate moves if ``model`` removes refraction, and its own adds it."""
    data = spherical(stock.data.without_differentials())
    if stock_class(stock) is AltAz:
        alt = data.lat
    else:
        _, alt = swap_altaz_hadec(data.lon, data.lat, stock)
    observed = read("alt", alt, u.rad, "").values
    distance = getattr(data, "distance", None)
    air = air_of(ours, model, stock.shape)
    apparent = observed + air.shift_rad(observed, False, distance)
    theirs = hooked_model()
    if theirs:
        their_air = air_of(ours, theirs, stock.shape)
        again = apparent + their_air.shift_rad(apparent, True, distance)
    else:
        with np.errstate(all="ignore"):  # ERFA complains of gaps.
            again = erfa_observed_alt(air.checked, apparent)
    return np.abs(again - observed)

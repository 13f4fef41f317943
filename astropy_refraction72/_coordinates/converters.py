"""Apparent to observed and back, at one time and place."""

from typing import Any, TypeVar

import numpy as np
from astropy.coordinates import (
    AltAz,
    FunctionTransformWithFiniteDifference,
    HADec,
    SkyCoord,
    SkyOffsetFrame,
    frame_transform_graph,
)

from .._core.models import DEFAULT_MODEL
from .._inputs.checks import check_model
from .._inputs.weather import HUMIDITIES, RULES, geodetic, read_weather
from .frames import WEATHER_UNITS, ObservedAltAz, ObservedHADec
from .refract import Frame, has_air, refracted, require, vacuum_frame

Coordinate = TypeVar("Coordinate", SkyCoord, Frame)


def apparent_to_observed(
    coord: Coordinate, *, model: str | None = None, **weather: Any
) -> Coordinate:
    """Add refraction to an AltAz or HADec coordinate. It needs no ``obstime``.

    Parameters
    ----------
    coord : `~astropy.coordinates.SkyCoord` or frame
        In `~astropy.coordinates.AltAz` or `~astropy.coordinates.HADec`, with a location
        and no pressure.
    model : str, optional
        A model of `Atmosphere`; by default the coordinate's, or ``"saastamoinen"``.
    **weather
        As for `Atmosphere`. ``pressure``, ``temperature`` and ``obswl`` are required
        unless the coordinate has them; astropy's defaults of 0 °C and 1 µm do not count.

    Returns
    -------
    `~astropy.coordinates.SkyCoord` or frame
        Whichever was given, in `ObservedAltAz` or `ObservedHADec`.

    Raises
    ------
    ValueError
        If the coordinate is already refracted.

    Examples
    --------
    >>> from astropy.coordinates import AltAz
    >>> apparent = AltAz(az=120 * u.deg, alt=20 * u.deg, location=site)
    >>> r72.apparent_to_observed(apparent, **weather).alt.round(5)
    <Latitude 20.032 deg>
    """
    source = _horizon_frame(coord)
    if has_air(source):
        raise ValueError(
            f"coord is already refracted: it has pressure={source.pressure}. "
            "Pass a coordinate with pressure=0, or call observed_to_apparent first."
        )
    observed = _observed_frame(coord, source, model, weather)
    return _like(coord, _convert(source, observed, observed, add=True))


def observed_to_apparent(
    coord: Coordinate, *, model: str | None = None, **weather: Any
) -> Coordinate:
    """Remove refraction from an AltAz or HADec coordinate. It needs no ``obstime``.

    Parameters
    ----------
    coord : `~astropy.coordinates.SkyCoord` or frame
        In `ObservedAltAz` or `ObservedHADec`; or a reading, such as an encoder's, in
        astropy's own AltAz or HADec. It needs a location.
    model : str, optional
        A model of `Atmosphere`; by default the coordinate's, or ``"saastamoinen"``.
    **weather
        As for `apparent_to_observed`. A keyword overrides the coordinate's own value.

    Returns
    -------
    `~astropy.coordinates.SkyCoord` or frame
        Whichever was given, in astropy's AltAz or HADec with no weather.

    Examples
    --------
    >>> from astropy.coordinates import AltAz
    >>> encoder = AltAz(az=120 * u.deg, alt=20.032 * u.deg, location=site)
    >>> r72.observed_to_apparent(encoder, **weather).alt.round(5)
    <Latitude 20. deg>
    """
    source = _horizon_frame(coord)
    if isinstance(source, ObservedAltAz | ObservedHADec) and not has_air(source):
        weather = weather or {name: getattr(source, name) for name in WEATHER_UNITS}
    observed = _observed_frame(coord, source, model, weather)
    return _like(coord, _convert(source, vacuum_frame(observed), observed, add=False))


def _horizon_frame(coord: Any) -> Frame:
    frame = coord.frame if isinstance(coord, SkyCoord) else coord
    if not isinstance(frame, AltAz | HADec) or isinstance(frame, SkyOffsetFrame):
        raise TypeError(
            f"coord must be in AltAz or HADec, got {type(frame).__name__}. "
            "From another frame, use transform_to(ObservedAltAz(...))."
        )
    if not frame.has_data:
        raise ValueError(f"coord is an empty {type(frame).__name__} frame. Give it positions.")
    return frame


def _carried_weather(frame: Frame) -> dict[str, Any]:
    """The weather that somebody gave to this frame."""
    weather = {name: getattr(frame, name) for name in WEATHER_UNITS}
    if has_air(frame) and isinstance(frame, ObservedAltAz | ObservedHADec):
        return weather  # It was refracted with these, defaults or not.
    if has_air(frame):
        return {k: v for k, v in weather.items() if not frame.is_frame_attr_default(k)}
    # transform_to writes the defaults into a frame with no air as if they had been given.
    defaults = AltAz.get_frame_attr_defaults()
    return {k: v for k, v in weather.items() if np.any(v != defaults[k])}


def _observed_frame(
    coord: Any, source: Frame, model: str | None, keywords: dict[str, Any]
) -> Frame:
    """Our frame, without data, with the weather of the keywords and of the coordinate."""
    if unknown := keywords.keys() - {*RULES, "location"}:
        raise TypeError(f"Unknown weather {sorted(unknown)}. The names are {', '.join(RULES)}.")
    keywords = {name: value for name, value in keywords.items() if value is not None}
    location = _location(source, keywords.pop("location", None))
    weather = _carried_weather(source)
    if keywords.keys() & HUMIDITIES:
        weather.pop("relative_humidity", None)
    weather |= keywords
    missing = [name for name in ("pressure", "temperature", "obswl") if name not in weather]
    if missing:
        mend = ", ".join(f"{name}={RULES[name].example}" for name in missing)
        raise TypeError(f"coord has no {' or '.join(missing)}. Pass, say, {mend}.")
    model = (
        getattr(coord, "refraction_model", None) if model is None else check_model("model", model)
    )
    if weather.keys() - WEATHER_UNITS.keys():  # A frame holds only the relative humidity.
        conditions = read_weather(model or DEFAULT_MODEL, location=location, **weather)
        weather = {name: value for name, value in weather.items() if name in WEATHER_UNITS}
        weather["relative_humidity"] = conditions.relative_humidity()
    kind = ObservedAltAz if isinstance(source, AltAz) else ObservedHADec
    return kind(obstime=source.obstime, location=location, refraction_model=model, **weather)


def _location(source: Frame, keyword: Any) -> Any:
    if keyword is None:
        return require(source, "location")
    geodetic(keyword)  # refuses anything but an EarthLocation
    if source.location is not None and np.any(source.location != keyword):
        raise ValueError(
            f"location {keyword} is not the coordinate's own, {source.location}. "
            "Leave it out, or use transform_to to move between sites."
        )
    return keyword


def _convert(source: Frame, target: Frame, observed: Frame, add: bool) -> Frame:
    model = observed.refraction_model or DEFAULT_MODEL

    def step(coord: Frame, frame: Frame) -> Frame:
        return frame.realize_frame(refracted(coord.data, observed, model, add))

    # Velocities come from finite differences of the position alone, so obstime may be None.
    return FunctionTransformWithFiniteDifference(
        step, type(source), type(target), finite_difference_frameattr_name=None
    )(source, target)


def _like(coord: Any, result: Frame) -> Any:
    """The result as a SkyCoord, with the attributes of other frames, if one was given."""
    if not isinstance(coord, SkyCoord):
        return result
    names = frame_transform_graph.frame_attributes.keys() - ObservedAltAz.frame_attributes.keys()
    extras = {name: getattr(coord, name) for name in names if getattr(coord, name) is not None}
    return type(coord)(result, copy=False, **extras)

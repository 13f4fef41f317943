"""Whether a frame's weather or time was given by somebody, or is only astropy's default."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import GCRS, ITRS, AltAz, HADec

from .._core.numerics import Floats
from .._inputs.checks import WARNING_DIGITS, culprit
from .._inputs.warnings import warn_caller
from .._inputs.weather import (
    NEEDED,
    missing_weather,
    no_humidity,
    radio_in_air,
    read_argument,
    refuse_radio,
)
from .attributes import DEFAULT_WEATHER, Frame, has_air
from .repeats import without_repeats

_DEFAULT_NUMBERS = {name: float(default.value) for name, default in DEFAULT_WEATHER.items()}
# Read-only twins of astropy's defaults. They stand for given weather with the same values.
_TWINS: dict[str, Any] = {
    name: np.broadcast_to(x.copy(), (), subok=True) for name, x in DEFAULT_WEATHER.items()
}

_YEAR_2000 = GCRS.frame_attributes["obstime"].default  # one object, shared by astropy's frames


def is_default_object(name: str, value: Any) -> bool:
    """Whether this is astropy's own default, which a transform passes on as if it were given."""
    return value is DEFAULT_WEATHER[name] or value is HADec.frame_attributes[name].default


def left_out(frame: Frame) -> set[str]:
    """The weather that was left out when the frame was built."""
    return set(filter(frame.is_frame_attr_default, DEFAULT_WEATHER))


def not_given(frame: Frame) -> set[str]:
    """The weather that was left out, or that a transform filled in with astropy's default.

    If the frame shows what that was, we trust it. ``SkyCoord.transform_to`` leaves no such sign,
    so then we judge by the values that equal astropy's defaults:

    ============  ====================================  ===================================
    Pressure      Other values that equal the default   Not given
    ============  ====================================  ===================================
    above zero    temperature, humidity and obswl       these three
    above zero    any fewer                             nothing
    zero          only the temperature                  the pressure, as 0 °C may be real
    zero          any other set, or none                the pressure, and that set
    ============  ====================================  ===================================
    """
    values = {name: getattr(frame, name) for name in DEFAULT_WEATHER}
    passed_on = {name for name, value in values.items() if is_default_object(name, value)}
    known = left_out(frame) | passed_on
    if known:
        return known

    alike = {name for name in values if np.all(values[name].value == _DEFAULT_NUMBERS[name])}
    if has_air(frame):
        return alike if alike == {"temperature", "relative_humidity", "obswl"} else set()
    if alike == {"pressure", "temperature"}:
        return {"pressure"}
    return alike


def _equals_default(name: str, value: Any) -> bool:
    is_one_number = type(value) is u.Quantity and not value.shape
    return is_one_number and float(np.asarray(value)) == _DEFAULT_NUMBERS[name]


def record_defaults(keywords: dict[str, Any]) -> tuple[dict[str, Any], frozenset[str]]:
    """The keywords to build one of our frames with, and the weather that may be inherited.

    A transform builds its target frame again, from the target's values and the SkyCoord's, and
    passes on nothing else. So our frames always hold astropy's own default for weather that was
    left out, and a twin of it for given weather that equals it. Any other value that equals the
    default is in doubt: the user typed it, or a SkyCoord brought it from another frame.
    """
    recorded = dict(keywords)
    typed_or_inherited = set()
    for name in keywords.keys() & DEFAULT_WEATHER.keys():
        value = keywords[name]
        if is_default_object(name, value):
            del recorded[name]  # so that the frame knows that this was left out
        elif value is not _TWINS[name] and _equals_default(name, value):
            recorded[name] = _TWINS[name]
            typed_or_inherited.add(name)
    return recorded, frozenset(typed_or_inherited)


def restore_defaults(ours: Frame) -> Frame:
    """Give a copy of one of our frames the objects of `record_defaults` again."""
    for name, default in DEFAULT_WEATHER.items():
        if ours.is_frame_attr_default(name):
            setattr(ours, f"_{name}", default)
        elif _equals_default(name, getattr(ours, f"_{name}")):
            setattr(ours, f"_{name}", _TWINS[name])
    return ours


def keep_defaults_as_given(ours: Frame) -> None:
    """Make the weather that was left out of one of our frames count as given."""
    ours._attr_names_with_defaults = [
        name for name in ours._attr_names_with_defaults if name not in DEFAULT_WEATHER
    ]


def refuse_missing_weather(ours: Frame) -> None:
    """Refuse one of our frames if we know that weather which it needs was left out."""
    missing = left_out(ours)
    if not missing:
        return
    if "pressure" in missing:
        raise TypeError(
            f"{type(ours).__name__} was given no pressure. For no refraction, pass pressure=0. "
            f"{missing_weather([name for name in NEEDED if name in missing])}"
        )
    if not has_air(ours):
        return
    if names := [name for name in NEEDED if name in missing]:
        raise TypeError(
            f"{type(ours).__name__} was given no {' or '.join(names)}. {missing_weather(names)}"
        )
    # Only the humidity is missing.
    refuse_radio(read_argument("obswl", without_repeats(ours.obswl)), _pressure_hpa(ours))


def warn_of_inherited(ours: Frame, source: Frame) -> None:
    """Warn if ``source`` may have brought astropy's defaults to one of our frames."""
    typed_or_inherited = ours._inherited
    if not typed_or_inherited:
        return
    donor = source if isinstance(source, AltAz | HADec) else ours
    in_doubt = typed_or_inherited & not_given(donor)
    names = [name for name in NEEDED if name in in_doubt]
    if "pressure" in in_doubt:
        warn_caller(
            f"{type(ours).__name__} was given no pressure, so nothing is refracted. "
            f"Pass pressure=0 if you mean that. {missing_weather(['pressure'])}"
        )
    elif names and has_air(ours):
        used = " and ".join(f"{DEFAULT_WEATHER[name]:g}" for name in names)
        warn_caller(
            f"{type(ours).__name__} was given no {' or '.join(names)}, so it uses astropy's "
            f"default of {used}. {missing_weather(names)}"
        )
    if "relative_humidity" in typed_or_inherited:
        warn_of_dry_radio(ours, f"give relative_humidity=0 to {type(ours).__name__} itself")


def warn_of_dry_radio(frame: Frame, for_dry_air: str) -> None:
    """Warn of rows in the radio with a humidity of 0, which may be only astropy's default."""
    is_dry = read_argument("relative_humidity", frame.relative_humidity).values == 0
    obswl = read_argument("obswl", without_repeats(frame.obswl))
    if got := culprit(obswl, is_dry & radio_in_air(obswl, _pressure_hpa(frame)), WARNING_DIGITS):
        warn_caller(f"{no_humidity(got)} For air that is really dry, {for_dry_air}.")


def _pressure_hpa(frame: Frame) -> Floats:
    return read_argument("pressure", frame.pressure).values


def refuse_default_time(coord: Frame, frame: Frame) -> None:
    """Refuse a transform between the ground and the sky that has no time but astropy's default."""
    if _has_time(coord) or _has_time(frame):
        return
    turns_with_earth = ITRS | AltAz | HADec
    if isinstance(coord, turns_with_earth) and isinstance(frame, turns_with_earth):
        return
    raise ValueError(
        "No obstime was given, and astropy's default of the year 2000 would give a wrong "
        "direction. Build both frames with obstime=..."
    )


def _has_time(frame: Frame) -> bool:
    time = getattr(frame, "obstime", None)
    if time is None or time is _YEAR_2000:  # A transform passes that on as if it were given.
        return False
    return not frame.is_frame_attr_default("obstime")  # A pickle holds a copy of the default.

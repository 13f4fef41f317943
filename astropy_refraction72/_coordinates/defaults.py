"""Whether a frame's weather was given by somebody, or is only astropy's default."""

from enum import Enum, auto
from typing import Any

import numpy as np
from astropy.coordinates import AltAz, HADec

from .attributes import DEFAULT_WEATHER, Frame, has_air


class Origin(Enum):
    """Where a frame's value came from."""

    GIVEN = auto()
    LEFT_OUT = auto()  # when the frame was built
    FILLED_IN = auto()  # by a transform, with astropy's default


def is_default_object(name: str, value: Any) -> bool:
    """Whether this is astropy's own default, which a transform passes on as if it were given."""
    return any(value is kind.frame_attributes[name].default for kind in (AltAz, HADec))


def weather_origins(frame: Frame) -> dict[str, Origin]:
    """The origin of each weather value. This is the only place that decides it.

    A value is *left out* if the frame says so, and *filled in* if it is astropy's default
    object. If either is true of any value, the frame's record is intact, and the rest are given.

    Otherwise the frame may come from ``SkyCoord.transform_to``, which replaces defaults with
    copies. Then a value that equals the default counts as filled in, unless the values around
    it show that it is real: a pressure with any other weather, or 0 °C with all the rest.
    """
    values = {name: getattr(frame, name) for name in DEFAULT_WEATHER}
    origins = dict.fromkeys(values, Origin.GIVEN)
    for name, value in values.items():
        if frame.is_frame_attr_default(name):
            origins[name] = Origin.LEFT_OUT
        elif is_default_object(name, value):
            origins[name] = Origin.FILLED_IN
    if set(origins.values()) != {Origin.GIVEN}:
        return origins

    alike = {k for k, v in values.items() if np.all(v.value == DEFAULT_WEATHER[k].value)}
    if has_air(frame) and alike != {"temperature", "relative_humidity", "obswl"}:
        return origins
    if alike == {"pressure", "temperature"}:
        alike = {"pressure"}
    return origins | dict.fromkeys(alike, Origin.FILLED_IN)

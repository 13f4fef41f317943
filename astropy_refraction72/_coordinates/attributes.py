"""What a horizon frame's attributes say: its weather and its site."""

from functools import partial
from typing import Any, NamedTuple, TypeAlias

import astropy
import astropy.units as u
import numpy as np
from astropy.coordinates import AltAz, BaseCoordinateFrame, BaseRepresentation, HADec
from astropy.utils.masked import Masked

from .._core.numerics import ARCSEC_RAD, Floats
from .._inputs import checks
from .._inputs.units import read
from .._inputs.warnings import warn_caller
from .._inputs.weather import CheckedWeather, read_weather
from .._model import Model, as_model, options_of
from .repeats import without_repeats

Frame: TypeAlias = BaseCoordinateFrame

#: Satellites are nearer than this. The Moon is farther.
NEAR = 100_000 * u.km
#: Stars are farther than this.
SOLAR_SYSTEM = 0.1 * u.pc
#: A doubt about an angle gets a warning only if it is larger than this.
MATTERS_ARCSEC = 1.0

#: astropy's weather attributes, with their defaults.
DEFAULT_WEATHER = {
    name: AltAz.frame_attributes[name].default
    for name in ("pressure", "temperature", "relative_humidity", "obswl")
}


class FrameAir(NamedTuple):
    """A frame's checked weather, under one model."""

    checked: CheckedWeather
    use_distance: bool

    def shift_rad(self, alt_rad: Floats, add: bool, distance: Any = None) -> Floats:
        """What adding or removing refraction does to an altitude."""
        refraction = partial(self.checked.refractor.refraction, alt_rad, add)
        if not is_length(distance):
            shift = refraction()
        elif self.use_distance:
            name = "the coordinate's distance"
            shift = refraction(checks.accept(name, distance, checks.DISTANCE).values)
        else:
            shift = refraction()
            is_near = np.asarray(distance) < NEAR.to_value(distance.unit)
            if np.any(is_near):
                distance_km = np.abs(read("distance", distance, u.km, "").values)
                true_shift = refraction(np.where(is_near, distance_km, np.inf))
                warn_if_taken_for_star(true_shift - shift)
        return shift if add else -shift


def is_length(distance: Any) -> bool:
    """Whether a coordinate's distance is a real one. A direction has none, or a bare number."""
    return distance is not None and distance.unit.is_equivalent(u.m, None)


def warn_if_taken_for_star(error_rad: Floats) -> None:
    """Warn if ignoring the distance has changed some direction by much."""
    if np.any(np.abs(error_rad) > MATTERS_ARCSEC * ARCSEC_RAD):
        warn_caller(
            "A coordinate nearer than 100,000 km is treated as a star, so its direction is wrong. "
            "Use Model(use_distance=True) as the model. A satellite also needs ObservedAltAz or "
            "ObservedHADec: astropy's own frames misplace it, even under the hook. To keep the "
            "star's value, drop the distance: go to AltAz with no pressure, and keep az and alt."
        )


def air_of(
    frame: Frame, model: str | Model, shape: tuple[int, ...], zero_is_dry: bool = False
) -> FrameAir:
    """The air of a frame, for coordinates of this shape."""
    given = {name: getattr(frame, name) for name in DEFAULT_WEATHER}
    given["location"] = require(frame, "location")
    if frame.shape:
        shapes = {name: value.shape for name, value in given.items()}
        checks.common_shape({"the coordinate": shape, **shapes})
        given = {name: without_repeats(value) for name, value in given.items()}
    checked = read_weather(options_of(model), zero_is_dry=zero_is_dry, **given)
    return FrameAir(checked, as_model(model).use_distance)


def require(frame: Frame, name: str) -> Any:
    """An attribute that the frame must have."""
    value = getattr(frame, name)
    if value is None:
        raise ValueError(
            f"{name} is None, but it is needed here. Build the frame with {name}=..., unless it is "
            "an offset frame. That does not take the attributes of its origin, so transform to the "
            "origin's frame first, as in coord.transform_to(origin)."
        )
    return value


def has_air(frame: Frame) -> bool:
    """Whether a frame has a pressure, or a gap in its place."""
    pressure = getattr(frame, "pressure", None)
    if pressure is None:
        return False
    if isinstance(pressure, Masked):
        return bool(pressure.mask.any() or pressure.unmasked.value.any())
    return bool(np.count_nonzero(pressure.value))


def is_same_site(coord: Frame, frame: Frame) -> bool:
    """Whether two horizon frames have one time and one place."""
    return _agree(coord.obstime, frame.obstime) and _agree(coord.location, frame.location)


def is_in_place(coord: Frame, frame: Frame) -> bool:
    """Whether a transform only turns the direction: two horizon frames at one time and place."""
    is_horizon = isinstance(coord, AltAz | HADec) and isinstance(frame, AltAz | HADec)
    return is_horizon and is_same_site(coord, frame)


def _agree(first: Any, second: Any) -> bool:
    if first is second:
        return True
    if first is None or second is None:
        return False
    return bool(np.all(first == second))


def stock_class(frame: Frame) -> Any:
    """AltAz or HADec: the class of astropy's that a horizon frame is built on."""
    if isinstance(frame, AltAz):
        return AltAz
    if isinstance(frame, HADec):
        return HADec
    raise TypeError(f"{type(frame).__name__} is neither an AltAz nor an HADec. {too_new()}")


def too_new() -> str:
    """What to say if astropy no longer works as we expect."""
    return (
        f"astropy {astropy.__version__} may be too new for this release of astropy_refraction72. "
        "Install a later release, or an older astropy."
    )


def vacuum_frame(frame: Frame, data: BaseRepresentation | None = None) -> Frame:
    """astropy's own frame at the same time and place, with no air."""
    stock = stock_class(frame)
    return stock(data, obstime=frame.obstime, location=frame.location, copy=False)

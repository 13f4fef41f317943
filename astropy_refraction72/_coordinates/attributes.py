"""What a horizon frame's attributes say: its weather, its site, and which were given."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from astropy.coordinates import AltAz, BaseCoordinateFrame, BaseRepresentation, EarthLocation, HADec
from astropy.time import Time
from astropy.utils.masked import Masked

from .._core.numerics import Floats
from .._inputs import checks
from .._inputs.units import Reading
from .._inputs.weather import CheckedWeather, read_weather
from .._model import Model, as_model, options_of

Frame: TypeAlias = BaseCoordinateFrame

#: astropy's weather attributes, with their defaults.
DEFAULT_WEATHER = {
    name: AltAz.frame_attributes[name].default
    for name in ("pressure", "temperature", "relative_humidity", "obswl")
}


class FrameAir(NamedTuple):
    """A frame's weather, checked, under one model."""

    checked: CheckedWeather
    use_distance: bool

    def shift_rad(self, alt_rad: Floats, add: bool, distance: Any = None) -> Floats:
        """What adding or removing refraction does to an altitude."""
        target: Reading | None = None
        if self.use_distance and distance is not None and distance.unit.physical_type == "length":
            target = checks.accept("the coordinate's distance", distance, checks.DISTANCE)
        shift = self.checked.refractor.refraction(alt_rad, add, target and target.values)
        return shift if add else -shift


def air_of(
    frame: Frame, model: str | Model, shape: tuple[int, ...], zero_is_dry: bool = False
) -> FrameAir:
    """The air of a frame, for coordinates of this shape."""
    given = {name: getattr(frame, name) for name in DEFAULT_WEATHER}
    given["location"] = require(frame, "location")
    if frame.shape:
        checks.common_shape({"the coordinate": shape} | {k: v.shape for k, v in given.items()})
        given = {name: without_repeats(value) for name, value in given.items()}
    checked = read_weather(options_of(model), zero_is_dry=zero_is_dry, **given)
    return FrameAir(checked, as_model(model).use_distance)


def without_repeats(value: Any) -> Any:
    """An attribute without the repeats of broadcasting, so that one weather stays one."""
    if not value.shape:
        return value
    if isinstance(value, Time):
        parts = [value.unmasked.jd1, value.unmasked.jd2, value.mask]
    else:
        parts = [value.unmasked, value.mask] if isinstance(value, Masked) else [value]
    if isinstance(value, EarthLocation):
        parts = [np.asarray(part)[axis] for part in parts for axis in "xyz"]
    parts = [np.asarray(part) for part in parts]
    for axis in range(value.ndim):
        first, last = ((slice(None),) * axis + (end,) for end in (slice(1), slice(-1, None)))
        # The last slice alone settles most cases.
        if all(_same(part[first], part[rest]) for rest in (last, ...) for part in parts):
            value, parts = value[first], [part[first] for part in parts]
    return value.reshape(()) if value.size == 1 else value


def _same(first: Floats, rest: Floats) -> bool:
    return bool(np.all((first == rest) | ((first != first) & (rest != rest))))


def require(frame: Frame, name: str) -> Any:
    """An attribute that the frame must have."""
    if (value := getattr(frame, name)) is None:
        raise ValueError(f"{name} is None, but it is needed here. Build the frame with {name}=...")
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
    pairs = ((getattr(coord, name), getattr(frame, name)) for name in ("obstime", "location"))
    return all(a is b or (a is not None and b is not None and np.all(a == b)) for a, b in pairs)


def vacuum_frame(frame: Frame, data: BaseRepresentation | None = None) -> Frame:
    """astropy's own frame at the same time and place, with no air."""
    stock = AltAz if isinstance(frame, AltAz) else HADec
    return stock(data, obstime=frame.obstime, location=frame.location, copy=False)

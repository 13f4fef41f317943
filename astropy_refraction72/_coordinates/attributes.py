"""What a horizon frame's attributes say: its weather and its site."""

from typing import Any, NamedTuple, TypeAlias

import astropy
import astropy.units as u
import numpy as np
from astropy.coordinates import (
    CIRS,
    GCRS,
    ITRS,
    TEME,
    TETE,
    AltAz,
    BaseCoordinateFrame,
    BaseRepresentation,
    GeocentricMeanEcliptic,
    GeocentricTrueEcliptic,
    HADec,
    PrecessedGeocentric,
)
from astropy.utils.masked import Masked

from .._core.numerics import Floats
from .._inputs import checks
from .._inputs.units import read
from .._inputs.weather import CheckedWeather, read_weather
from .._model import Model, as_model, options_of
from .repeats import without_repeats

Frame: TypeAlias = BaseCoordinateFrame

#: These hang on GCRS. astropy gives an intermediate frame the attributes of the last frame, so it
#: would first move a position to a GCRS at the horizon frame's obstime. A satellite would then be
#: 30 m off for each millisecond between that time and its own.
ON_GCRS = (PrecessedGeocentric, GeocentricMeanEcliptic, GeocentricTrueEcliptic)
EARTH_FRAMES = (AltAz, HADec, ITRS, TEME, TETE, CIRS, GCRS, *ON_GCRS)

#: Stars are farther than this.
SOLAR_SYSTEM = 0.1 * u.pc
_SOLAR_SYSTEM_KM = SOLAR_SYSTEM.to_value(u.km)
# A unit vector that somebody labelled as metres is this close to 1 m, even in float32.
_UNIT_LENGTH_TOLERANCE = 1e-6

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
        distance_km = self._distance_km(distance)
        shift = self.checked.refractor.refraction(alt_rad, add, distance_km)
        return shift if add else -shift

    def _distance_km(self, distance: Any) -> Floats:
        """Infinite for a star. It is None if all are stars, because their way is quicker."""
        if not self.use_distance or not is_length(distance):
            return None
        reading = read("the coordinate's distance", distance, u.km, "")
        is_star = np.abs(reading.values) >= _SOLAR_SYSTEM_KM  # A parallax may be negative.
        if np.all(is_star):
            return None
        checks.check_range(reading, checks.DISTANCE, where=~is_star)
        if np.count_nonzero(self.checked.refractor.weather.pressure_hpa):
            _refuse_unit_vectors(reading.values)
        return np.where(is_star, np.inf, reading.values)[()]


def _refuse_unit_vectors(distance_km: Floats) -> None:
    """At 1 m there is no refraction, and nobody observes there."""
    is_one_metre = np.abs(1000 * distance_km - 1) <= _UNIT_LENGTH_TOLERANCE
    if np.any(is_one_metre) and np.all(is_one_metre | np.isnan(distance_km)):
        raise ValueError(
            "The coordinate's distance is 1 m in every row, so these seem to be unit vectors. A "
            "target that is so near is not refracted. For directions, give the vectors with no "
            "unit, or leave out the distance. Or use Model(use_distance=False) as the model."
        )


def is_length(distance: Any) -> bool:
    """Whether a coordinate's distance is a real one. A direction has none, or a bare number."""
    return distance is not None and distance.unit.is_equivalent(u.m, None)


def air_of(frame: Frame, model: str | Model, shape: tuple[int, ...]) -> FrameAir:
    """The air of a frame, for coordinates of this shape."""
    given = {name: getattr(frame, name) for name in DEFAULT_WEATHER}
    given["location"] = require(frame, "location")
    if frame.shape:
        shapes = {name: value.shape for name, value in given.items()}
        checks.common_shape({"the coordinate": shape, **shapes})
        given = {name: without_repeats(value) for name, value in given.items()}
    checked = read_weather(options_of(model), **given)
    return FrameAir(checked, as_model(model).use_distance)


def require(frame: Frame, name: str) -> Any:
    """An attribute that the frame must have."""
    value = getattr(frame, name)
    if value is None:
        raise ValueError(
            f"{name} is None, but it is needed here. Build the frame with {name}=... An offset "
            "frame around astropy's AltAz or HADec does not take that from its origin, so "
            "transform to the origin's frame first, as in coord.transform_to(origin)."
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


def gcrs_of(frame: Frame) -> Frame:
    """The GCRS with the time and the observer of a frame of the Earth that has no location."""
    shared = GCRS.frame_attributes.keys() & frame.frame_attributes.keys()
    return GCRS(**{name: getattr(frame, name) for name in shared})

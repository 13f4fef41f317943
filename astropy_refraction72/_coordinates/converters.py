"""At one time and place: apparent to observed and back, and the line of sight."""

from typing import Any, TypeVar

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    AltAz,
    BaseRepresentation,
    HADec,
    SkyCoord,
    SkyOffsetFrame,
    SphericalCosLatDifferential,
    SphericalRepresentation,
    UnitSphericalCosLatDifferential,
    UnitSphericalRepresentation,
    frame_transform_graph,
)

from .._core.rays.models import DEFAULT_MODEL
from .._inputs.location import geodetic
from .._inputs.units import as_result
from .._inputs.warnings import each_cause_once
from .._inputs.weather import HUMIDITIES, NEEDED, RULES, missing_weather, read_weather
from .._model import Model, check_model, options_of
from .attributes import (
    DEFAULT_WEATHER,
    SOLAR_SYSTEM,
    Frame,
    air_of,
    has_air,
    is_length,
    require,
    vacuum_frame,
)
from .defaults import left_out, not_given, refuse_missing_weather
from .frames import Observed, ObservedAltAz, ObservedHADec
from .refract import refracted, spherical
from .route import EndModel
from .setting import hooked_model
from .two_models import warn_if_unlike
from .velocities import with_velocities

_NO_PARALLAX = 1 * u.Gpc
_ADD_REFRACTION = "To refract a catalogue position, use transform_to(ObservedAltAz(...))."
_REMOVE_REFRACTION = (
    "For a measured RA and Dec, pass coord.transform_to(AltAz(obstime=..., location=..., "
    "pressure=0)) with the weather as keywords, and take .icrs of the result."
)
_UNDO_ASTROPY = (
    "If astropy refracted this coordinate, undo that with transform_to({frame}(obstime=..., "
    "location=..., pressure=0)). If it is a reading from the sky, name our model, "
    "as in model={name!r}."
)
Coordinate = TypeVar("Coordinate", SkyCoord, Frame)


def apparent_to_observed(
    coord: Coordinate, *, model: str | Model | None = None, **weather: Any
) -> Coordinate:
    """Add refraction to an AltAz or HADec coordinate. It needs no ``obstime``.

    Parameters
    ----------
    coord : `~astropy.coordinates.SkyCoord` or frame
        In `~astropy.coordinates.AltAz` or `~astropy.coordinates.HADec`, with a location
        and no pressure.
    model : str or `Model`, optional
        By default, the coordinate's own model. If it has none, the model set with
        `refraction_model`, or else ``"saastamoinen"``.
    **weather
        As for `Atmosphere`. You must give ``pressure``, ``temperature`` and ``obswl``, and in the
        radio a humidity, unless the coordinate has them. astropy's defaults do not count as given.

    Returns
    -------
    `~astropy.coordinates.SkyCoord` or frame
        The same type as ``coord``, in `ObservedAltAz` or `ObservedHADec`.

    Raises
    ------
    ValueError
        If the coordinate is already refracted.

    Notes
    -----
    A satellite that came here from TEME or GCRS is already misplaced by astropy, by up to
    arcminutes. Transform it directly to `ObservedAltAz`.

    Examples
    --------
    >>> from astropy.coordinates import AltAz
    >>> apparent = AltAz(az=120 * u.deg, alt=20 * u.deg, location=site)
    >>> r72.apparent_to_observed(apparent, **weather).alt.round(5)
    <Latitude 20.032 deg>
    """
    source = _horizon_frame(coord, _ADD_REFRACTION)
    if has_air(source):
        raise ValueError(
            f"coord is already refracted: it has pressure={source.pressure}. "
            "Pass a coordinate with pressure=0, or call observed_to_apparent first."
        )
    with each_cause_once():
        observed = _observed_frame(coord, source, model, weather)
        return _like(coord, _convert(source, observed, add=True))


def observed_to_apparent(
    coord: Coordinate, *, model: str | Model | None = None, **weather: Any
) -> Coordinate:
    """Remove refraction from an AltAz or HADec coordinate. It needs no ``obstime``.

    Parameters
    ----------
    coord : `~astropy.coordinates.SkyCoord` or frame
        In `ObservedAltAz` or `ObservedHADec`. It can also be a measured direction, such as an
        encoder's reading, in astropy's own AltAz or HADec. It needs a location.
    model : str or `Model`, optional
        By default, the coordinate's own model. If it has none, the model set with
        `refraction_model`, or else ``"saastamoinen"``.
    **weather
        As for `apparent_to_observed`. A keyword overrides the coordinate's own value.

    Returns
    -------
    `~astropy.coordinates.SkyCoord` or frame
        The same type as ``coord``, in astropy's AltAz or HADec with no weather.

    Notes
    -----
    This removes the refraction of this package's models. If astropy's own model refracted the
    coordinate, use ``coord.transform_to(AltAz(pressure=0))``.

    The result is in astropy's own frame. A satellite that goes on from there to TEME or GCRS, or
    by way of ICRS, is misplaced by up to arcminutes. Transform it directly from `ObservedAltAz`.

    Examples
    --------
    >>> from astropy.coordinates import AltAz
    >>> encoder = AltAz(az=120 * u.deg, alt=20.032 * u.deg, location=site)
    >>> r72.observed_to_apparent(encoder, **weather).alt.round(5)
    <Latitude 20. deg>
    """
    source = _horizon_frame(coord, _REMOVE_REFRACTION)
    is_ours = isinstance(source, Observed)
    has_keywords = any(weather.get(name) is not None for name in RULES)
    if is_ours and not has_air(source) and not has_keywords:
        refuse_missing_weather(source)
        weather |= {name: getattr(source, name) for name in DEFAULT_WEATHER}
    with each_cause_once():
        observed = _observed_frame(coord, source, model, weather)
        result = _convert(source, observed, add=False)
        if not is_ours and model is None and _looks_transformed(source):
            used = observed.refraction_model or DEFAULT_MODEL
            warn_if_unlike(source, observed, used, _UNDO_ASTROPY)
    return _like(coord, result)


def line_of_sight(coord: Coordinate) -> Coordinate:
    """Keep the refraction in a coordinate, so that later transforms do not remove it.

    The result has the same observed angles, in astropy's AltAz or HADec with zero pressure.
    Transform it to ``TETE``, at the same time and location, for the refracted right ascension
    and declination of date. Those are right for offsets in a focal plane, and for most mounts.

    Its ``icrs`` also removes the aberration. That is right for the shift of a star from its
    catalogue position, and for a mount that takes J2000. It is not right for offsets across a
    wide field, where the aberration changes by up to 0.36″ for each degree.

    Parameters
    ----------
    coord : `~astropy.coordinates.SkyCoord` or frame
        In `ObservedAltAz` or `ObservedHADec`, or in astropy's own AltAz or HADec.

    Returns
    -------
    `~astropy.coordinates.SkyCoord` or frame
        The same type as ``coord``, with its time and place but no weather.

    Notes
    -----
    A star keeps its distance, so ICRS removes its parallax, as a catalogue does. A body within
    0.1 pc loses its distance, because ICRS would otherwise show it as seen from the Solar System's
    barycentre. In an array that also holds stars, such a body gets a distance of 1 Gpc.

    Without its distance, a spot on the Sun cannot go back to sunpy's ``Helioprojective``. For that,
    use a plain
    ``AltAz(az=seen.az, alt=seen.alt, distance=seen.distance, obstime=time, location=site)``.

    The ``icrs`` of the result is not a satellite's place in a solved image: see the manual's
    satellite recipe.

    To compare the result with a catalogue star, take ``.icrs.frame``. That drops ``obstime``;
    astropy will not compute offsets between coordinates that have different times.

    Examples
    --------
    >>> seen = star.transform_to(r72.ObservedAltAz(obstime=time, location=site, **weather))
    >>> east, north = star.spherical_offsets_to(r72.line_of_sight(seen).icrs.frame)
    >>> east.to(u.arcsec).round(1), north.to(u.arcsec).round(1)
    (<Angle 40.1 arcsec>, <Angle -13.2 arcsec>)
    """
    source = _horizon_frame(coord, _ADD_REFRACTION)
    data = _without_near_distances(source.data.copy())
    return _like(coord, vacuum_frame(source, data))


def _without_near_distances(data: BaseRepresentation) -> BaseRepresentation:
    """Bodies of the Solar System as mere directions. Among stars, they go very far away."""
    distance = data.norm()
    if not is_length(distance):
        return data
    is_near = distance < SOLAR_SYSTEM
    if not np.any(is_near):
        return data
    if np.all(is_near):
        rates = UnitSphericalCosLatDifferential if data.differentials else None
        return data.represent_as(UnitSphericalRepresentation, rates)
    rates = data.differentials.get("s")
    if rates is not None and len(rates.components) == 3:  # They must not depend on the distance.
        data = data.represent_as(SphericalRepresentation, SphericalCosLatDifferential)
    data = spherical(data)
    distance = np.where(is_near, _NO_PARALLAX.to(data.distance.unit), data.distance)
    return SphericalRepresentation(data.lon, data.lat, distance, differentials=data.differentials)


def _horizon_frame(coord: Any, mend: str) -> Frame:
    frame = coord.frame if isinstance(coord, SkyCoord) else coord
    if not isinstance(frame, AltAz | HADec) or isinstance(frame, SkyOffsetFrame):
        raise TypeError(f"coord must be in AltAz or HADec, got {type(frame).__name__}. {mend}")
    if not frame.has_data:
        raise ValueError(f"coord is an empty {type(frame).__name__} frame. Give it positions.")
    return frame


def _looks_transformed(frame: Frame) -> bool:
    """Whether a stock frame may be the result of a transform, and not a reading."""
    return frame.obstime is not None and frame.location is not None and not left_out(frame)


def _carried_weather(frame: Frame) -> dict[str, Any]:
    """The weather that somebody gave to this frame, or that it was refracted with."""
    unknown = left_out(frame) if has_air(frame) else not_given(frame) | {"pressure"}
    return {name: getattr(frame, name) for name in DEFAULT_WEATHER if name not in unknown}


def _choose_model(coord: Any, source: Frame, keyword: Any) -> EndModel:
    if keyword is not None:
        return check_model("model", keyword)
    named: EndModel = getattr(coord, "refraction_model", None)
    if isinstance(source, Observed):
        return named
    # A stock frame with air means what the hook says, whatever name the SkyCoord has picked up.
    hooked = hooked_model()
    if hooked is None or (named and not has_air(source)):
        return named
    # None means the default too, but astropy counts the two as different frames. With None, the
    # result can be stacked and compared with a frame of ours in which the user named no model.
    return None if hooked == DEFAULT_MODEL else hooked


def _observed_frame(coord: Any, source: Frame, model: Any, keywords: dict[str, Any]) -> Frame:
    """Our frame, without data, with the weather of the keywords and of the coordinate."""
    if unknown := keywords.keys() - {*RULES, "location"}:
        raise TypeError(f"Unknown weather {sorted(unknown)}. The names are {', '.join(RULES)}.")
    keywords = {name: value for name, value in keywords.items() if value is not None}
    location = _location(source, keywords.pop("location", None))
    weather = _carried_weather(source)
    if keywords.keys() & HUMIDITIES:
        weather.pop("relative_humidity", None)
    weather |= keywords
    if missing := [name for name in NEEDED if name not in weather]:
        raise TypeError(
            f"coord has no {' or '.join(missing)}, or only what may be astropy's default. "
            f"{missing_weather(missing)}"
        )
    model = _choose_model(coord, source, model)
    if weather.keys() - DEFAULT_WEATHER.keys():  # A frame holds only the relative humidity.
        moist = read_weather(options_of(model or DEFAULT_MODEL), location=location, **weather)
        weather = {name: value for name, value in weather.items() if name in DEFAULT_WEATHER}
        mask, shape = moist.layout()
        weather["relative_humidity"] = as_result(moist.relative_humidity(), u.one, mask, shape)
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


def _convert(source: Frame, observed: Frame, add: bool) -> Frame:
    refuse_missing_weather(observed)
    model = observed.refraction_model or DEFAULT_MODEL
    air = air_of(observed, model, source.shape)
    target = observed if add else vacuum_frame(observed)

    def step(still: Frame) -> Frame:
        return target.realize_frame(refracted(still.data, observed, air, add))

    return with_velocities(step, source)


def _like(coord: Any, result: Frame) -> Any:
    """The result as a SkyCoord, with the attributes of other frames, if one was given."""
    if not isinstance(coord, SkyCoord):
        return result
    names = frame_transform_graph.frame_attributes.keys() - ObservedAltAz.frame_attributes.keys()
    extras = {name: getattr(coord, name) for name in names if getattr(coord, name) is not None}
    return type(coord)(result, copy=False, **extras)

"""The observed frames. Their transforms are in ``transforms``. Pickles name this module."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import (
    AltAz,
    Attribute,
    BaseCoordinateFrame,
    HADec,
    Longitude,
    SkyOffsetFrame,
)
from astropy.table import QTable

from .._core.air.moist import RADIO_ABOVE_UM
from .._inputs import checks, suspect
from .._inputs.calls import refuse_misnamed
from .._inputs.containers import take_apart
from .._inputs.dimensions import check_pairing
from .._inputs.units import as_result
from .._inputs.warnings import warn_caller
from .._inputs.weather import read_argument
from .._model import Model, check_model
from . import offsets
from .attributes import DEFAULT_WEATHER
from .defaults import (
    keep_defaults_as_given,
    left_out,
    record_defaults,
    restore_defaults,
)
from .storage import SavedAsSkyCoord, saved_in_degrees

# Before 0.6.0, a transform refracted with astropy's defaults for weather that was left out, and a
# pickle of its result needs them to go back. This optional entry in a pickle says that it is not
# such a result, so its missing weather is still missing.
_NOT_REFRACTED = "_not_refracted_with_defaults"


class _ModelAttribute(Attribute):
    """A model's name, a Model, or None."""

    def convert_input(self, value: Any) -> tuple[str | Model | None, bool]:
        """The checked value, and that astropy need not store it again."""
        model = None if value is None else check_model(self.name, value)
        return model, False


def _in_astropys_units(keywords: dict[str, Any]) -> dict[str, Any]:
    """Convert weather that astropy's attributes would refuse, such as kelvin or a frequency.

    Attribute names are global to astropy, so new attributes would change other frames too.
    """
    readings = {}
    for name, default in DEFAULT_WEATHER.items():
        value = keywords.get(name)
        is_ready = isinstance(value, u.Quantity) and value.unit is default.unit
        if isinstance(value, int | float) and value == 0:  # astropy allows a bare zero.
            readings[name] = read_argument(name, 0 * default.unit, default.unit)
        elif value is not None and not is_ready:
            readings[name] = read_argument(name, value, default.unit)
    # The conversion loses what these two checks need, so they cannot wait for a transform.
    check_pairing(list(readings.values()))
    humidity = readings.get("relative_humidity")
    if humidity is not None and humidity.given_unit is not u.one:
        obswl = readings.get("obswl")
        if obswl is None and keywords.get("obswl") is not None:
            obswl = read_argument("obswl", keywords["obswl"])
        is_radio = obswl is not None and obswl.values > RADIO_ABOVE_UM
        warn_caller(suspect.humidity_unit(humidity, matters=is_radio))
    return {
        name: as_result(x.values, DEFAULT_WEATHER[name].unit, x.mask, x.values.shape)
        for name, x in readings.items()
    }


def _with_its_mask(value: Any) -> Any:
    """A MaskedColumn as a masked Quantity. astropy would use the numbers under its mask."""
    if not (isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value)):
        return value
    parts = take_apart(value)
    if parts.numbers.dtype.kind not in "fiu":  # Text, such as "45d30m", is for astropy to read.
        return value
    numbers = np.where(parts.mask, np.nan, parts.numbers)
    return as_result(numbers, parts.unit, parts.mask, numbers.shape)


def _shapes(args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, tuple[int, ...]]:
    """The shape of each argument that has one."""
    named = {f"positional argument {i}": arg for i, arg in enumerate(args)} | kwargs
    shapes = {name: getattr(value, "shape", None) for name, value in named.items()}
    return {name: shape for name, shape in shapes.items() if isinstance(shape, tuple)}


class Observed(BaseCoordinateFrame):
    """What the two frames add to astropy's."""

    refraction_model = _ModelAttribute(doc="The refraction model")
    info = SavedAsSkyCoord()
    # The weather that was typed or inherited: see record_defaults. Pickles store this name.
    _inherited: frozenset[str] = frozenset()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        others = kwargs.keys() - self.frame_attributes.keys()  # such as az and alt
        refuse_misnamed(type(self).__name__, others)
        origin = kwargs.get("origin")
        if origin is not None and isinstance(self, SkyOffsetFrame):
            kwargs |= offsets.from_origin(getattr(origin, "frame", origin), kwargs)
        kwargs |= _in_astropys_units(kwargs)
        args = tuple(map(_with_its_mask, args))
        kwargs |= {name: _with_its_mask(kwargs[name]) for name in others}
        kwargs, typed_or_inherited = record_defaults(kwargs)
        try:
            super().__init__(*args, **kwargs)
        except ValueError:
            # Where shapes are the cause, name the arguments; astropy does not.
            checks.common_shape(_shapes(args, kwargs))
            raise
        if typed_or_inherited:
            self._inherited = typed_or_inherited
        self._join_if_offsets()

    def _join_if_offsets(self) -> None:
        if "origin" in self.frame_attributes:
            offsets.join(self, (ObservedAltAz, ObservedHADec))

    def __getstate__(self) -> dict[str, Any]:
        state = dict(vars(self))
        if self.has_data and left_out(self):
            state[_NOT_REFRACTED] = True
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ |= state
        may_be_refracted = not self.__dict__.pop(_NOT_REFRACTED, False)
        if isinstance(self, SkyOffsetFrame):
            may_be_refracted = offsets.may_be_refracted_with_defaults(self)
        if self.has_data and may_be_refracted:
            keep_defaults_as_given(self)
        restore_defaults(self)
        self._join_if_offsets()

    def _apply(self, *args: Any, **kwargs: Any) -> Any:
        return restore_defaults(super()._apply(*args, **kwargs))

    def _replicate(self, data: Any, copy: bool = False, **kwargs: Any) -> Any:
        # astropy would call .copy() on the model, which has none.
        kwargs.setdefault("refraction_model", self.refraction_model)
        return super()._replicate(data, copy=copy, **kwargs)

    def to_table(self) -> QTable:
        """As for astropy's frames: the meta holds keywords that rebuild the coordinate."""
        table = super().to_table()
        del table.meta["__class__"], table.meta["frame"]  # which only a saved column needs
        return table


class ObservedAltAz(AltAz, Observed):
    """Observed altitude and azimuth: `~astropy.coordinates.AltAz` with this package's refraction.

    Parameters
    ----------
    az, alt, distance : `~astropy.units.Quantity`, optional
        The observed position. Velocities and representations are as for astropy's frame.
    obstime : `~astropy.time.Time`, optional
        You need it to transform to or from a celestial frame.
    location : `~astropy.coordinates.EarthLocation`
        The station.
    pressure : `~astropy.units.Quantity`
        The pressure at the station. Zero means no refraction, and then needs no other weather.
    temperature : `~astropy.units.Quantity`
        In K, deg_C or deg_F.
    relative_humidity : float or `~astropy.units.Quantity`, optional
        By default the air is dry. In the radio you must give it.
    obswl : `~astropy.units.Quantity`
        The wavelength, frequency or photon energy.
    refraction_model : str or `Model`, optional
        By default, the model of the SkyCoord that you transform, or else ``"saastamoinen"``.
        None and ``"saastamoinen"`` give the same angles, but astropy treats them as different
        frames. So use only one of them in coordinates that you will stack or compare.

    Notes
    -----
    The weather is checked when a coordinate is transformed. Missing weather is then an error.

    A coordinate with a distance, such as a satellite, is refracted according to that distance.

    A `~astropy.coordinates.SkyCoord` passes its weather on to the next frame. To remove
    refraction, use `observed_to_apparent`, or transform to ``AltAz(pressure=0)``.

    For stars at many times that are close together, we use astropy's ``ErfaAstromInterpolator``.
    It moves a star by less than 1e-6″, but by up to about 0.2″ across the first or the last
    day of the IERS table. ``erfa_astrom.set(ErfaAstrom())`` switches it off.

    Examples
    --------
    >>> frame = r72.ObservedAltAz(obstime=time, location=site, **weather)
    >>> star.transform_to(frame).alt.round(4)
    <Latitude 45.1043 deg>
    """


class ObservedHADec(HADec, Observed):
    """Observed hour angle and declination: `~astropy.coordinates.HADec` with our refraction.

    Parameters
    ----------
    ha, dec, distance : `~astropy.units.Quantity`, optional
        The observed position.
    obstime, location, pressure, temperature, relative_humidity, obswl, refraction_model
        As for `ObservedAltAz`.

    Notes
    -----
    The notes of `ObservedAltAz` apply here too. As there, we use astropy's
    ``ErfaAstromInterpolator`` for stars at many times that are close together.

    Examples
    --------
    >>> frame = r72.ObservedHADec(obstime=time, location=site, **weather)
    >>> star.transform_to(frame).dec.round(4)
    <Latitude -16.7473 deg>
    """

    @property
    def ha(self) -> Longitude:
        """The hour angle, as in `~astropy.coordinates.HADec`."""
        if "ha" not in self.representation_component_names:
            raise AttributeError(f"This {type(self).__name__}'s representation has no 'ha'.")
        return saved_in_degrees(self.__getattr__("ha"))

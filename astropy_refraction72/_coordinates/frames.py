"""The observed frames. Their transforms are in ``transforms``."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import AltAz, Attribute, BaseCoordinateFrame, HADec, Longitude

from .._inputs.checks import check_model, common_shape
from .._inputs.units import dress
from .._inputs.weather import read_argument
from .storage import SavedAsSkyCoord, saved_in_degrees

#: astropy's weather attributes, and the units that it holds them in.
WEATHER_UNITS = {
    name: AltAz.frame_attributes[name].unit
    for name in ("pressure", "temperature", "relative_humidity", "obswl")
}


class _ModelAttribute(Attribute):
    """A model's name, or None. Unlike an object, a name can be saved in a table."""

    def __get__(self, instance: Any, frame_cls: Any = None) -> Any:
        # For a None, astropy's own method searches for a fallback, which is slow.
        if instance is None:
            return self
        value = getattr(instance, f"_{self.name}", None)
        return None if value is None else check_model(self.name, value)


class _Observed(BaseCoordinateFrame):
    """What the two frames add to astropy's."""

    refraction_model = _ModelAttribute(doc='The refraction model; None means "saastamoinen"')
    info = SavedAsSkyCoord()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        # Kelvin, frequencies and masked columns are converted here. Attribute names are
        # global to astropy, so redefining its attributes would change other frames too.
        for name, unit in WEATHER_UNITS.items():
            value = kwargs.get(name)
            is_ready = isinstance(value, u.Quantity) and value.unit is unit
            is_bare_zero = isinstance(value, int | float) and value == 0  # as astropy allows
            if not (value is None or is_ready or is_bare_zero):
                _, values, mask, _, _ = read_argument(name, value, unit)
                kwargs[name] = dress(values, unit, mask, np.shape(values))
        try:
            super().__init__(*args, **kwargs)
        except ValueError:
            # Where shapes are the cause, name the arguments; astropy does not.
            named = {f"positional argument {i}": arg for i, arg in enumerate(args)} | kwargs
            common_shape(
                {k: v.shape for k, v in named.items() if isinstance(getattr(v, "shape", 0), tuple)}
            )
            raise

    def _replicate(self, data: Any, copy: bool = False, **kwargs: Any) -> Any:
        # astropy would call .copy() on the model, which a string or None does not have.
        kwargs.setdefault("refraction_model", self.refraction_model)
        return super()._replicate(data, copy=copy, **kwargs)


class ObservedAltAz(AltAz, _Observed):
    """`~astropy.coordinates.AltAz`, refracted by one of this package's models.

    Parameters
    ----------
    *args, **kwargs
        The components and attributes of `~astropy.coordinates.AltAz`, with its defaults:
        no pressure, 0 °C, dry air, and 1 µm. The temperature may be on any scale, and
        ``obswl`` may be a frequency or an energy.
    refraction_model : str, optional
        A model of `Atmosphere`. None means ``"saastamoinen"``.

    Notes
    -----
    The weather is judged when a coordinate is transformed.

    A `~astropy.coordinates.SkyCoord` hands its weather on to the next frame. To remove
    refraction, use `observed_to_apparent`, or give that frame ``pressure=0``.

    Examples
    --------
    >>> frame = r72.ObservedAltAz(obstime=time, location=site, **weather)
    >>> star.transform_to(frame).alt.round(4)
    <Latitude 45.1043 deg>
    """

    __module__ = "astropy_refraction72"  # Pickles name the public path.


class ObservedHADec(HADec, _Observed):
    """`~astropy.coordinates.HADec`, refracted by one of this package's models.

    Parameters
    ----------
    *args, **kwargs
        The components of `~astropy.coordinates.HADec`, and the attributes of
        `ObservedAltAz`.

    Examples
    --------
    >>> frame = r72.ObservedHADec(obstime=time, location=site, **weather)
    >>> star.transform_to(frame).dec.round(4)
    <Latitude -16.7473 deg>
    """

    __module__ = "astropy_refraction72"

    @property
    def ha(self) -> Longitude:
        """The hour angle, as in `~astropy.coordinates.HADec`."""
        if "ha" not in self.representation_component_names:
            raise AttributeError(f"This {type(self).__name__}'s representation has no 'ha'.")
        return saved_in_degrees(self.__getattr__("ha"))

"""`Model`: a model's name, with options."""

import math
from typing import Any

import astropy.units as u
import numpy as np

from ._core.rays.models import DEFAULT_MODEL, MODELS, RAYTRACE, ModelOptions
from ._inputs import checks
from ._inputs.calls import Immutable, stored
from ._sounding import Sounding

_LAPSE_RATE = checks.Rule(
    unit=u.K / u.km,
    low=0,
    high=10,
    span="between 0 and 10 K/km",
    example="6.5 * u.K / u.km",
    mend="It is the fall of temperature with height. If your air cools upward, as is usual, drop "
    "the minus sign. If it warms upward, that is an inversion, which needs measured air: pass "
    "sounding=Sounding(...).",
    high_mend="Check the unit. Above 10 K/km, air is unstable.",
)
_STORED_KEYS = ("name", "lapse_k_per_km", "tropopause_km", "sounding", "use_distance")
_DEFAULTS = ModelOptions(RAYTRACE)


class Model(Immutable):
    """A refraction model with options. Pass it wherever you can pass a model's name.

    You cannot change a Model, but you can pickle it and save it in tables. Two Models with the
    same options are equal, and a Model with no options is equal to its name.

    Parameters
    ----------
    name : {"saastamoinen", "saastamoinen-standard", "raytrace"}, optional
        The paper's formula adapted to the local air (the default), the formula as printed,
        or the ray trace.
    lapse_rate : `~astropy.units.Quantity`, optional
        The fall of temperature with height, from 0 to 10 K/km. By default 6.5 K/km.
    tropopause_height : `~astropy.units.Quantity`, optional
        The height above sea level where the air stops cooling, up to 20 km. By default 11 km.
    sounding : `Sounding`, optional
        Measured air above the station. With a sounding, ``lapse_rate`` and
        ``tropopause_height`` describe only the air below the station.
    use_distance : bool, optional
        By default, a coordinate is refracted according to its distance. Give False if that distance
        is only a placeholder, and the coordinate must be refracted as a star.

    Raises
    ------
    ValueError
        If you give ``lapse_rate``, ``tropopause_height`` or ``sounding`` to any model but
        ``"raytrace"``.

    Examples
    --------
    >>> tropical = r72.Model("raytrace", tropopause_height=16 * u.km)
    >>> tropical
    Model('raytrace', tropopause_height=16 km)
    >>> r72.refraction(alt=1 * u.deg, model=tropical, location=site, **weather).round()
    <Angle 1034. arcsec>
    """

    __slots__ = ("_options", "_sounding", "_use_distance")
    _options: ModelOptions
    _sounding: Sounding | None
    _use_distance: bool

    def __init__(
        self,
        name: str = DEFAULT_MODEL,
        *,
        lapse_rate: u.Quantity | None = None,
        tropopause_height: u.Quantity | None = None,
        sounding: Sounding | None = None,
        use_distance: bool = True,
    ) -> None:
        _check_name("name", name, tuple(MODELS))
        traced = dict(lapse_rate=lapse_rate, tropopause_height=tropopause_height, sounding=sounding)
        for option, value in traced.items():
            if value is not None and name != RAYTRACE:
                raise ValueError(
                    f"{option} is for {RAYTRACE!r} only, got it with {name!r}. "
                    f"Pass Model({RAYTRACE!r}, {option}=...)."
                )
        if not isinstance(sounding, Sounding | None):
            raise TypeError(f"sounding must be a Sounding, got {sounding!r}. Use Sounding.read.")
        if not isinstance(use_distance, bool | np.bool_):
            raise TypeError(
                f"use_distance must be True or False, got {use_distance!r}. "
                "The distance itself belongs to the coordinate."
            )
        options = ModelOptions(str(name), ascent=sounding._ascent if sounding else None)
        if lapse_rate is not None:
            lapse_k_per_km = _one_value("lapse_rate", lapse_rate, _LAPSE_RATE)
            options = options._replace(lapse_k_per_km=lapse_k_per_km)
        if tropopause_height is not None:
            tropopause_km = _one_value("tropopause_height", tropopause_height, checks.TROPOPAUSE)
            options = options._replace(tropopause_km=tropopause_km)
        self._fill(_options=options, _sounding=sounding, _use_distance=bool(use_distance))

    @property
    def name(self) -> str:
        """The model's name."""
        return self._options.name

    @property
    def lapse_rate(self) -> u.Quantity:
        """The fall of temperature with height."""
        return self._options.lapse_k_per_km * u.K / u.km

    @property
    def tropopause_height(self) -> u.Quantity:
        """The tropopause's height above sea level."""
        return self._options.tropopause_km * u.km

    @property
    def sounding(self) -> Sounding | None:
        """The measured air, or None."""
        return self._sounding

    @property
    def use_distance(self) -> bool:
        """Whether a coordinate is refracted according to its distance."""
        return self._use_distance

    # Pickles and tables hold plain data only, so that they outlive the private classes.
    def __getstate__(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "lapse_k_per_km": self._options.lapse_k_per_km,
            "tropopause_km": self._options.tropopause_km,
            "sounding": self._sounding,
            "use_distance": self._use_distance,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A file can be edited, so the constructor checks what it holds."""
        with stored("Model", state, _STORED_KEYS):
            # A default is passed as None, because only the ray trace takes these options.
            lapse_rate = None
            if state["lapse_k_per_km"] != _DEFAULTS.lapse_k_per_km:
                lapse_rate = u.Quantity(state["lapse_k_per_km"], u.K / u.km)
            tropopause_height = None
            if state["tropopause_km"] != _DEFAULTS.tropopause_km:
                tropopause_height = u.Quantity(state["tropopause_km"], u.km)
            Model.__init__(
                self,
                state["name"],
                lapse_rate=lapse_rate,
                tropopause_height=tropopause_height,
                sounding=state["sounding"],
                use_distance=state["use_distance"],
            )

    def __eq__(self, other: object) -> bool:
        if isinstance(other, str):
            return other == self.name and self == _BY_NAME[other]
        if not isinstance(other, Model):
            return NotImplemented
        return self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        words = [repr(self.name)]
        if self._options.lapse_k_per_km != _DEFAULTS.lapse_k_per_km:
            words.append(f"lapse_rate={self.lapse_rate:g}")
        if self._options.tropopause_km != _DEFAULTS.tropopause_km:
            words.append(f"tropopause_height={self.tropopause_height:g}")
        if self._sounding:
            words.append(f"sounding={self._sounding}")
        if not self._use_distance:
            words.append("use_distance=False")
        return f"Model({', '.join(words)})"


def _one_value(name: str, value: Any, rule: checks.Rule) -> Any:
    number = checks.accept(name, value, rule, difference=True).values
    if np.ndim(number) or math.isnan(number):
        raise ValueError(
            f"{name} must be one value and not NaN, got {value}. Pass, for example, {rule.example}."
        )
    return round(float(number), 12)  # so that it compares equal whatever its unit was


def _check_name(argument: str, name: Any, names: tuple[str, ...]) -> None:
    if not isinstance(name, str) or name not in names:
        raise ValueError(f"{argument} must be one of {', '.join(map(repr, names))}, got {name!r}.")


_BY_NAME = {name: Model(name) for name in MODELS}


def check_model(argument: str, model: Any, others: tuple[str, ...] = ()) -> str | Model:
    """Refuse anything but a Model, a model's name, or one of ``others``."""
    if isinstance(model, Model):
        return model
    _check_name(argument, model, (*MODELS, *others))
    return str(model)


def as_model(model: str | Model) -> Model:
    """A name means the Model of that name."""
    return model if isinstance(model, Model) else _BY_NAME[model]


def options_of(model: str | Model) -> ModelOptions:
    """What ``_core`` needs to know about a model."""
    return as_model(model)._options

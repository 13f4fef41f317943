"""Saastamoinen's (1972) astronomical refraction for astropy, over the whole sky."""

from . import paper
from ._atmosphere import Atmosphere, refraction
from ._coordinates.converters import apparent_to_observed, line_of_sight, observed_to_apparent
from ._coordinates.frames import ObservedAltAz, ObservedHADec
from ._coordinates.hook import refraction_model
from ._coordinates.transforms import register_transforms as _register_transforms
from ._effective_obswl import effective_obswl
from ._inputs.warnings import RefractionWarning
from ._model import Model
from ._moved_weather import moved_weather
from ._sounding import Sounding
from ._standard_weather import standard_weather

__version__ = "0.6.0"
__all__ = [
    "Atmosphere",
    "Model",
    "ObservedAltAz",
    "ObservedHADec",
    "RefractionWarning",
    "Sounding",
    "apparent_to_observed",
    "effective_obswl",
    "line_of_sight",
    "moved_weather",
    "observed_to_apparent",
    "paper",
    "refraction",
    "refraction_model",
    "standard_weather",
]

_register_transforms()

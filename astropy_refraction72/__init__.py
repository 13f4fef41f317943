"""Saastamoinen's (1972) astronomical refraction for astropy, over the whole sky."""

from . import paper
from ._atmosphere import Atmosphere, refraction
from ._coordinates.converters import apparent_to_observed, observed_to_apparent
from ._coordinates.frames import ObservedAltAz, ObservedHADec
from ._coordinates.hook import refraction_model
from ._coordinates.transforms import add_edges as _add_edges
from ._inputs.warnings import RefractionWarning

__version__ = "0.1.0"
__all__ = [
    "Atmosphere",
    "ObservedAltAz",
    "ObservedHADec",
    "RefractionWarning",
    "apparent_to_observed",
    "observed_to_apparent",
    "paper",
    "refraction",
    "refraction_model",
]

_add_edges()

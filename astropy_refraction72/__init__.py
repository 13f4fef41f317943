"""Saastamoinen's (1972) astronomical refraction for astropy, over the whole sky."""

from . import _transforms, paper
from ._atmosphere import Atmosphere, refraction
from ._converters import apparent_to_observed, observed_to_apparent
from ._frames import ObservedAltAz, ObservedHADec
from ._hook import refraction_model
from ._warnings import RefractionWarning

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

_transforms.add_edges()

"""Our models and their peers, each given an apparent altitude and the weather at the ground."""

import astropy.units as u
import numpy as np
import palpy
from astropy.coordinates import AltAz
from skyfield import earthlib

import astropy_refraction72 as r72
from tests.common import MODELS, TIME, station


def marked(method):
    """The name for a table of the manual, in bold if the method is ours."""
    return f"**{method}**" if method.startswith(tuple(MODELS)) else method


def _by_palpy(apparent, hpa, kelvin, humidity, um, lat_deg, height_m):
    """refro takes the observed angle, so it is inverted by bisection."""
    weather = (height_m, kelvin, hpa, humidity, um, np.radians(lat_deg), 0.0065, 1e-10)
    wanted = np.pi / 2 - apparent.to_value(u.rad)
    low, high = wanted - 0.1, wanted
    for _ in range(34):
        zen = (low + high) / 2
        is_past = zen + palpy.refroVector(zen, *weather) > wanted
        low, high = np.where(is_past, low, zen), np.where(is_past, zen, high)
    return (np.pi / 2 - zen) * u.rad


def from_ground_weather(apparent, weather):
    """The observed altitude by each method. The weather is as for the reference trace."""
    hpa, kelvin = weather[:2]
    keywords = station(*weather) | {"temperature": (kelvin - 273.15) * u.deg_C}
    vacuum = AltAz(0 * apparent, apparent, obstime=TIME, location=keywords["location"])
    by_skyfield = [earthlib.refract(alt, kelvin - 273.15, hpa) for alt in apparent.to_value(u.deg)]
    return {
        "astropy": vacuum.transform_to(AltAz(obstime=TIME, **keywords)).alt,
        "Skyfield": by_skyfield * u.deg,
        "palpy.refro": _by_palpy(apparent, *weather),
        **{
            model: r72.Atmosphere(model=model, **keywords).observed_alt(apparent)
            for model in MODELS
        },
    }

"""The four ways in which weather enters the package, each for the same three altitudes."""

import astropy.units as u
import pytest
from astropy.coordinates import (
    AltAz,
    SkyCoord,
)

import astropy_refraction72 as r72

from .common import SITE

THREE = [40, 3, -4] * u.deg


def by_function(location=SITE, **weather):
    return r72.Atmosphere(location=location, **weather).observed_alt(THREE)


def by_converter(location=SITE, **weather):
    return r72.apparent_to_observed(AltAz(0 * THREE, THREE, location=location), **weather).alt


def by_frame(location=SITE, **weather):
    apparent = SkyCoord(0 * THREE, THREE, frame="altaz", location=location)
    return apparent.transform_to(r72.ObservedAltAz(**weather)).alt


def by_hook(location=SITE, **weather):
    with r72.refraction_model.set("saastamoinen"):
        return (
            AltAz(0 * THREE, THREE, location=location)
            .transform_to(AltAz(location=location, **weather))
            .alt
        )


our_entry_points = pytest.mark.parametrize("entry_point", [by_function, by_converter, by_frame])

all_entry_points = pytest.mark.parametrize(
    "entry_point", [by_function, by_converter, by_frame, by_hook]
)

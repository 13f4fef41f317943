"""Keeps every test and doctest offline, and gives the API examples their names."""

from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time
from astropy.utils import iers
from hypothesis import settings

import astropy_refraction72 as r72

iers.conf.auto_download = False
iers.conf.auto_max_age = None

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _restore_the_hook():
    before = r72.refraction_model.get()
    yield
    if r72.refraction_model.get() != before:
        r72.refraction_model.set(before)


@pytest.fixture(autouse=True)
def _api_example_names(request):
    """The names that docs/api.rst defines. Other pages must define their own."""
    if not request.path.is_relative_to(Path(__file__).parent / "astropy_refraction72"):
        return
    site = EarthLocation(lat=-24.6272 * u.deg, lon=-70.4042 * u.deg, height=2635 * u.m)
    weather = dict(
        pressure=743 * u.hPa, temperature=12 * u.deg_C, relative_humidity=0.2, obswl=550 * u.nm
    )
    request.node.dtest.globs.update(
        u=u,
        np=np,
        r72=r72,
        paper=r72.paper,
        site=site,
        weather=weather,
        time=Time("2024-03-01 04:00"),
        star=SkyCoord(101.2872 * u.deg, -16.7161 * u.deg),
        air=r72.Atmosphere(location=site, **weather),
    )

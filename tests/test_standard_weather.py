"""The guess for a site with no instruments."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    EarthLocation,
)
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from .common import SITE


def test_standard_weather_is_the_standard_atmosphere():
    # U.S. Standard Atmosphere (1976), by geopotential height; five digits.
    sites = EarthLocation(0 * u.deg, 45 * u.deg, [0, 1000, 5000, 15000, 47000] * u.m)
    guess = r72.standard_weather(sites)
    np.testing.assert_allclose(
        guess["pressure"].to_value(u.hPa), [1013.25, 898.75, 540.20, 120.45, 1.10906], rtol=1e-4
    )
    np.testing.assert_allclose(guess["temperature"].value, [15, 8.5, -17.5, -56.5, -2.5], atol=1e-6)
    assert np.all(guess["relative_humidity"][:4] == 0.5)
    assert np.all(r72.refraction(alt=5 * u.deg, obswl=1 * u.cm, location=sites, **guess) > 0)


def test_the_sea_level_pressure_is_an_altimeter_setting():
    # ICAO: p**n = setting**n - 1013.25**n * 0.0065 h / 288.15, with n = 0.190263.
    setting, site = (
        np.array([1030.0, 960]),
        EarthLocation(0 * u.deg, 0 * u.deg, [[1000], [4200]] * u.m),
    )
    n = 0.190263
    truth = (setting**n - 1013.25**n * 0.0065 * site.height.value / 288.15) ** (1 / n)
    guess = r72.standard_weather(site, sea_level_pressure=setting * u.hPa)
    np.testing.assert_allclose(guess["pressure"].value, truth, atol=0.02)  # the table's steps
    assert guess["pressure"][0, 0].round(1) == 913.9 * u.hPa
    assert guess["temperature"].shape == (2, 2)
    gappy = r72.standard_weather(SITE, sea_level_pressure=Masked([1020, 0] * u.hPa, mask=[0, 1]))
    assert gappy["pressure"].mask.tolist() == [False, True]
    with pytest.raises(ValueError, match=r"sea_level_pressure must be.*got 743 hPa.*barometer"):
        r72.standard_weather(SITE, sea_level_pressure=743 * u.hPa)

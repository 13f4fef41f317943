"""The guess for a site with no instruments."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    EarthLocation,
)
from astropy.time import Time
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from . import reference_trace
from .common import SITE, TIME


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


# UNB3m, from Leandro, Santos and Langley (2006). By latitude: the means at sea level of the
# pressure, temperature, humidity, lapse rate and lambda, and then their amplitudes.
UNB3M = {
    15: ([1013.25, 299.65, 75.0, 6.30, 2.77], [0, 0, 0, 0, 0]),
    30: ([1017.25, 294.15, 80.0, 6.05, 3.15], [-3.75, 7.0, 0, 0.25, 0.33]),
    45: ([1015.75, 283.15, 76.0, 5.58, 2.57], [-2.25, 11.0, -1.0, 0.32, 0.46]),
    60: ([1011.75, 272.15, 77.5, 5.39, 1.81], [-1.75, 15.0, -2.5, 0.81, 0.74]),
    75: ([1013.00, 263.65, 82.5, 4.53, 1.55], [-0.50, 14.5, 2.5, 0.62, 0.30]),
}


@pytest.mark.parametrize(
    ("lat", "rows"),
    [*((lat, [lat]) for lat in UNB3M), (0, [15]), (90, [75]), (37.5, [30, 45]), (-60, [60])],
)
@pytest.mark.parametrize(("date", "day"), [("2023-01-28", 28), ("2024-07-01 12:00", 183.5)])
def test_the_weather_by_season_is_unb3m(lat, rows, date, day):
    mean, amplitude = np.mean([UNB3M[row] for row in rows], axis=0)
    phase = 2 * np.pi * (day - 28) / 365.25 + (np.pi if lat < 0 else 0)
    hpa, kelvin, percent, lapse, power = mean - amplitude * np.cos(phase)
    km = np.array([0, 2.635, 9])
    cold = kelvin - lapse * km
    thin = hpa * (cold / kelvin) ** (9806.65 / 287.05 / lapse)
    vapor = reference_trace.vapor_pa(100 * hpa, kelvin, percent / 100) * (thin / hpa) ** (power + 1)
    guess = r72.standard_weather(EarthLocation(0 * u.deg, lat * u.deg, km * u.km), obstime=date)
    humidity = np.minimum(vapor / reference_trace.vapor_pa(100 * thin, cold, 1), 1)
    np.testing.assert_allclose(
        [value.value for value in guess.values()],
        [thin, cold - 273.15, humidity],
        atol=1e-7,  # rounding in the location
    )


def test_the_guess_is_smooth_and_is_accepted_everywhere():
    lat, km = np.linspace(-90, 90, 25)[:, np.newaxis], np.linspace(-1, 50, 511)
    sites = EarthLocation(0 * lat * u.deg, lat * u.deg, km * u.km)
    dates = Time("2023-01-28") + np.arange(0, 365, 61).reshape(-1, 1, 1) * u.day
    guess = r72.standard_weather(sites, obstime=dates)
    r72.Atmosphere(location=sites, obswl=1 * u.cm, **guess)  # Warnings are errors here.
    assert np.all(np.diff(guess["pressure"]) < 0)
    assert np.abs(np.diff(guess["temperature"].value)).max() < 0.8  # 8 K/km
    for name, value in r72.standard_weather(sites[:, 190:]).items():
        assert u.allclose(guess[name][..., 190:], value)


def test_the_time_may_be_anything_that_a_frame_takes():
    expected = r72.standard_weather(SITE, obstime=TIME)
    for time in TIME.iso, TIME.datetime, TIME.datetime64, [TIME.iso] * 2, [TIME, TIME]:
        assert u.allclose(
            r72.standard_weather(SITE, obstime=time)["pressure"], expected["pressure"]
        )
    gappy = Time([TIME, TIME])
    gappy[1] = np.ma.masked
    assert r72.standard_weather(SITE, obstime=gappy)["temperature"].mask.tolist() == [False, True]
    with pytest.raises(ValueError, match=r"obstime must be a Time.*got 2024"):
        r72.standard_weather(SITE, obstime=2024)
    with pytest.raises(ValueError, match=r"\(3,\), obstime \(2,\)"):
        r72.standard_weather(SITE, obstime=gappy, sea_level_pressure=[1000] * 3 * u.hPa)


def test_with_a_date_the_altimeter_still_sets_the_pressure():
    both = r72.standard_weather(SITE, obstime=TIME, sea_level_pressure=1021 * u.hPa)
    assert (
        both["pressure"] == r72.standard_weather(SITE, sea_level_pressure=1021 * u.hPa)["pressure"]
    )
    assert both["temperature"] == r72.standard_weather(SITE, obstime=TIME)["temperature"]

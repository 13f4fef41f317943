"""A temperature that the site cannot have. Truth is the limits in the manual, and real weather."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from ..common import SITE, WEATHER, assert_within, no_warning, paranal_air, warns
from ..entry_points import all_entry_points, by_function


def site(lat_deg, height_m, celsius):
    """Keywords for this site and temperature, with a pressure that fits."""
    location = EarthLocation(0 * u.deg, lat_deg * u.deg, height_m * u.m)
    pressure = r72.standard_weather(location)["pressure"]
    weather = dict(pressure=pressure, temperature=celsius * u.deg_C, relative_humidity=0)
    return weather | dict(location=location, obswl=2.2 * u.um)


def text_of(**keywords):
    with warns("temperature") as caught:
        r72.Atmosphere(**keywords)
    (warning,) = caught
    return str(warning.message)


@all_entry_points
def test_a_stuck_thermometer_on_mauna_kea(entry_point):
    with warns("under -50 deg_C.*equator.*sensor stuck.*missing data.*latitude or height wrong"):
        entry_point(**site(19.8, 4194, -65.5))


@all_entry_points
def test_fahrenheit_as_celsius_at_paranal(entry_point):
    with warns("above 48 deg_C.*height of 2635 m.*Fahrenheit.*sensor stuck.*not at that height"):
        entry_point(**WEATHER | {"temperature": 54 * u.deg_C})


@pytest.mark.parametrize(
    ("quiet", "suspect"),
    [
        ((45, 0, 59.9), (45, 0, 60.1)),
        ((45, 4000, 41.9), (45, 4000, 42.1)),
        ((45, 6010, 40), (45, 5990, 40)),
        ((20, 0, -49.9), (20, 0, -50.1)),
        ((33.1, 0, -60), (32.9, 0, -60)),
        ((-33.1, 0, -60), (-32.9, 0, -60)),
        ((0, 6010, -60), (0, 5990, -60)),
    ],
)
def test_each_limit_from_both_sides(quiet, suspect):
    with no_warning():
        r72.Atmosphere(**site(*quiet))
    assert "stands out" not in text_of(**site(*suspect))


@all_entry_points
@pytest.mark.parametrize(
    "place",
    [
        pytest.param((-90, 2835, -75), id="South Pole"),
        pytest.param((63.5, 740, -60), id="Siberia"),
        pytest.param((36.5, -58, 56), id="Death Valley"),
        pytest.param((29.7, 3650, 31), id="Tibet in summer"),
        pytest.param((32.3, 5100, -45), id="Tibet in winter"),
        pytest.param((10, 12500, -58), id="aircraft"),
        pytest.param((0, 17000, -85), id="balloon at the tropopause"),
        pytest.param((34, 40000, -20), id="balloon at its ceiling"),
    ],
)
def test_real_extremes_are_quiet(entry_point, place):
    with no_warning():
        entry_point(**site(*place))


@pytest.mark.parametrize("obstime", [None, "2023-01-28", "2023-07-29"])
def test_every_guess_is_quiet(obstime):
    lat, height = np.meshgrid(np.linspace(-90, 90, 61), np.linspace(-0.99, 49.9, 200))
    sites = EarthLocation(0 * lat * u.deg, lat * u.deg, height * u.km)
    guess = r72.standard_weather(sites, obstime=obstime)
    with no_warning():
        r72.Atmosphere(location=sites, obswl=1 * u.um, **guess)


def test_only_with_a_location_and_in_rows_with_air():
    with no_warning():
        paranal_air(temperature=[54, -65] * u.deg_C, location=None)
        paranal_air(temperature=[54, -65] * u.deg_C, pressure=0)


@pytest.mark.parametrize("readings", [np.linspace(64, 49, 16), np.linspace(-51, -90, 16)])
def test_the_text_does_not_drift(readings):
    texts = {text_of(**site(-24.6, 2635, celsius)) for celsius in readings}
    assert len(texts) == 1


@pytest.mark.parametrize("odd", [54, -65.5])
def test_a_value_that_stands_out_can_be_masked(odd):
    log = [12, odd, 12] * u.deg_C
    text = text_of(location=SITE, **WEATHER | {"temperature": log})
    assert "(1 of 3 values, the first at index 1)" in text
    assert "stands out" in text
    assert "Masked(values, mask=is_missing)" in text
    with no_warning():
        alt = by_function(**WEATHER | {"temperature": Masked(log, mask=[False, True, False])})
    assert_within(alt.unmasked[::2], by_function(**WEATHER)[::2], 1e-6)  # rounding


def test_the_warm_end_of_a_log_in_fahrenheit_does_not_stand_out():
    assert "mask" not in text_of(**site(19.8, 4194, np.array([44, 40, 37, 35, 33])))

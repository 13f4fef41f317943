"""Impossible input gets an error that names the cause."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    AltAz,
    EarthLocation,
)

import astropy_refraction72 as r72

from ..common import ALTS, HERE, WEATHER, assert_within, paranal_air, stars
from ..entry_points import THREE, all_entry_points, by_function

GEOCENTRE = EarthLocation(0, 0, 0, unit=u.m)

IMPOSSIBLE = [
    ("pressure", -1 * u.hPa, "pressure must be between 0 and 1200 hPa, got -1 hPa"),
    ("pressure", 74300 * u.hPa, r"got 74300 hPa\. For pascals, pass 74300 \* u\.Pa"),
    ("pressure", np.inf * u.hPa, "pressure .* got inf"),
    (
        "pressure",
        [743, 9999, -9999] * u.hPa,
        r"got 9999 hPa \(2 of 3 values, the first at index 1\)",
    ),
    ("temperature", 285 * u.deg_C, r"temperature .* got 285 deg_C.*kelvin, pass 285 \* u\.K"),
    ("temperature", -99.9 * u.deg_C, r"got -99\.9 deg_C.*mask it"),
    ("temperature", -np.inf * u.deg_C, "temperature .* got -inf"),
    (
        "relative_humidity",
        69,
        r"relative_humidity .* got 69\. For a percentage, pass 69 \* u\.percent",
    ),
    ("relative_humidity", -0.01, r"relative_humidity .* got -0\.01"),
    ("relative_humidity", 1.06, r"between 0 and 1\.05, got 1\.06"),
    ("pressure", 1 * u.hPa, "relative_humidity gives a vapour pressure above the total"),
    ("obswl", 0.55 * u.nm, "obswl must be finite and at least 200 nm"),
    ("obswl", np.inf * u.m, "obswl must be finite"),
    ("location", GEOCENTRE, "location's height must be between -1 and 50 km.*centre"),
    ("location", EarthLocation(0 * u.deg, 0 * u.deg, 2635 * u.km), "got 2635 km"),
    ("location", EarthLocation(np.inf, 0, 0, unit=u.m), "location's height .* got inf"),
]


@all_entry_points
@pytest.mark.parametrize(("name", "value", "words"), IMPOSSIBLE)
def test_impossible_weather(entry_point, name, value, words):
    with pytest.raises(ValueError, match=words):
        entry_point(**WEATHER | {name: value})


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"alt": 90.001 * u.deg}, ValueError, r"alt must be between -90 and 90 deg, got 90\.001"),
        ({"alt": 45 * u.rad}, ValueError, r"For degrees, pass 45 \* u\.deg"),
        ({"alt": 45}, TypeError, "alt needs a unit"),
        ({"alt": None}, TypeError, "exactly one of alt and zen, got neither"),
        ({"zen": 1 * u.deg}, TypeError, "exactly one of alt and zen, got alt="),
        ({"alt": None, "zen": -1 * u.deg}, ValueError, "zen must be between 0 and 180"),
        (
            {"dew_point": 0 * u.deg_C},
            TypeError,
            "one measure of humidity, got relative_humidity=0.2 and dew",
        ),
        (
            {"relative_humidity": None, "dew_point": 20 * u.deg_C},
            ValueError,
            "dew_point gives a relative",
        ),
        ({"relative_humidity": None, "vapor_pressure": 800 * u.hPa}, ValueError, "above the total"),
        ({"model": "erfa"}, ValueError, "model must be one of 'saastamoinen', .*, got 'erfa'"),
        ({"location": "paranal"}, TypeError, "location must be an EarthLocation, got 'paranal'"),
        (
            {"pressure": [1, 2] * u.hPa, "obswl": [1, 2, 3] * u.um},
            ValueError,
            r"pressure \(2,\), obswl \(3,\)",
        ),
    ],
)
def test_bad_calls(changes, error, words):
    with pytest.raises(error, match=words):
        r72.refraction(**{"alt": 20 * u.deg, **WEATHER, **changes})


def test_bad_radians():
    for degrees in 45.0, np.array([0.1, 45]), np.inf:
        with pytest.raises(ValueError, match="apparent_alt must be between -pi/2 and 3 pi/2"):
            paranal_air().observed_alt_rad(degrees)
    with pytest.raises(TypeError, match="bare radians"):
        paranal_air().apparent_alt_rad(0.3 * u.rad)


def test_bad_frames():
    with pytest.raises(ValueError, match="refraction_model must be one of"):
        r72.ObservedAltAz(refraction_model="bennett")
    with pytest.raises(ValueError, match=r"alt \(8,\), pressure \(2,\)"):
        r72.ObservedAltAz(az=0 * u.deg, alt=ALTS, pressure=[1, 2] * u.hPa)
    r72.refraction_model.set("raytrace")
    for kind in r72.ObservedAltAz, r72.ObservedHADec, AltAz:
        for missing in HERE:
            with pytest.raises(ValueError, match=f"{missing} is None"):
                stars().transform_to(kind(**HERE | {missing: None}, **WEATHER))


@pytest.mark.filterwarnings("ignore::astropy_refraction72.RefractionWarning")
@pytest.mark.parametrize(
    "limits",
    [
        dict(
            pressure=120 * u.kPa,
            temperature=-95 * u.deg_C,
            relative_humidity=105 * u.percent,
            obswl=200 * u.nm,
            location=None,
        ),
        dict(
            temperature=149 * u.imperial.deg_F,
            location=EarthLocation(0 * u.deg, 33 * u.deg, -1 * u.km),
        ),
    ],
)
def test_the_limits_themselves_pass(limits):
    assert np.all(by_function(**WEATHER | limits) > THREE)


@all_entry_points
def test_with_no_pressure_nothing_else_is_checked(entry_point):
    junk = dict(
        temperature=-500 * u.deg_C, relative_humidity=69, obswl=0 * u.um, location=GEOCENTRE
    )
    assert np.all(entry_point(pressure=0 * u.hPa, **junk) == THREE)
    rows = dict(pressure=[743, 0, 0] * u.hPa, temperature=[12, 999, np.nan] * u.deg_C)
    with pytest.warns(r72.RefractionWarning, match=r"0 hPa \(2 of 3 .* among real pressures"):
        mixed = entry_point(**WEATHER | rows)
    assert_within(mixed, u.Quantity([by_function(**WEATHER)[0], *THREE[1:]]), 1e-6)


def test_the_paper_refuses_more_vapour_than_air():
    with pytest.raises(ValueError, match="above the total"):
        r72.paper.refractivity(10 * u.hPa, 280 * u.K, 11 * u.hPa)


@pytest.mark.parametrize(
    ("shape", "place"),
    [
        ((3,), "2 of 3 values, the first at index 1"),
        ((3, 1), r"2 of 3 values, the first at index \(1, 0\)"),
        ((1, 1, 3), r"2 of 3 values, the first at index \(0, 0, 1\)"),
    ],
)
def test_a_refusal_counts_the_arguments_own_values(shape, place):
    celsius = np.reshape([12, 99, 99], shape) * u.deg_C
    with pytest.raises(ValueError, match=place):
        paranal_air(temperature=celsius, pressure=np.full((3, 3), 743) * u.hPa)

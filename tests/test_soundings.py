"""Measured air. All these soundings are made up."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, EarthLocation
from astropy.utils.masked import Masked
from hypothesis import given, settings
from hypothesis import strategies as st

import astropy_refraction72 as r72

from . import reference_trace
from .common import (
    ALTS,
    HERE,
    LEVELS,
    MEASURED,
    SITE,
    WEATHER,
    WEATHER_ROWS,
    assert_within,
    paranal_air,
    stars,
    station,
)
from .test_near_targets import assert_meets_goal
from .test_whole_sky import assert_sound

ZENS = np.array([70, 80, 85, 88, 89])
GOALS_ARCSEC = np.array([0.01, 0.01, 0.06, 0.5, 2])  # the project's
BARE = {name: column.value for name, column in LEVELS.items()}


def by_the_rules(weather, count=8, has_humidity=True):
    """The manual's rules for LEVELS, written out again on a fine grid."""
    hpa, kelvin, humidity, um, lat_deg, height_m = weather
    levels, celsius = BARE["pressure"][:count], BARE["temperature"][:count]
    wet_hpa, dew_k = BARE["pressure"][: min(count, 5)], BARE["dew_point"][: min(count, 5)] + 273.15
    fractions = reference_trace.vapor_pa(100 * wet_hpa, dew_k, 1) / (100 * wet_hpa)
    p = hpa * np.exp(-np.arange(0, 15, 0.0005))
    t = np.interp(-np.log(p), -np.log(levels), celsius + 273.15)
    t = np.where(p > levels[0], t * (p / levels[0]) ** 0.19, t)
    if levels[-1] > 226:
        t = np.where(p < levels[-1], t * (np.maximum(p, 226) / levels[-1]) ** 0.19, t)
    x = np.exp(np.interp(-np.log(p), -np.log(wet_hpa), np.log(fractions)))
    x = np.where(p < wet_hpa[-1], x * (p / wet_hpa[-1]) ** 2.5, x)
    own_x = reference_trace.vapor_pa(100 * hpa, kelvin, humidity) / (100 * hpa)
    weight = np.maximum(0, 1 - np.log(hpa / p) / 0.12)
    x = np.maximum(x + weight * (own_x - x[0]), 0) if has_humidity else own_x * (p / hpa) ** 2.5
    return reference_trace.measured_shells(
        p, t + weight * (kelvin - t[0]), x, um, lat_deg, height_m
    )


def under(levels, weather):
    model = r72.Model("raytrace", sounding=r72.Sounding(**levels))
    return r72.Atmosphere(model=model, **station(*weather))


@pytest.mark.parametrize("um", [0.574, 2e4])
@pytest.mark.parametrize(
    ("ground", "count", "has_humidity"),
    [
        ((743, 285.15, 0.2, 2635), 8, True),
        ((790, 281, 0.7, 2100), 8, True),
        ((620, 272, 0, 4100), 8, True),
        ((743, 285.15, 0, 2635), 8, True),
        ((743, 285.15, 0.2, 2635), 4, True),
        ((743, 285.15, 0.5, 2635), 8, False),
    ],
    ids=[
        "own",
        "lower",
        "higher and dry",
        "drier than can be joined",
        "top at 500 hPa",
        "no humidity",
    ],
)
def test_against_the_independent_trace(um, ground, count, has_humidity):
    weather = (*ground[:3], um, -25, ground[3])
    levels = {name: column[:count] for name, column in LEVELS.items()}
    air = under(levels if has_humidity else levels | {"dew_point": None}, weather)
    shells = by_the_rules(weather, count, has_humidity)
    error = air.refraction(zen=ZENS * u.deg).arcsec - reference_trace.star_arcsec(shells, ZENS)
    np.testing.assert_array_less(np.abs(error), GOALS_ARCSEC / 4)
    truth = reference_trace.airmass(shells, ZENS)
    np.testing.assert_allclose(air.airmass((90 - ZENS) * u.deg), truth, rtol=0.001)
    for rise_m in 2000, 30000:
        km, arcsec = reference_trace.near_target(shells, 85, rise_m)
        assert_meets_goal(air.refraction(zen=85 * u.deg, distance=km * u.km), arcsec)


def test_below_the_station_is_the_model():
    # A dipping ray bends as the rising one does, plus twice its way down to the turning point.
    def below(model):
        down, up = paranal_air(model=model).refraction(alt=[-1, 1] * u.deg)
        return down - up

    assert_within(below(MEASURED), below("raytrace"), 1e-6)


@pytest.mark.filterwarnings("ignore::astropy_refraction72.RefractionWarning")
@settings(max_examples=40)
@given(
    jump_hpa=st.floats(0.2, 60),
    base_hpa=st.floats(850, 1000),
    warming_k=st.floats(-3, 15),
    humidities=st.tuples(*[st.floats(0, 1)] * 3),
    um=st.sampled_from([0.55, 2e4]),
    height_m=st.sampled_from([0, 120]),
)
def test_sound_under_inversions_and_ducts(jump_hpa, base_hpa, warming_k, humidities, um, height_m):
    kelvin = 300 * (base_hpa / 1000) ** 0.19
    sounding = r72.Sounding(
        pressure=[1001, base_hpa, base_hpa - jump_hpa, 500] * u.hPa,
        temperature=[300, kelvin, kelvin + warming_k, 268] * u.K,
        relative_humidity=[*humidities, 0.2],
    )
    assert_sound(
        r72.Model("raytrace", sounding=sounding), (1000, 300, humidities[0], um, 20, height_m)
    )


def test_frames_hook_and_a_weather_for_each_row():
    alone = [
        paranal_air(model=MEASURED, pressure=hpa, temperature=celsius).observed_alt(alt)
        for alt, hpa, celsius in zip(
            ALTS, WEATHER_ROWS["pressure"], WEATHER_ROWS["temperature"], strict=True
        )
    ]
    seen = stars().transform_to(
        r72.ObservedAltAz(refraction_model=MEASURED, **HERE, **WEATHER_ROWS)
    )
    with r72.refraction_model.set(MEASURED):
        hooked = stars().transform_to(AltAz(**HERE, **WEATHER_ROWS))
    for result in seen, hooked:
        assert_within(result.alt, u.Quantity(alone), 1e-4)  # ERFA's round trips
    assert np.all(paranal_air(model=MEASURED, pressure=0).observed_alt(ALTS) == ALTS)


def rows(*indices, **changes):
    """LEVELS by these rows, with ``changes`` of a column at {position: value}."""
    columns = {name: column[list(indices)] for name, column in LEVELS.items()}
    for name, cells in changes.items():
        for position, value in cells.items():
            columns[name].value[position] = value
    return columns


ALL = range(8)
SENTINELS = np.nan_to_num(BARE["dew_point"], nan=999)


@pytest.mark.parametrize(
    "levels",
    [
        rows(*ALL[::-1]),
        rows(3, 0, 7, 1, 5, 2, 6, 4),
        rows(0, *ALL, pressure={0: 1000}, temperature={0: np.nan}, height={0: -9999}),
        rows(0, 1, 1, *ALL[2:], pressure={2: np.nan}),
        rows(0, 1, 1, *ALL[2:], temperature={2: 14}),
        rows(0, 2, 1, *ALL[3:]),
        rows(*ALL, 6, 3, 0, pressure={8: 110, 9: 520, 10: 800}),
        rows(*ALL, 6, pressure={8: 40}),
        rows(6, *ALL[::-1], pressure={0: 110}),
        LEVELS | {"dew_point": Masked(SENTINELS * u.deg_C, mask=SENTINELS == 999)},
    ],
    ids=[
        "top down", "shuffled", "below ground", "wind only", "repeated", "reversed pair",
        "descent", "short descent", "descent, top down", "masked",
    ],
)  # fmt: skip
def test_rows_as_they_come(levels):
    assert r72.Sounding(**levels) == MEASURED.sounding


def test_dry_levels_and_cold_ones():
    cold = {
        "temperature": rows(*ALL, temperature={5: -80, 6: -101})["temperature"],
        "dew_point": None,
    }
    dry = [
        paranal_air(
            model=r72.Model("raytrace", sounding=r72.Sounding(**LEVELS | cold | humidity)),
            obswl=2 * u.cm,
            relative_humidity=1e-9,
        )
        for humidity in (
            {"dew_point": np.full(8, -273.1) * u.deg_C},
            {"relative_humidity": np.zeros(8)},
            {},
        )
    ]
    for air in dry[:2]:  # A dry level holds 0.1 ppm of water.
        assert_within(air.refraction(alt=2 * u.deg), dry[2].refraction(alt=2 * u.deg), 0.002)
    # A real sonde reported this at its top: more vapour than air.
    nonsense = rows(*ALL, pressure={7: 1}, temperature={7: -1.05}, dew_point={7: -3.55})
    assert r72.Sounding(**nonsense) == r72.Sounding(**nonsense | {"dew_point": LEVELS["dew_point"]})


@pytest.mark.parametrize(
    ("levels", "error", "words"),
    [
        (rows(*ALL, temperature={3: -9999}), ValueError, "temperature must be.*index 3.*mask it"),
        (rows(*ALL, temperature={3: -99.9}), ValueError, "temperature must be.*index 3.*mask it"),
        (rows(*ALL, temperature={7: -99.9}), ValueError, "temperature must be.*index 7"),
        (rows(*ALL, dew_point={3: -999}), ValueError, "dew_point must be.*mask it"),
        (rows(*ALL, dew_point={3: 30}), ValueError, "dew_point gives a relative humidity"),
        (rows(*ALL, dew_point={5: 0}), ValueError, "dew_point gives a relative humidity"),
        (rows(*ALL, pressure={3: 0}), ValueError, "pressure must be.*mask it"),
        (rows(*ALL, height={0: -999}), ValueError, "height must be.*mask it"),
        (rows(0, 0), ValueError, "at least two levels.*got 1"),
        (LEVELS | {"pressure": np.nan * LEVELS["pressure"]}, ValueError, "a pressure.*got 0"),
        (LEVELS | {"pressure": None}, TypeError, "needs a pressure"),
        (LEVELS | {"pressure": BARE["pressure"]}, TypeError, "pressure needs a unit"),
        (LEVELS | {"height": [1, 2] * u.m}, ValueError, "one value of each column"),
        (LEVELS | {"relative_humidity": np.zeros(8)}, TypeError, "one measure of humidity"),
        (LEVELS | {"dew_point": None, "relative_humidity": np.full(8, 40)}, ValueError, "percent"),
    ],
)
def test_bad_rows(levels, error, words):
    with pytest.raises(error, match=words):
        r72.Sounding(**levels)


def test_a_station_outside_the_sounding():
    free = dict(model=MEASURED, location=None, relative_humidity=0)
    for hpa in 30, 802:
        paranal_air(pressure=hpa * u.hPa, **free)
    with pytest.raises(ValueError, match=r"29\.9 hPa puts the station above the sounding's top"):
        paranal_air(pressure=29.9 * u.hPa, **free)
    with pytest.warns(r72.RefractionWarning, match="far under the sounding's first level, at 743"):
        paranal_air(pressure=803 * u.hPa, **free)


def test_a_sounding_with_no_humidity_warns_in_the_radio():
    sounding = r72.Sounding(**LEVELS | {"dew_point": None})
    with pytest.warns(r72.RefractionWarning, match="no humidity"):
        paranal_air(
            model=r72.Model("raytrace", sounding=sounding), obswl=2 * u.cm, **sounding.weather()
        )


def test_its_own_weather():
    sounding = MEASURED.sounding
    humidity = reference_trace.vapor_pa(74300, 263.15, 1) / reference_trace.vapor_pa(
        74300, 285.15, 1
    )
    for found in sounding.weather(), sounding.weather(SITE):
        assert u.allclose(list(map(float, (x.value for x in found.values()))), [743, 12, humidity])
    shells = by_the_rules((743, 285.15, humidity, 1, -25, 2635))
    heights_m = shells.radii_m[[300, 1500]] - shells.radii_m[0] + 2635
    found = sounding.weather(EarthLocation(0 * u.deg, -25 * u.deg, heights_m * u.m))
    truth = 743 * np.exp(-0.0005 * np.array([300, 1500]))
    np.testing.assert_allclose(found["pressure"].value, truth, atol=0.05)  # half a metre
    with pytest.raises(ValueError, match="no height on any level"):
        r72.Sounding(**LEVELS | {"height": None}).weather(SITE)
    with pytest.raises(ValueError, match="above the sounding's top"):
        sounding.weather(EarthLocation(0 * u.deg, 0 * u.deg, 30 * u.km))


def test_a_sounding_is_a_value():
    columns = rows(*ALL)
    sounding = r72.Sounding(**columns)
    columns["temperature"][3] = 0 * u.deg_C
    assert len({sounding, MEASURED.sounding, pickle.loads(pickle.dumps(sounding))}) == 1
    assert sounding != r72.Sounding(**columns)
    assert repr(sounding) == "<Sounding: 8 levels from 743 to 30 hPa>"
    with pytest.raises(AttributeError, match="immutable"):
        sounding.pressure = WEATHER["pressure"]

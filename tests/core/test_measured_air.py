"""Rays through measured air. All these soundings are made up."""

import io

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    AltAz,
    EarthLocation,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import astropy_refraction72 as r72

from .. import reference_trace
from ..common import (
    ALTS,
    BARE,
    HERE,
    LEVELS,
    MEASURED,
    SITE,
    WEATHER_ROWS,
    assert_meets_goal,
    assert_within,
    paranal_air,
    stars,
    station,
)
from ..soundness import assert_sound

ZENS = np.array([70, 80, 85, 88, 89])

GOALS_ARCSEC = np.array([0.01, 0.01, 0.06, 0.5, 2])  # the project's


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


def test_the_advice_for_an_empty_first_column_of_height():
    text = "p [hPa],T [C],altitude [m],gpsalt [m]\n743,12,,2635\n500,-7,,5860"
    with pytest.raises(ValueError, match="we read the first, even if it is empty"):
        r72.Sounding.read(io.StringIO(text)).weather(SITE)
    renamed = r72.Sounding.read(io.StringIO(text.replace("altitude", "unused")))
    assert renamed.weather(SITE)["pressure"].value == pytest.approx(743)  # SITE is the first level.

"""Continuity, monotony and exact inversion: properties that need no reference."""

import itertools
import warnings

import astropy.units as u
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import astropy_refraction72 as r72

from .. import reference_trace
from ..common import MODELS, assert_within, paranal_air, station
from ..soundness import SKY, any_model, assert_sound, suspect_weather_is_meant


def can_exist(weather):
    hpa, kelvin, humidity = weather[:3]
    return reference_trace.vapor_pa(100 * hpa, kelvin, humidity) < 99.99 * hpa or not humidity


@suspect_weather_is_meant
@given(
    model=any_model,
    height_m=st.floats(-430, 5600) | st.floats(5600, 11000),
    pressure_ratio=st.floats(0.9, 1.05),
    sea_level_k=st.floats(250, 325),
    humidity=st.floats(0, 1),
    um=st.floats(0.3, 30) | st.floats(300, 1e7),
    lat_deg=st.floats(-90, 90),
)
def test_real_sites_are_sound(model, height_m, pressure_ratio, sea_level_k, humidity, um, lat_deg):
    hpa = pressure_ratio * 1013.25 * (1 - height_m / 44330) ** 5.256
    assert_sound(model, (hpa, sea_level_k - 0.0065 * height_m, humidity, um, lat_deg, height_m))


@suspect_weather_is_meant
@settings(max_examples=200)
@given(
    model=any_model,
    weather=st.tuples(
        st.floats(0, 1200),
        st.floats(178.15, 338.15),
        st.floats(0, 1.05),
        st.floats(0.2, 3) | st.floats(3, 1e9),
        st.floats(-90, 90),
        st.floats(-1000, 12000) | st.floats(12000, 50000),
    ).filter(can_exist),
)
def test_no_weather_that_can_exist_is_refused_or_unsound(model, weather):
    assert_sound(model, weather)


@suspect_weather_is_meant
@pytest.mark.parametrize("model", MODELS)
def test_the_corners_are_sound(model):
    corners = itertools.product(
        [5e-324, 1e-150, 1200],
        [178.15, 338.15],
        [0, 1.05],
        [0.2, 1e300],
        [90],
        [-1000, 11000, 50000],
    )
    for corner in filter(can_exist, corners):
        assert_sound(model, corner)


@pytest.mark.parametrize(
    "weather",
    [
        (555, 283.15, 0.8, 1303, -23, 5050),
        (1013, 323.15, 1, 2e5, 0, 0),
        (500, 288.15, 1, 1303, -23, 5600),
        (121, 216.65, 0.1, 0.55, 45, 15000),
    ],
    ids=["wet summit", "50 C at sea", "15 C at 5600 m", "over the tropopause"],
)
def test_air_that_would_trap_or_fold_a_ray(weather):
    assert_sound("saastamoinen", weather)
    # Just under a sharp tropopause the fold would be 3" wide, too fine for SKY.
    air = r72.Atmosphere(**station(*weather))
    assert np.all(np.diff(air.apparent_alt(np.arange(-4, 1, 1e-4) * u.deg)) > 0)


def test_the_edge_is_safe_however_narrow_the_fold():
    # A balloon over a tropopause at 490 m: rays begin to cross in the last 30 m above the sea.
    model = r72.Model("raytrace", lapse_rate=10 * u.K / u.km, tropopause_height=490 * u.m)
    assert_sound(model, (7.82, 219, 0.08, 10, 25, 33190))


@pytest.mark.parametrize(("height_m", "hpa", "end_deg"), [(9000, 307, -6), (15000, 121, -6.7257)])
def test_the_fade_ends_at_least_three_degrees_under_the_edge(height_m, hpa, end_deg):
    # The sea horizon from 15 km is at -3.7258°, by the reference in test_horizon.
    air = r72.Atmosphere(**station(hpa, 216.65, 0, 0.574, 45, height_m))
    assert air.refraction(alt=(end_deg - 0.001) * u.deg) == 0
    assert air.refraction(alt=(end_deg + 0.001) * u.deg) > 0


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "weather",
    [(1013, 288, 0.5, 0.55, 45, 0), (615, 273, 0.2, 0.55, 20, 4200), (1000, 308, 0.9, 2e5, 25, 5)],
)
def test_no_step_and_no_kink(model, weather):
    air = r72.Atmosphere(model=model, **station(*weather))
    edge = reference_trace.edge_deg(*weather)
    for joint in 10, 0, edge, -6:
        step = 1e-5
        observed = (joint + step * np.arange(-1000, 1000)) * u.deg
        slope = np.diff(air.apparent_alt(observed).deg) / step
        # Smooth curvature changes the slope by under 2e-4 a step, even in the Gulf. A step
        # of 2e-5" would double that, as would a kink of 0.1 % of the slope at the edge.
        assert np.abs(np.diff(slope)).max() < 2e-4


@pytest.mark.parametrize("model", MODELS)
def test_exact_zeros(model):
    air = paranal_air(model=model)
    assert not air.refraction(alt=[90, -6, -6.001, -18, -90] * u.deg).value.any()
    assert air.refraction(alt=-5.99 * u.deg) > 0
    assert air.observed_alt(90 * u.deg) == 90 * u.deg
    for pressure in 0, 0 * u.Pa, np.zeros(SKY.size) * u.hPa:
        vacuum = paranal_air(model=model, pressure=pressure)
        assert not vacuum.refraction(alt=SKY).value.any()
        assert np.all(vacuum.observed_alt(SKY) == SKY)
        assert np.all(vacuum.apparent_alt_rad(0.01) == 0.01)


@pytest.mark.parametrize(("kelvin", "hpa", "height_m"), [(324, 1013, 0), (288, 540, 5000)])
def test_on_both_sides_of_the_first_duct(kelvin, hpa, height_m):
    clear, ducted = 0.0, 1.05
    for _ in range(12):
        weather = (hpa, kelvin, humidity := (clear + ducted) / 2, 1e4, 45, height_m)
        assert_sound("raytrace", weather)
        with warnings.catch_warnings(action="ignore"):
            is_ducted = np.isnan(r72.Atmosphere(**station(*weather)).horizon())
        clear, ducted = (clear, humidity) if is_ducted else (humidity, ducted)
    assert 0 < clear < ducted < 1.05


@suspect_weather_is_meant
@pytest.mark.parametrize("height_m", [11000, 14000])
def test_the_edge_keeps_its_margin_from_folding(height_m):
    # Very wet air under these stations bends the lowest rays so much that the fade needs room.
    air = r72.Atmosphere(**station(1013 * np.exp(-height_m / 7800), 240, 1, 1e4, 45, height_m))
    observed = np.arange(0, -5, -0.001) * u.deg
    edge = observed[np.isfinite(air.airmass(observed))][-1]
    end = min(-6 * u.deg, edge - 3 * u.deg)
    # The contributors' page says 0.15. The search between trial rays is good to a tenth of it.
    assert float((air.apparent_alt(edge) - end) / (edge - end)) == pytest.approx(0.15, abs=0.015)


def test_the_edge_keeps_its_margin_from_a_duct():
    weather = (900, 318.5, 1, 1e4, 20, 1000)
    observed = np.arange(0, -2, -1e-4)
    is_traced = np.isfinite(r72.Atmosphere(**station(*weather)).airmass(observed * u.deg))
    radii, refractivity, _, here = reference_trace.model_shells(*weather)
    nr = (1 + refractivity) * radii
    turning = np.flatnonzero(nr[:here] < nr[here] * np.cos(np.radians(observed[is_traced][-1])))[-1]
    # The contributors' page says 0.1. One shell of the reference changes it by 0.005.
    assert np.gradient(nr, radii)[turning] == pytest.approx(0.1, abs=0.01)


@suspect_weather_is_meant
@pytest.mark.parametrize(("lapse", "tropopause_km"), [(0, 20), (6.5, 11), (10, 6)])
def test_skipping_the_search_for_the_edge_changes_nothing(lapse, tropopause_km, monkeypatch):
    rng, count = np.random.default_rng(72), 600
    ranges = [(300, 1200), (178.2, 338), (0, 1), (0.2, 0.6), (-90, 90), (0, 1000 * tropopause_km)]
    weather = [rng.uniform(low, high, count) for low, high in ranges]
    weather[3][::3] = 1e4
    model = r72.Model(
        "raytrace", lapse_rate=lapse * u.K / u.km, tropopause_height=tropopause_km * u.km
    )
    skipped = r72.refraction(alt=-4 * u.deg, model=model, **station(*weather))
    monkeypatch.setattr("astropy_refraction72._core.rays.edge._ORDINARY_NR_SLOPE", np.inf)
    assert_within(skipped, r72.refraction(alt=-4 * u.deg, model=model, **station(*weather)), 1e-6)

"""Targets at a distance."""

import astropy.units as u
import numpy as np
import pytest
from astropy.utils.masked import Masked
from hypothesis import given, settings
from hypothesis import strategies as st

import astropy_refraction72 as r72

from .. import reference_trace
from ..common import ALTS, MEASURED, MODELS, assert_meets_goal, assert_within, paranal_air, station
from ..soundness import SKY, any_model, suspect_weather_is_meant

ROUND_TRIP_ARCSEC = 1e-5  # the project's promise

# An independent computation: 40,000 shells of dry air, 1013.25 hPa and 288.15 K at sea level,
# 574 nm. By observed zenith distance: km to targets 1, 10, 30, 90, 550 and 35,800 km high, and
# their refraction in arcsec.
TRACED = {
    45: ([1.4141, 14.1326, 42.3359, 126.4366, 749.3108, 37427.3790],
         [2.679, 21.511, 41.190, 51.695, 56.167, 57.056]),
    80: ([5.7467, 56.3834, 162.2839, 438.5115, 1821.4225, 40609.4277],
         [15.166, 119.837, 224.996, 280.038, 304.951, 312.496]),
    88: ([27.2629, 205.2107, 451.1374, 898.0727, 2520.5710, 41503.6557],
         [73.055, 457.813, 745.273, 904.289, 1008.243, 1062.287]),
    90: ([123.8098, 387.8156, 662.0554, 1125.8810, 2762.2488, 41753.8994],
         [335.897, 948.190, 1336.912, 1600.931, 1824.803, 1968.645]),
}  # fmt: skip


@pytest.mark.parametrize("zen", TRACED)
def test_against_the_independent_computation(zen):
    km, arcsec = TRACED[zen]
    air = r72.Atmosphere(model="raytrace", **station(1013.25, 288.15, 0, 0.574, 45, 0))
    assert_meets_goal(air.refraction(zen=zen * u.deg, distance=km * u.km), arcsec)


@pytest.mark.parametrize(
    ("weather", "options"),
    [
        ((1008, 303, 0.8, 1e4, 5, 10), {}),
        ((615, 273, 0.2, 0.55, 20, 4200), {}),
        ((615, 273, 0.6, 1e4, 20, 4200), {"lapse": 3}),
        ((190, 217, 0.1, 1, 40, 12500), {}),
    ],
)
def test_other_air_and_targets_below_the_station(weather, options):
    shells = reference_trace.model_shells(*weather, **options)
    rays = [(zen, rise_m, False) for zen in (30, 85, 90) for rise_m in (50, 3000, 20000, 80000)]
    if weather[-1] > 4000:  # This ray turns 2.3 km down.
        rays += [(91.45, -rise_m, falling) for rise_m in (100, 1500) for falling in (True, False)]
        rays += [(91.45, 5000, False)]
    km, arcsec = np.transpose([reference_trace.near_target(shells, *ray) for ray in rays])
    model = r72.Model("raytrace", lapse_rate=options.get("lapse", 6.5) * u.K / u.km)
    zen = [ray[0] for ray in rays] * u.deg
    assert_meets_goal(
        r72.refraction(zen=zen, distance=km * u.km, model=model, **station(*weather)), arcsec
    )


@pytest.mark.parametrize("model", MODELS[:2])
def test_a_formula_differs_by_no_more_than_for_a_star(model):
    sky = SKY[paranal_air().horizon() < SKY]  # Lower down, only the near target is traced.

    def difference(distance):
        ours, traced = (
            paranal_air(model=m).refraction(alt=sky, distance=distance) for m in (model, "raytrace")
        )
        return np.abs(ours - traced).arcsec

    assert np.all(difference([[0.001], [30], [550], [4e5]] * u.km) <= difference(None) + 1e-6)
    # From 1e9 km, the ray's offset of 2 km at the horizon is 0.0005".
    air = paranal_air(model=model)
    assert_within(air.refraction(alt=SKY, distance=1e9 * u.km), air.refraction(alt=SKY), 0.002)


@suspect_weather_is_meant
@settings(max_examples=80)
@given(
    model=any_model | st.just(MEASURED),
    height_m=st.floats(-430, 5600) | st.floats(5600, 20000) | st.floats(20000, 50000),
    warmth_k=st.floats(-35, 35),
    humidity=st.floats(0, 1),
    um=st.sampled_from([0.55, 1e4]),
    log_km=st.floats(-3, 1) | st.floats(1, 3) | st.floats(3, 12),
)
def test_sound_at_every_distance(model, height_m, warmth_k, humidity, um, log_km):
    if model == MEASURED:
        height_m = min(height_m, 25000)  # under the top of that sounding
    kelvin = 288 - 0.0065 * min(height_m, 11000) + warmth_k
    weather = [1013.25 * np.exp(-height_m / 7800), kelvin, humidity, um, 30, height_m]
    air, distance = r72.Atmosphere(model=model, **station(*weather)), 10**log_km * u.km
    apparent = air.apparent_alt(SKY, distance=distance)
    assert np.all(np.diff(apparent) > 0)
    assert_within(air.observed_alt(apparent, distance=distance), SKY, ROUND_TRIP_ARCSEC)
    observed = air.observed_alt(SKY, distance=distance)
    assert_within(air.apparent_alt(observed, distance=distance), SKY, ROUND_TRIP_ARCSEC)
    few = SKY[::23]
    rows = r72.Atmosphere(model=model, **station(np.full(few.size, weather[0]), *weather[1:]))
    assert_within(rows.observed_alt(apparent[::23], distance=distance), few, ROUND_TRIP_ARCSEC)


@pytest.mark.parametrize("model", ["saastamoinen", MEASURED])
@pytest.mark.parametrize("alt", [60, 5, 0, -1.2])
def test_no_step_at_any_distance(model, alt):
    km = np.geomspace(1e-3, 1e4, 16000)
    arcsec = paranal_air(model=model).refraction(alt=alt * u.deg, distance=km * u.km).arcsec
    assert np.all(np.diff(arcsec) > 0)
    # Each step is 0.1 %. Past 100 km and 1000 km the target leaves the air, where curvature
    # alone gives third differences of 1e-9 of the refraction, and a layer's edge 1e-6.
    assert np.all(np.abs(np.diff(arcsec, 3)) < 3e-6 * arcsec[3:] + 1e-6)


@pytest.mark.parametrize("distance", [1 * u.m, 40 * u.km, 2000 * u.km])
def test_no_step_at_the_edge(distance):
    air = paranal_air()
    for joint in air.horizon(), 0 * u.deg, 3 * u.deg, 10 * u.deg, -6 * u.deg:
        under, over = air.refraction(alt=joint + [-1e-6, 1e-6] * u.arcsec, distance=distance)
        assert_within(under, over, 3e-6)  # The slope is under 1, and rounding under 1e-6".


def test_the_ends_of_the_scale_and_gaps():
    air = paranal_air()
    assert np.all(air.observed_alt(ALTS, distance=np.inf * u.km) == air.observed_alt(ALTS))
    assert np.all(air.observed_alt(ALTS, distance=0 * u.m) == ALTS)
    assert np.all(paranal_air(pressure=0).apparent_alt(ALTS, distance=5 * u.km) == ALTS)
    assert_within(air.observed_alt(ALTS, distance=1 * u.um), ALTS, 1e-5)
    gappy = Masked([550, -1, np.nan] * u.km, mask=[0, 1, 0])
    for weather in air, paranal_air(pressure=0):
        result = weather.refraction(alt=20 * u.deg, distance=gappy)
        assert result.mask.tolist() == [False, True, False]
        assert np.isnan(result.unmasked).tolist() == [False, True, True]
    assert air.refraction(alt=[] * u.deg, distance=5 * u.km).shape == (0,)
    with pytest.raises(ValueError, match="distance must be zero or more, got -1 km"):
        air.refraction(alt=5 * u.deg, distance=-1 * u.km)
    with pytest.raises(TypeError, match="distance needs a unit"):
        air.observed_alt(5 * u.deg, distance=550)
    with pytest.raises(TypeError, match="bare metres"):
        air.observed_alt_rad(0.1, distance_m=550 * u.km)


def test_the_rad_forms_take_metres():
    air = paranal_air()
    observed = air.observed_alt_rad(0.1, distance_m=30e3)
    assert type(observed) is float
    assert_within(observed * u.rad, air.observed_alt(0.1 * u.rad, distance=30 * u.km), 1e-8)
    assert air.apparent_alt_rad(observed, distance_m=30e3) == pytest.approx(0.1, abs=5e-11)


@pytest.mark.parametrize("metres", [300, 2000])
def test_a_target_that_hot_ground_lowers(metres):
    # Over hot sand the air grows denser with height, so a level ray curves upward.
    sand = r72.Sounding(pressure=[1000, 999, 500] * u.hPa, temperature=[318, 308, 268] * u.K)
    model = r72.Model("raytrace", sounding=sand)
    air = r72.Atmosphere(model=model, **station(1000, 318, 0, 0.55, 25, 0))
    observed, distance = np.linspace(-3, 3, 601) * u.arcmin, metres * u.m
    apparent = air.apparent_alt(observed, distance=distance)
    assert apparent[300] > 20 * u.arcsec
    assert_within(air.observed_alt(apparent, distance=distance), observed, ROUND_TRIP_ARCSEC)


# An independent computation: Ciddor's refractivity at 550 nm on 4,000 shells of dry air, traced up
# from the target. The station in m, hPa and K; the observed altitude; the distance in m; arcsec.
DOWNWARD = np.array([
    [10, 1012, 288.15, -60, 9.24, 0.013],
    [10, 1012, 288.15, -4, 121.87, 0.334],
    [400, 966, 298.15, -20, 1166.83, 2.71],
    [400, 966, 298.15, -4, 5461.45, 13.461],
    [2635, 743, 285.15, -60, 2737.36, 2.987],
    [2635, 743, 285.15, -20, 7711.7, 15.922],
    [2635, 743, 285.15, -4, 37209.62, 81.376],
    [4200, 615, 275.15, -60, 4363.99, 4.398],
    [4200, 615, 275.15, -4, 60798.55, 123.293],
    [4200, 615, 275.15, -1, 12607.6, 23.174],
])  # fmt: skip


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("rows", [*range(len(DOWNWARD)), slice(None)])
def test_targets_below_the_sea_horizon(model, rows):
    height_m, hpa, kelvin, alt_deg, metres, arcsec = DOWNWARD[rows].T
    air = r72.Atmosphere(model=model, **station(hpa, kelvin, 0, 0.55, 45, height_m))
    assert_meets_goal(air.refraction(alt=alt_deg * u.deg, distance=metres * u.m), arcsec)


@pytest.mark.parametrize(
    "weather",
    [
        (615, 273, 0.2, 0.55, 20, 4200),
        (555, 283, 1, 1303, -23, 5050),
        (980, 325, 1, 1e4, 20, 300),
        (265, 223.15, 0, 0.55, 45, 10000),
    ],
    ids=["dry", "a duct below", "a duct at the station", "aircraft"],
)
def test_falling_rays_are_traced_down_to_the_sea(weather):
    shells = reference_trace.model_shells(*weather)
    rays = [
        (zen, -share * weather[-1], True)
        for zen in (93 + (weather[-1] > 6000), 100, 179)
        for share in (0.3, 1)
    ]
    km, arcsec = np.transpose([reference_trace.near_target(shells, *ray) for ray in rays])
    air = r72.Atmosphere(model="raytrace", **station(*weather))
    assert_meets_goal(
        air.refraction(zen=[ray[0] for ray in rays] * u.deg, distance=km * u.km), arcsec
    )


def test_the_sea_is_traced_right_up_to_its_horizon():
    weather = (615, 273, 0.2, 0.55, 20, 4200)
    shells = reference_trace.model_shells(*weather)
    zens = 90 - reference_trace.edge_deg(*weather) + np.array([1e-4, 1e-3, 0.01, 0.1, 0.5])
    km, arcsec = np.transpose([reference_trace.near_target(shells, z, -4200, True) for z in zens])
    air = r72.Atmosphere(model="raytrace", **station(*weather))
    assert_meets_goal(air.refraction(zen=zens * u.deg, distance=km * u.km), arcsec)


@pytest.mark.parametrize("alt", [-1.6, -3, -20, -80])
@pytest.mark.parametrize(
    "weather", [{}, dict(temperature=30 * u.deg_C, relative_humidity=1, obswl=1 * u.cm)]
)
def test_no_step_in_distance_below_the_sea_horizon(alt, weather):
    air, km = paranal_air(**weather), np.geomspace(1, 1000, 4000)

    def steps(km):
        return np.abs(np.diff(air.refraction(alt=alt * u.deg, distance=km * u.km).arcsec))

    # A step would stay as large on a grid a hundred times finer. A slope does not.
    largest = np.argmax(coarse := steps(km))
    assert steps(np.linspace(km[largest], km[largest + 1], 101)).max() < 0.03 * coarse.max()


def test_the_sea_from_a_balloon_is_below_the_end_of_a_stars_fade():
    weather = (11.55, 216.65, 0, 0.55, 45, 30000)
    km, arcsec = reference_trace.near_target(
        reference_trace.model_shells(*weather), 99.2, -30000, True
    )
    air = r72.Atmosphere(model="raytrace", **station(*weather))
    assert air.refraction(zen=99.2 * u.deg) == 0
    assert_meets_goal(air.refraction(zen=99.2 * u.deg, distance=km * u.km), arcsec)


@suspect_weather_is_meant
@pytest.mark.parametrize(
    "weather", [(247, 320, 1, 1e4, 30, 11000), (60.9, 293.8, 0.9, 1e4, 30, 21934)]
)
def test_sound_in_absurdly_wet_air(weather):
    air, distance = r72.Atmosphere(**station(*weather)), 290 * u.km
    sky = np.arange(-30, 3, 0.1) * u.deg
    apparent = air.apparent_alt(sky, distance=distance)
    assert np.all(np.diff(apparent) > 0)
    assert_within(air.observed_alt(apparent, distance=distance), sky, ROUND_TRIP_ARCSEC)

"""Targets at a distance."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import ITRS, TEME, AltAz, CartesianDifferential, SkyCoord
from astropy.time import Time
from astropy.utils.masked import Masked
from hypothesis import given, settings
from hypothesis import strategies as st
from sgp4.api import Satrec

import astropy_refraction72 as r72

from . import reference_trace
from .common import (
    ALTS,
    AZS,
    HERE,
    MEASURED,
    MODELS,
    SITE,
    WEATHER,
    WEATHER_ROWS,
    assert_same_direction,
    assert_within,
    paranal_air,
    stars,
    station,
)
from .test_frames import STOCK, each_frame
from .test_whole_sky import SKY, any_model, suspect_weather_is_meant

ROUND_TRIP_ARCSEC = 1e-5  # the project's promise
NEAR = r72.Model("saastamoinen", use_distance=True)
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


def assert_meets_goal(ours, truth_arcsec):
    """0.01" or 0.1 %: the project's goal."""
    slack = np.maximum(0.01, 0.001 * np.abs(truth_arcsec))
    np.testing.assert_array_less(np.abs(ours.arcsec - truth_arcsec), slack)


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
    def difference(distance):
        ours, traced = (
            paranal_air(model=m).refraction(alt=SKY, distance=distance) for m in (model, "raytrace")
        )
        return np.abs(ours - traced).arcsec

    assert np.all(difference([[0.001], [30], [550], [4e5]] * u.km) <= difference(None) + 1e-6)
    # From 1e9 km, the ray's offset of 2 km at the horizon is 0.0005".
    air = paranal_air(model=model)
    assert_within(air.refraction(alt=SKY, distance=1e9 * u.km), air.refraction(alt=SKY), 0.002)


@suspect_weather_is_meant
@settings(max_examples=60)
@given(
    model=any_model | st.just(MEASURED),
    height_m=st.floats(-430, 5600) | st.floats(5600, 20000),
    warmth_k=st.floats(-35, 35),
    humidity=st.floats(0, 1),
    um=st.sampled_from([0.55, 1e4]),
    log_km=st.floats(-3, 4) | st.floats(4, 12),
)
def test_sound_at_every_distance(model, height_m, warmth_k, humidity, um, log_km):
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
@pytest.mark.parametrize("alt", [60, 5, 0, -1.2, -3])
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


def targets(distance):
    return AltAz(AZS, ALTS, distance, **HERE).transform_to(ITRS(**HERE))


@each_frame
@pytest.mark.parametrize("distance", [20 * u.km, 40000 * u.km])
@pytest.mark.parametrize("weather", [WEATHER, WEATHER_ROWS])
def test_frames_converters_and_hook(ours, distance, weather):
    start, vacuum = targets(distance), targets(distance).transform_to(STOCK[ours](**HERE))
    lifted = AltAz(AZS, paranal_air(**weather).observed_alt(ALTS, distance=distance), **HERE)
    expected = lifted.transform_to(STOCK[ours](**HERE))
    seen = start.transform_to(ours(refraction_model=NEAR, **HERE, **weather))
    with r72.refraction_model.set(NEAR):
        hooked = start.transform_to(STOCK[ours](**HERE, **weather))
    for result in seen, hooked, r72.apparent_to_observed(vacuum, model=NEAR, **weather):
        assert_same_direction(result, expected, 1e-4)  # ERFA's round trips
        assert u.allclose(result.spherical.distance, distance, rtol=1e-12)
    miss = seen.transform_to(ITRS(**HERE)).cartesian - start.cartesian
    assert np.all(miss.norm() < 1 * u.mm)  # the goal


def test_a_frame_uses_a_distance_only_if_told_to_and_if_there_is_one():
    as_stars = paranal_air().observed_alt(ALTS)
    frame = r72.ObservedAltAz(refraction_model=NEAR, **HERE, **WEATHER)
    assert_within(
        targets(20 * u.km).transform_to(frame.replicate_without_data(refraction_model=None)).alt,
        as_stars,
        1e-4,
    )
    for direction in stars(), targets(20 * u.one), SkyCoord(AZS, ALTS, frame="altaz", **HERE):
        assert_within(direction.transform_to(frame).alt, as_stars, 1e-4)
    gappy = AltAz(AZS[:2], ALTS[:2], Masked([20, 20] * u.km, mask=[0, 1]), location=SITE)
    assert r72.apparent_to_observed(gappy, model=NEAR, **WEATHER).alt.mask.tolist() == [False, True]


def test_a_real_pass_from_rise_to_set():
    # The International Space Station, from the element set in the manual of sgp4.
    iss = Satrec.twoline2rv(
        "1 25544U 98067A   19343.69339541  .00001764  00000-0  38792-4 0  9991",
        "2 25544  51.6439 211.2001 0007417  17.6667  85.6398 15.50103472202482",
    )
    times = Time("2019-12-10 02:17") + np.linspace(0, 11, 12) * u.min
    teme = TEME(iss.sgp4_array(times.jd1, times.jd2)[1].T * u.km, obstime=times)
    start = teme.transform_to(ITRS(obstime=times)).earth_location.get_itrs(times, location=SITE)
    here, model = dict(obstime=times, location=SITE), r72.Model("raytrace", use_distance=True)
    straight = start.transform_to(AltAz(**here))
    seen = start.transform_to(r72.ObservedAltAz(refraction_model=model, **here, **WEATHER))
    assert straight.alt[0] < 0 * u.deg > straight.alt[-1]

    # Past the air the independent trace's ray is straight, n r sin z from the Earth's centre.
    shells = reference_trace.model_shells(743, 285.15, 0.2, 0.55, SITE.lat.deg, 2635)
    radius_m, n = shells.radii_m[shells.station], 1 + shells.refractivity[shells.station]
    heading = seen.zen + reference_trace.star_arcsec(shells, seen.zen.deg) * u.arcsec
    offset = radius_m * u.m * (n * np.sin(seen.zen) - np.sin(heading))
    truth = heading - np.arcsin(offset / seen.distance) - seen.zen
    assert_meets_goal(seen.alt - straight.alt, truth.to_value(u.arcsec))


def test_velocities_follow():
    start, velocity = targets(100 * u.km).cartesian, [30, -40, 18] * u.m / u.s
    rates = CartesianDifferential(velocity[:, np.newaxis] * np.ones(ALTS.size))
    moving = ITRS(start.with_differentials(rates), **HERE)
    frame = r72.ObservedAltAz(refraction_model=NEAR, **HERE, **WEATHER)
    before, after = (
        ITRS(start + rates.to_cartesian() * dt, **HERE).transform_to(frame).alt
        for dt in [-0.05, 0.05] * u.s
    )
    vacuum = moving.transform_to(AltAz(**HERE))
    for seen in moving.transform_to(frame), r72.apparent_to_observed(vacuum, model=NEAR, **WEATHER):
        # astropy's step of 1 s is good to 3e-5"/s; the distance's own effect is up to 0.1"/s.
        assert_within(seen.pm_alt * u.s, 10 * (after - before), 1e-4)

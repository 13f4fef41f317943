"""Coordinates with a distance."""

import re

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    ITRS,
    TEME,
    TETE,
    AltAz,
    CartesianDifferential,
    EarthLocation,
    SkyCoord,
)
from astropy.utils import iers
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from .. import reference_trace
from ..common import (
    ALTS,
    AZS,
    HERE,
    NEAR,
    PASS,
    SITE,
    STOCK,
    TIME,
    WEATHER,
    WEATHER_ROWS,
    assert_meets_goal,
    assert_same_direction,
    assert_within,
    each_frame,
    iss,
    iss_by_skyfield,
    paranal_air,
    stars,
    station,
    warns,
)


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
    with warns("use_distance"):
        result = targets(20 * u.km).transform_to(
            frame.replicate_without_data(refraction_model=None)
        )
    assert_within(result.alt, as_stars, 1e-4)
    for direction in stars(), targets(20 * u.one), SkyCoord(AZS, ALTS, frame="altaz", **HERE):
        assert_within(direction.transform_to(frame).alt, as_stars, 1e-4)
    gappy = AltAz(AZS[:2], ALTS[:2], Masked([20, 20] * u.km, mask=[0, 1]), location=SITE)
    assert r72.apparent_to_observed(gappy, model=NEAR, **WEATHER).alt.mask.tolist() == [False, True]


def test_a_real_pass_from_rise_to_set():
    times, teme = PASS, iss()
    start = teme.transform_to(ITRS(obstime=times)).earth_location.get_itrs(times, location=SITE)
    here, model = dict(obstime=times, location=SITE), r72.Model("raytrace", use_distance=True)
    straight = start.transform_to(AltAz(**here))
    seen = start.transform_to(r72.ObservedAltAz(refraction_model=model, **here, **WEATHER))
    assert straight.alt[0] < 0 * u.deg > straight.alt[-1]

    shells = reference_trace.model_shells(743, 285.15, 0.2, 0.55, SITE.lat.deg, 2635)
    truth = reference_trace.beyond_air_arcsec(shells, seen.zen.deg, seen.distance.km)
    assert_meets_goal(seen.alt - straight.alt, truth)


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


def by_each_door(apparent, model):
    yield lambda: apparent.transform_to(
        r72.ObservedHADec(**HERE, **WEATHER, refraction_model=model)
    )
    yield lambda: r72.apparent_to_observed(apparent, model=model, **WEATHER)
    yield lambda: r72.observed_to_apparent(apparent, model=model, **WEATHER)
    with r72.refraction_model.set(model):
        yield lambda: apparent.transform_to(AltAz(**HERE, **WEATHER))


@pytest.mark.parametrize(
    ("alt", "km", "is_warned"),
    [(2, 78, 1), (0, 99_000, 1), (0, 101_000, 0), (40, 750, 0), (40, 550, 1), (-30, 9000, 0)],
)
def test_a_near_target_that_is_taken_for_a_star_warns(alt, km, is_warned, recwarn):
    # At 40° a target is lifted 1" less than a star at about 650 km.
    apparent = AltAz(0 * u.deg, [alt, 0] * u.deg, [km, 4e5] * u.km, **HERE)
    for call in by_each_door(apparent, r72.Model(use_distance=True)):
        call()
    assert not recwarn
    for call in by_each_door(apparent, "saastamoinen"):
        call()
    assert len(recwarn) == 4 * is_warned
    assert all(re.search("use_distance.*drop the distance", str(w.message)) for w in recwarn)


def test_a_summit_seen_from_the_shore():
    shore = EarthLocation(0 * u.deg, 45 * u.deg)
    summit = EarthLocation(0 * u.deg, 45.7 * u.deg, 3400 * u.m)
    weather = station(1013.25, 288.15, 0, 0.55, 45, 0)
    straight = summit.get_itrs(TIME, location=shore).transform_to(
        AltAz(obstime=TIME, location=shore)
    )
    for time in TIME, None:
        frame = r72.ObservedAltAz(obstime=time, refraction_model=NEAR, **weather)
        result = summit.get_itrs(time).transform_to(frame)
        shells = reference_trace.model_shells(1013.25, 288.15, 0, 0.55, 45, 0)
        assert_meets_goal(
            result.alt - straight.alt, reference_trace.near_target(shells, result.zen.deg, 3400)[1]
        )


def by_hand(teme, frame):
    """Subtract the site, as astropy's manual advises."""
    place = teme.transform_to(ITRS(obstime=teme.obstime)).earth_location
    return place.get_itrs(teme.obstime, location=SITE).transform_to(frame)


def near_frame(ours, **changes):
    return ours(**dict(obstime=PASS, location=SITE, refraction_model=NEAR) | WEATHER | changes)


@each_frame
@pytest.mark.parametrize("wrap", [SkyCoord, lambda frame: frame], ids=["SkyCoord", "bare"])
@pytest.mark.parametrize(
    "source",
    [
        TEME(obstime=PASS),
        ITRS(obstime=PASS, location=EarthLocation(0, 0, 0, u.m)),
        ITRS(obstime=PASS.tt, location=EarthLocation(0, 0, 0, u.m)),
    ],
    ids=["TEME", "ITRS", "ITRS in TT"],
)
def test_a_geocentric_satellite_is_a_geometric_place(ours, wrap, source):
    start, frame = wrap(iss().transform_to(source)), near_frame(ours)
    result = start.transform_to(frame)
    assert_same_direction(result, by_hand(iss(), frame), 0.001)  # the goal
    assert np.all((result.transform_to(source).cartesian - start.cartesian).norm() < 1 * u.mm)


def test_the_pass_agrees_with_skyfield():
    # Polar motion, which Skyfield leaves out, moves the site by 9 m: 3" at the nearest 660 km.
    with iers.earth_orientation_table.set(without_polar_motion()):
        result = iss().transform_to(near_frame(r72.ObservedAltAz, pressure=0))
    assert_same_direction(result, iss_by_skyfield(PASS), 0.1)  # 0.7 ms of UT1


def without_polar_motion():
    table = iers.IERS_B.open().copy()
    table["PM_x"] *= 0
    table["PM_y"] *= 0
    return table


@each_frame
def test_a_satellites_rates(ours):
    result = iss(moving=True).transform_to(near_frame(ours))
    before, after = (
        by_hand(iss(times), near_frame(ours, obstime=times)).cartesian
        for times in (PASS - 0.5 * u.s, PASS + 0.5 * u.s)
    )
    # SGP4's own velocity differs from the change of its position by 2 cm/s.
    assert np.all((result.velocity.to_cartesian() * u.s - (after - before)).norm() < 5 * u.cm)
    back = result.transform_to(TEME(obstime=PASS))
    # Differences over 1 s of a ray that curves near the horizon
    assert np.all((back.velocity - iss(moving=True).velocity).norm() < 1 * u.cm / u.s)


def test_far_rows_and_other_times_keep_astropys_route():
    xyz = iss().transform_to(ITRS(obstime=PASS)).cartesian[5].xyz[:, np.newaxis] * [1, 1, 100]
    start = ITRS(xyz, obstime=PASS[5] + [0, 1, 0] * u.s)
    frame = near_frame(r72.ObservedAltAz, obstime=PASS[5], pressure=0)
    result = start.transform_to(frame)
    assert_same_direction(result[0], by_hand(iss()[5], frame), 0.001)
    assert_same_direction(
        result[1:], start.transform_to(AltAz(obstime=PASS[5], location=SITE))[1:], 1e-6
    )


def test_tete_and_stock_frames_keep_astropys_route():
    here, tete = dict(obstime=PASS, location=SITE), iss().transform_to(TETE(obstime=PASS))
    result = tete.transform_to(near_frame(r72.ObservedAltAz, pressure=0))
    assert_same_direction(result, tete.transform_to(AltAz(**here)), 1e-6)
    assert_same_direction(result.transform_to(tete), tete, 0.01)  # a round trip via the barycentre
    with r72.refraction_model.set(NEAR):
        hooked = iss().transform_to(AltAz(**here, **WEATHER))
    assert_within(hooked.az, result.az, 0.01)


def test_without_use_distance_the_geocentric_route_warns_even_high_up():
    frame = near_frame(r72.ObservedAltAz, obstime=PASS[5], refraction_model=None)
    high = AltAz(0 * u.deg, 80 * u.deg, 500 * u.km, obstime=PASS[5], location=SITE)
    high.transform_to(frame)
    with warns("use_distance"):
        high.transform_to(TEME(obstime=PASS[5])).transform_to(frame)


def test_a_gap_in_a_satellites_weather_there_and_back():
    celsius = Masked(np.full(PASS.size, 12) * u.deg_C, mask=np.arange(PASS.size) == 2)
    result = iss().transform_to(near_frame(r72.ObservedAltAz, temperature=celsius))
    miss = (result.transform_to(TEME(obstime=PASS)).cartesian - iss().cartesian).norm()
    assert np.flatnonzero(miss.mask).tolist() == [2]
    assert np.all(miss.unmasked[~miss.mask] < 1 * u.mm)

"""Coordinates with a distance."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    ITRS,
    TEME,
    AltAz,
    CartesianDifferential,
    SkyCoord,
)
from astropy.time import Time
from astropy.utils.masked import Masked
from sgp4.api import Satrec

import astropy_refraction72 as r72

from .. import reference_trace
from ..common import (
    ALTS,
    AZS,
    HERE,
    NEAR,
    SITE,
    STOCK,
    WEATHER,
    WEATHER_ROWS,
    assert_meets_goal,
    assert_same_direction,
    assert_within,
    each_frame,
    paranal_air,
    stars,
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

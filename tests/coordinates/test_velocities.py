"""Velocities through refraction."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    CIRS,
    GCRS,
    ICRS,
    TEME,
    TETE,
    AltAz,
    BarycentricTrueEcliptic,
    EarthLocation,
    Galactic,
    GeocentricMeanEcliptic,
    GeocentricTrueEcliptic,
    HADec,
    PrecessedGeocentric,
    SkyCoord,
)

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    ELSEWHERE,
    HERE,
    SITE,
    STOCK,
    TIME,
    WEATHER,
    assert_within,
    each_frame,
    paranal_air,
    stars,
)


@each_frame
@pytest.mark.parametrize("extra", [{}, dict(distance=1 * u.au, radial_velocity=0 * u.km / u.s)])
def test_velocities_are_those_of_the_refracted_position(ours, extra):
    still = np.zeros(ALTS.size) * u.mas / u.yr
    moving = stars(pm_ra_cosdec=still, pm_dec=still, **extra)
    seen = moving.transform_to(ours(**HERE, **WEATHER))
    before, after = (
        stars(distance=extra.get("distance")).transform_to(
            ours(obstime=TIME + dt, location=SITE, **WEATHER)
        )
        for dt in [-0.25, 0.25] * u.s
    )
    rate = seen.represent_as("spherical", "spherical").differentials["s"].d_lat
    # The two differences have unlike steps; refraction changes the rates by up to 3"/s.
    assert_within(rate * u.s, 2 * (after.spherical.lat - before.spherical.lat), 1e-4)


@pytest.mark.parametrize("stock", [AltAz, HADec])
@pytest.mark.parametrize("distance", [10 * u.kpc, None])
@pytest.mark.parametrize("rate", [1 * u.mas / u.yr, 10 * u.arcsec / u.s])
def test_refraction_leaves_the_radial_velocity(stock, distance, rate):
    names = stock().get_representation_component_names("s")
    speeds = dict(zip(names, [0 * rate, rate, 20 * u.km / u.s], strict=True))
    speeds |= {"distance": distance} if distance is not None else {}
    pole = EarthLocation(0 * u.deg, 90 * u.deg, 2635 * u.m)  # Declination is altitude there.
    moving = SkyCoord(stock(30 * u.deg, 3 * u.deg, location=pole, **speeds))
    there = r72.apparent_to_observed(moving, **WEATHER)
    with r72.refraction_model.set("saastamoinen"):
        hooked = moving.transform_to(stock(**WEATHER))
    factor = paranal_air(location=pole).rate_factor(there.data.lat)
    for result, expected in [
        (there, rate * factor),
        (hooked, rate * factor),
        (moving.transform_to(type(there.frame)(**WEATHER)), rate * factor),
        (r72.observed_to_apparent(there), rate),
        (there.transform_to(stock(pressure=0)), rate),
    ]:
        rates = result.data.differentials["s"]
        assert rates.d_distance == 20 * u.km / u.s
        assert u.isclose(rates.d_lat, expected, rtol=1e-6)  # the finite difference
        assert abs(rates.d_lon_coslat) < 1e-6 * rate


def test_a_radial_velocity_alone_survives():
    star = AltAz(0 * u.deg, 3 * u.deg, radial_velocity=20 * u.km / u.s, location=SITE)
    assert r72.apparent_to_observed(star, **WEATHER).radial_velocity == 20 * u.km / u.s


def test_velocities_from_the_sky_need_an_obstime():
    moving = ICRS(1 * u.deg, 2 * u.deg, pm_ra_cosdec=0 * u.deg / u.s, pm_dec=0 * u.deg / u.s)
    with pytest.raises(ValueError, match="obstime is None"):
        moving.transform_to(r72.ObservedAltAz(location=SITE, **WEATHER))


SIRIUS = ICRS(
    ra=101.28716 * u.deg,
    dec=-16.71612 * u.deg,
    distance=2.637 * u.pc,
    pm_ra_cosdec=-546.0 * u.mas / u.yr,
    pm_dec=-1223.1 * u.mas / u.yr,
    radial_velocity=-5.5 * u.km / u.s,
)


@each_frame
@pytest.mark.parametrize(
    "end",
    [
        GeocentricTrueEcliptic(obstime=TIME),
        GeocentricTrueEcliptic(obstime=TIME, equinox=TIME),
        GeocentricMeanEcliptic(obstime=TIME),
        PrecessedGeocentric(obstime=TIME, equinox=TIME),
        GCRS(obstime=TIME),
        CIRS(obstime=TIME),
        TETE(obstime=TIME),
        BarycentricTrueEcliptic(),
        Galactic(),
    ],
    ids=lambda frame: frame.name,
)
def test_a_star_gets_astropys_velocities_in_every_frame(ours, end):
    def rates(coord):
        d = coord.represent_as("spherical", "sphericalcoslat").differentials["s"]
        return u.Quantity([d.d_lon_coslat, d.d_lat]) * u.yr

    vacuum = SIRIUS.transform_to(STOCK[ours](**HERE))
    seen = ours(vacuum.data, **HERE, pressure=0)
    start = SIRIUS.transform_to(end)
    # Rounding in differences over 1 s gives up to 0.01"/yr. The equinox moves by 50"/yr.
    assert_within(rates(seen.transform_to(end)), rates(vacuum.transform_to(end)), 0.05)
    assert_within(rates(start.transform_to(seen)), rates(start.transform_to(vacuum)), 0.05)


KM_PER_S = u.km / u.s


def receding(distance):
    drift = np.full(ALTS.size, 5) * u.mas / u.yr
    speed = np.full(ALTS.size, 20) * KM_PER_S
    return stars(distance=distance, pm_ra_cosdec=drift, pm_dec=drift, radial_velocity=speed)


def assert_radial_velocity(coord, **observer):
    """The truth is astropy's correction. It has terms of relativity, which are under 0.01 km/s."""
    expected = 20 * KM_PER_S - stars().radial_velocity_correction(**observer)
    assert u.allclose(coord.radial_velocity, expected, rtol=0, atol=0.01 * KM_PER_S)


@pytest.mark.parametrize("kind", [*STOCK, *STOCK.values()])
@pytest.mark.parametrize("distance", [1, 100, 1e4] * u.pc, ids=str)
def test_a_stars_radial_velocity_there_and_back(kind, distance):
    r72.refraction_model.set("erfa" if kind in STOCK else "saastamoinen")
    seen = receding(distance).transform_to(kind(**HERE, **WEATHER))
    assert_radial_velocity(seen, **HERE)
    assert u.allclose(seen.icrs.radial_velocity, 20 * KM_PER_S, rtol=1e-9)  # rounding
    assert_radial_velocity(seen.transform_to(kind(**ELSEWHERE)), **ELSEWHERE)


@each_frame
def test_a_stars_radial_velocity_with_no_air_and_in_the_frames_of_the_earth(ours):
    assert_radial_velocity(receding(10 * u.kpc).transform_to(ours(**HERE, pressure=0)), **HERE)
    seen = receding(10 * u.kpc).transform_to(ours(**HERE, **WEATHER))
    position, velocity = SITE.get_gcrs_posvel(TIME)
    for end in CIRS(**HERE), TETE(**HERE), GCRS(obsgeoloc=position, obsgeovel=velocity):
        there = seen.transform_to(end)
        assert_radial_velocity(there, **HERE)
        assert_radial_velocity(there.transform_to(seen), **HERE)


@pytest.mark.parametrize("stock", [AltAz, HADec])
@pytest.mark.parametrize("end", [GCRS, TETE, TEME, AltAz, HADec])
def test_under_the_hook_a_stars_radial_velocity_in_the_frames_of_the_earth(stock, end):
    r72.refraction_model.set("saastamoinen")
    seen = receding(10 * u.kpc).transform_to(stock(**HERE, **WEATHER))
    there = seen.transform_to(end())
    # The Earth's centre moves at up to 0.47 km/s from the site.
    radial = there.represent_as("spherical", "sphericalcoslat").differentials["s"].d_distance
    assert u.allclose(radial, seen.radial_velocity, rtol=0, atol=0.47 * KM_PER_S)
    assert_radial_velocity(there.transform_to(seen), **HERE)


def test_a_planet_among_stars_keeps_its_range_rate():
    frame = r72.ObservedAltAz(**HERE, **WEATHER)
    mixed = receding([1e-5, *[100] * 7] * u.pc)
    found = mixed.transform_to(frame).radial_velocity[0]
    alone = mixed[0].transform_to(frame).radial_velocity
    # The last bit of 3e8 km is 6e-8 km, and the rate comes from four such positions over 1 s.
    assert u.isclose(found, alone, rtol=0, atol=1e-6 * KM_PER_S)


def test_under_the_hook_a_frame_with_no_pressure_keeps_astropys_radial_velocity():
    by_astropy = receding(10 * u.kpc).transform_to(AltAz(**HERE))
    with r72.refraction_model.set("saastamoinen"):
        hooked = receding(10 * u.kpc).transform_to(AltAz(**HERE))
    assert np.all(hooked.radial_velocity == by_astropy.radial_velocity)


@pytest.mark.parametrize(("row", "mas_per_yr"), [(1, 15), (2, 15)], ids=["40 deg", "11 deg"])
def test_a_proper_motion_after_a_round_trip(row, mas_per_yr):
    """The limit is the manual's. It comes from rounding in astropy's differences over 1 s."""
    star = receding(100 * u.pc)[row]
    back = star.transform_to(r72.ObservedAltAz(**HERE, **WEATHER)).icrs
    assert np.all(abs(back.proper_motion - star.proper_motion) < mas_per_yr * u.mas / u.yr)

"""Coordinates with a distance."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    CIRS,
    GCRS,
    ICRS,
    ITRS,
    TEME,
    TETE,
    AltAz,
    CartesianDifferential,
    Distance,
    EarthLocation,
    GeocentricMeanEcliptic,
    GeocentricTrueEcliptic,
    HADec,
    PrecessedGeocentric,
    SkyCoord,
    SkyOffsetFrame,
    SphericalRepresentation,
    get_body,
)
from astropy.time import Time
from astropy.utils import iers
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from .. import reference_trace
from ..common import (
    ALTS,
    AS_A_STAR,
    AZS,
    HERE,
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
    seen = start.transform_to(ours(**HERE, **weather))
    with r72.refraction_model.set("saastamoinen"):
        hooked = start.transform_to(STOCK[ours](**HERE, **weather))
    for result in seen, hooked, r72.apparent_to_observed(vacuum, **weather):
        assert_same_direction(result, expected, 1e-4)  # ERFA's round trips
        assert u.allclose(result.spherical.distance, distance, rtol=1e-12)
    miss = seen.transform_to(ITRS(**HERE)).cartesian - start.cartesian
    assert np.all(miss.norm() < 1 * u.mm)  # the goal


def test_a_frame_uses_a_distance_if_there_is_one_and_it_is_no_placeholder():
    as_stars = paranal_air().observed_alt(ALTS)
    frame = r72.ObservedAltAz(**HERE, **WEATHER)
    for direction in stars(), targets(20 * u.one), SkyCoord(AZS, ALTS, frame="altaz", **HERE):
        assert_within(direction.transform_to(frame).alt, as_stars, 1e-4)
    # The option changes only the refraction: a geocentric position still keeps its place.
    geocentric = targets(20 * u.km).earth_location.get_itrs(TIME)
    result = geocentric.transform_to(frame.replicate_without_data(refraction_model=AS_A_STAR))
    assert_within(result.alt, as_stars, 1e-4)
    gappy = AltAz(AZS[:2], ALTS[:2], Masked([20, 20] * u.km, mask=[0, 1]), location=SITE)
    assert r72.apparent_to_observed(gappy, **WEATHER).alt.mask.tolist() == [False, True]


@pytest.mark.parametrize("pc", [[0.101, 1e4], [0.101, -5], [0.101, 1e-9], [-5, 1e-9]])
def test_a_star_is_refracted_exactly_as_a_direction_is(pc):
    distance = Distance(pc * u.pc, allow_negative=True)  # as from a negative parallax
    with_distance = AltAz(SphericalRepresentation(AZS[3:5], ALTS[3:5], distance), **HERE)
    found = r72.apparent_to_observed(with_distance, **WEATHER).alt
    as_stars = r72.apparent_to_observed(AltAz(AZS[3:5], ALTS[3:5], **HERE), **WEATHER).alt
    assert (found == as_stars).tolist() == [True, pc[1] != 1e-9]


def test_a_negative_distance_of_a_near_target_is_refused():
    behind = SphericalRepresentation(AZS, ALTS, Distance(-5 * u.km, allow_negative=True))
    with pytest.raises(ValueError, match="distance must be zero or more, got -5 km"):
        r72.apparent_to_observed(AltAz(behind, **HERE), **WEATHER)


def test_a_real_pass_from_rise_to_set():
    times, teme = PASS, iss()
    start = teme.transform_to(ITRS(obstime=times)).earth_location.get_itrs(times, location=SITE)
    here, model = dict(obstime=times, location=SITE), r72.Model("raytrace")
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
    frame = r72.ObservedAltAz(**HERE, **WEATHER)
    before, after = (
        ITRS(start + rates.to_cartesian() * dt, **HERE).transform_to(frame).alt
        for dt in [-0.05, 0.05] * u.s
    )
    vacuum = moving.transform_to(AltAz(**HERE))
    for seen in moving.transform_to(frame), r72.apparent_to_observed(vacuum, **WEATHER):
        # astropy's step of 1 s is good to 3e-5"/s; the distance's own effect is up to 0.1"/s.
        assert_within(seen.pm_alt * u.s, 10 * (after - before), 1e-4)


def by_each_entry_point(apparent, model):
    yield lambda: apparent.transform_to(
        r72.ObservedHADec(**HERE, **WEATHER, refraction_model=model)
    )
    yield lambda: r72.apparent_to_observed(apparent, model=model, **WEATHER)
    yield lambda: r72.observed_to_apparent(apparent, model=model, **WEATHER)
    with r72.refraction_model.set(model):
        yield lambda: apparent.transform_to(AltAz(**HERE, **WEATHER))


def unit_vectors(length):
    return AltAz(AltAz(AZS, ALTS).cartesian * length, **HERE)


@pytest.mark.parametrize("metres", [1, 1 + 9e-7, 1 - 9e-7, [np.nan, *[1] * 7]])
def test_unit_vectors_in_metres_are_refused(metres):
    for call in by_each_entry_point(unit_vectors(metres * u.m), "saastamoinen"):
        with pytest.raises(ValueError, match=r"unit vectors.*no unit.*use_distance=False"):
            call()


def test_both_mends_for_unit_vectors():
    expected = [call() for call in by_each_entry_point(AltAz(AZS, ALTS, **HERE), "saastamoinen")]
    for length, model in (1 * u.one, "saastamoinen"), (1 * u.m, AS_A_STAR):
        calls = by_each_entry_point(unit_vectors(length), model)
        for call, direction in zip(calls, expected, strict=True):
            assert_same_direction(call(), direction, 1e-6)  # rounding


@pytest.mark.parametrize("metres", [1 + 2e-6, 1 - 2e-6, [2, *[1] * 7], 1000, np.nan])
def test_other_lengths_are_distances(metres):
    found = r72.apparent_to_observed(AltAz(AZS, ALTS, metres * u.m, **HERE), **WEATHER)
    expected = paranal_air().observed_alt(ALTS, distance=metres * u.m)
    np.testing.assert_allclose(found.alt.deg, expected.deg, rtol=1e-14)  # rounding


def test_unit_vectors_with_no_air_are_accepted():
    found = unit_vectors(1 * u.m).transform_to(r72.ObservedAltAz(**HERE, pressure=0))
    assert_within(found.alt, ALTS, 1e-8)  # rounding


def test_a_summit_seen_from_the_shore():
    shore = EarthLocation(0 * u.deg, 45 * u.deg)
    summit = EarthLocation(0 * u.deg, 45.7 * u.deg, 3400 * u.m)
    weather = station(1013.25, 288.15, 0, 0.55, 45, 0)
    straight = summit.get_itrs(TIME, location=shore).transform_to(
        AltAz(obstime=TIME, location=shore)
    )
    for time in TIME, None:
        frame = r72.ObservedAltAz(obstime=time, **weather)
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
    return ours(**dict(obstime=PASS, location=SITE) | WEATHER | changes)


CENTRE = EarthLocation(0, 0, 0, u.m)
OTHER_SITE = EarthLocation(-69 * u.deg, -27 * u.deg, 1 * u.km)
# Between these, astropy only rotates a position, so its own transforms give the truth.
GEOCENTRIC = {
    "TEME": TEME(obstime=PASS),
    "ITRS": ITRS(obstime=PASS, location=CENTRE),
    "ITRS in TT": ITRS(obstime=PASS.tt, location=CENTRE),
    "GCRS": GCRS(obstime=PASS),
    "CIRS": CIRS(obstime=PASS, location=CENTRE),
    "TETE": TETE(obstime=PASS, location=CENTRE),
    "precessed": PrecessedGeocentric(obstime=PASS, equinox="J2020"),
    "mean ecliptic": GeocentricMeanEcliptic(obstime=PASS),
    "true ecliptic": GeocentricTrueEcliptic(obstime=PASS, equinox="J2020"),
}
each_source = pytest.mark.parametrize("source", GEOCENTRIC.values(), ids=GEOCENTRIC)


def assert_same_place(actual, expected):
    positions = (x.cartesian.without_differentials() for x in (actual, expected))
    assert np.all((next(positions) - next(positions)).norm() < 1 * u.mm)  # 0.0003" at 660 km


@each_frame
@each_source
@pytest.mark.parametrize("wrap", [SkyCoord, lambda frame: frame], ids=["SkyCoord", "bare"])
def test_a_geocentric_satellite_is_a_geometric_place(ours, wrap, source):
    start, frame = wrap(iss().transform_to(source)), near_frame(ours)
    result = start.transform_to(frame)
    assert_same_direction(result, by_hand(iss(), frame), 0.001)  # the goal
    assert_same_place(result.transform_to(source), start)


def from_site(site):
    """The pass in each frame that can have its origin at a site, by a plain subtraction."""
    place = iss().transform_to(ITRS(obstime=PASS)).earth_location.get_itrs(PASS, location=site)
    position, velocity = site.get_gcrs_posvel(PASS)
    moving = dict(obstime=PASS, obsgeoloc=position, obsgeovel=velocity)
    gcrs = GCRS(iss().transform_to(GCRS(obstime=PASS)).cartesian - position, **moving)
    yield from (place, gcrs, gcrs.transform_to(PrecessedGeocentric(**moving)))
    for kind in CIRS, TETE, AltAz, HADec:
        yield place.transform_to(kind(obstime=PASS, location=site))


@each_frame
@pytest.mark.parametrize("site", [SITE, OTHER_SITE], ids=["our site", "another"])
def test_the_origin_may_be_any_site(ours, site):
    expected = iss().transform_to(near_frame(ours))
    for start in from_site(site):
        assert_same_direction(start.transform_to(near_frame(ours)), expected, 0.001)
        assert_same_place(expected.transform_to(start), start)
    assert_same_direction(
        iss().transform_to(near_frame(ours, location=site, pressure=0)).transform_to(expected),
        expected,
        0.001,
    )


@each_source
def test_an_array_of_sites(source):
    sites = np.stack([SITE, OTHER_SITE])[:, np.newaxis]
    frame, start = (
        near_frame(r72.ObservedAltAz, location=sites, pressure=0),
        iss().transform_to(source),
    )
    for begin in start, next(from_site(SITE)):  # The second is already at one of the sites.
        result = begin.transform_to(frame)
        for row, site in zip(result, (SITE, OTHER_SITE), strict=True):
            assert_same_place(row, list(from_site(site))[-2])
        assert_same_place(result.transform_to(source), start)


@each_source
@pytest.mark.parametrize("delay", [0.5 * u.ms, -5 * u.ms, 1 * u.yr], ids=str)
@pytest.mark.parametrize("hpa", [743, 0])
def test_the_time_of_its_own_frame_does_not_move_a_satellite(source, delay, hpa):
    # astropy would leave the satellite behind the Earth, by 30 m for each millisecond.
    frame = near_frame(r72.ObservedAltAz, pressure=hpa * u.hPa)
    late = iss().transform_to(source).replicate(obstime=PASS + delay)
    assert_same_direction(late.transform_to(frame), by_hand(iss(), frame), 0.001)
    assert_same_place(by_hand(iss(), frame).transform_to(late), late)


def test_a_frame_with_no_time_takes_that_of_the_position():
    result = iss().transform_to(near_frame(r72.ObservedAltAz, obstime=None))
    assert_same_direction(result, by_hand(iss(), near_frame(r72.ObservedAltAz)), 0.001)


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
@pytest.mark.parametrize("name", ["TEME", "GCRS", "CIRS", "TETE", "precessed"])
def test_a_satellites_rates(ours, name):
    start = iss(moving=True).transform_to(GEOCENTRIC[name])
    result = start.transform_to(near_frame(ours))
    before, after = (
        by_hand(iss(times), near_frame(ours, obstime=times)).cartesian
        for times in (PASS - 0.5 * u.s, PASS + 0.5 * u.s)
    )
    # SGP4's own velocity differs from the change of its position by 2 cm/s.
    assert np.all((result.velocity.to_cartesian() * u.s - (after - before)).norm() < 5 * u.cm)
    back = result.transform_to(GEOCENTRIC[name])
    # Differences over 1 s of a ray that curves near the horizon
    assert np.all((back.velocity - start.velocity).norm() < 1 * u.cm / u.s)


def test_far_rows_keep_astropys_route():
    xyz = iss().transform_to(ITRS(obstime=PASS)).cartesian[5].xyz[:, np.newaxis] * [1, 20, 100]
    start = ITRS(xyz, obstime=PASS[5] + [1, 0, 1] * u.s)
    frame = near_frame(r72.ObservedAltAz, obstime=PASS[5], pressure=0)
    result = start.transform_to(frame)
    assert_same_direction(result[0], by_hand(iss()[5], frame), 0.001)
    by_astropy = start.transform_to(AltAz(obstime=PASS[5], location=SITE))
    assert_same_direction(result[1:], by_astropy[1:], 1e-6)  # the same steps, but for rounding


@pytest.mark.parametrize(("km", "is_near"), [(99_000, True), (101_000, False)])
@pytest.mark.parametrize("alt", [80, -80])
def test_near_means_near_the_site_in_both_directions(km, is_near, alt):
    seen = near_frame(r72.ObservedAltAz, obstime=TIME, pressure=0)
    vacuum = AltAz(0 * u.deg, alt * u.deg, km * u.km, **HERE)
    place = vacuum.transform_to(ITRS(**HERE)).earth_location.get_itrs(TIME)
    expected = (place if is_near else vacuum).transform_to(GCRS(obstime=TIME))
    # A round trip by way of the barycentre loses 1e-5". The two routes are 1" apart or more.
    assert_same_direction(seen.realize_frame(vacuum.data).transform_to(expected), expected, 1e-3)
    assert_same_direction(expected.transform_to(seen), vacuum, 1e-3)


@each_frame
@pytest.mark.parametrize("body", ["moon", "sun"])
def test_the_moon_and_the_sun_keep_astropys_results(ours, body):
    for start in get_body(body, PASS), get_body(body, PASS, SITE), get_body(body, PASS[0]).tete:
        vacuum = start.transform_to(STOCK[ours](obstime=PASS, location=SITE))
        result = start.transform_to(near_frame(ours, pressure=0))
        assert_same_direction(result, vacuum, 1e-6)  # the same steps, but for rounding
        assert_same_direction(result.transform_to(start), vacuum.transform_to(start), 1e-6)


def test_a_gap_in_a_satellites_weather_there_and_back():
    celsius = Masked(np.full(PASS.size, 12) * u.deg_C, mask=np.arange(PASS.size) == 2)
    result = iss().transform_to(near_frame(r72.ObservedAltAz, temperature=celsius))
    miss = (result.transform_to(TEME(obstime=PASS)).cartesian - iss().cartesian).norm()
    assert np.flatnonzero(miss.mask).tolist() == [2]
    assert np.all(miss.unmasked[~miss.mask] < 1 * u.mm)


@pytest.mark.parametrize("name", ["obstime", "location"])
def test_a_gap_in_the_time_or_the_site_of_a_satellite(name):
    gappy = PASS.copy() if name == "obstime" else Masked(np.stack([SITE] * PASS.size))
    gappy[2] = np.ma.masked
    result = iss().transform_to(near_frame(r72.ObservedAltAz, **{name: gappy}))
    assert np.flatnonzero(result.data.mask).tolist() == [2]
    assert_within(result.alt.unmasked[3:], by_hand(iss(), near_frame(type(result))).alt[3:], 0.001)


def test_one_origin_at_the_centre_among_others():
    position, velocity = (x * np.arange(PASS.size).clip(0, 1) for x in SITE.get_gcrs_posvel(PASS))
    xyz = iss().transform_to(GCRS(obstime=PASS)).cartesian - position
    start = GCRS(xyz, obstime=PASS, obsgeoloc=position, obsgeovel=velocity)
    frame = near_frame(r72.ObservedAltAz)
    assert_same_direction(start.transform_to(frame), by_hand(iss(), frame), 0.001)


def meteor(kind, row=slice(None), **frame):
    """Two rows of a log, or one of them."""
    logged = dict(obstime=TIME + [0, 1] * u.s, **frame)
    logged = {name: x[row] if np.shape(x) == (2,) else x for name, x in logged.items()}
    lon, lat = ([[10, 11], [-40, -39]] * u.deg)[:, row]
    return kind(lon, lat + (90 * u.deg if issubclass(kind, AltAz) else 0), 120 * u.km, **logged)


@each_frame
@pytest.mark.parametrize("stock", [AltAz, HADec])
@pytest.mark.parametrize("model", [None, AS_A_STAR], ids=["by distance", "as a star"])
@pytest.mark.parametrize("our_hpa", [[743, 743.1], [0, 0]])
@pytest.mark.parametrize("stock_hpa", [[0, 0], [900, 905]], ids=["none", "log"])
@pytest.mark.filterwarnings("ignore::astropy_refraction72.RefractionWarning")
def test_two_stations_with_a_weather_log(ours, stock, model, our_hpa, stock_hpa):
    air = WEATHER | {"pressure": our_hpa * u.hPa, "refraction_model": model}

    def there_and_back(row):
        first = SkyCoord(meteor(ours, row, location=SITE, **air))
        second = meteor(stock, row, location=OTHER_SITE, pressure=stock_hpa * u.hPa)
        there = first.transform_to(second)
        return there, there.transform_to(first.frame), first.frame.transform_to(second)

    whole = there_and_back(slice(None))
    for row in 0, 1:  # One row has one pressure, which astropy's own steps can take.
        for result, expected in zip(whole, there_and_back(row), strict=True):
            assert_same_place(result[row], expected)


def test_a_weather_log_at_both_stations_needs_no_time():
    air = WEATHER | {"pressure": [743, 743.1] * u.hPa}
    timed = meteor(r72.ObservedAltAz, location=SITE, **air)
    other = AltAz(location=OTHER_SITE, pressure=[900, 905] * u.hPa)
    timeless = r72.ObservedAltAz(timed.data, location=SITE, **air)
    assert_same_place(timeless.transform_to(other), timed.transform_to(other))


@pytest.mark.parametrize("hpa", [Masked([900, 905], mask=[False, True]), np.zeros(2)])
def test_a_weather_log_at_the_other_station_under_the_hook(hpa):
    ours = meteor(r72.ObservedAltAz, location=SITE, **WEATHER)
    other = meteor(AltAz, location=OTHER_SITE, **WEATHER | {"pressure": hpa * u.hPa})
    first = meteor(AltAz, 0, location=OTHER_SITE, **WEATHER | {"pressure": int(hpa[0]) * u.hPa})
    with r72.refraction_model.set("saastamoinen"):
        result = other.transform_to(ours)
        assert_same_place(result[0], first.transform_to(ours[0]))
    assert result.mask.tolist() == [False, isinstance(hpa, Masked)]


def assert_same_motion(actual, expected):
    assert_same_place(actual, expected)
    # Rounding in differences over 1 s. Refraction changes these velocities by metres per second.
    assert np.all((actual.velocity - expected.velocity).norm() < 0.1 * u.mm / u.s)


@each_frame
@each_source
@pytest.mark.parametrize("wrap", [SkyCoord, lambda frame: frame], ids=["SkyCoord", "bare"])
def test_under_the_hook_a_satellite_is_as_in_our_frame(ours, source, wrap):
    start = wrap(iss(moving=True).transform_to(source))
    expected = start.transform_to(near_frame(ours))
    expected_back = expected.transform_to(source)
    with r72.refraction_model.set("saastamoinen"):
        seen = start.transform_to(near_frame(STOCK[ours]))
        assert_same_motion(seen, expected)
        assert_same_motion(seen.transform_to(source), expected_back)


@each_frame
@pytest.mark.parametrize("site", [SITE, OTHER_SITE], ids=["our site", "another"])
def test_under_the_hook_the_origin_may_be_any_site_at_any_time(ours, site):
    expected = iss().transform_to(near_frame(ours))
    starts = [start.replicate(obstime=PASS - 5 * u.ms) for start in from_site(site)]
    with r72.refraction_model.set("saastamoinen"):
        for start in starts:
            seen = start.transform_to(near_frame(STOCK[ours]))
            assert_same_direction(seen, expected, 0.001)
            assert_same_place(seen.transform_to(start), start)


@each_source
def test_under_the_hook_a_satellite_reaches_an_offset_frame(source):
    start = iss().transform_to(source).replicate(obstime=PASS - 5 * u.ms)[5]
    seen = by_hand(iss(), near_frame(r72.ObservedAltAz))[5]
    around = SkyOffsetFrame(
        origin=AltAz(seen.az, seen.alt), obstime=PASS[5], location=SITE, **WEATHER
    )
    with r72.refraction_model.set("saastamoinen"):
        offsets = start.transform_to(around)
    assert_within(u.Quantity([offsets.lon, offsets.lat]), 0 * u.deg, 0.001)


def test_under_the_hook_a_satellite_goes_to_icrs_as_from_our_frame():
    seen = iss().transform_to(near_frame(r72.ObservedAltAz))
    with r72.refraction_model.set("saastamoinen"):
        hooked = near_frame(AltAz).realize_frame(seen.data).transform_to(ICRS())
    assert_same_place(hooked, seen.transform_to(ICRS()))


SHORE = EarthLocation(-1 * u.deg, 52 * u.deg)
NEW_YEAR = Time("2020-01-01")
DRY_AIR = dict(pressure=1005 * u.hPa, temperature=7 * u.deg_C, obswl=574 * u.nm)
ON_THE_SHORE = dict(obstime=NEW_YEAR, location=SHORE, **DRY_AIR)


@pytest.mark.parametrize("kind", [r72.ObservedAltAz, AltAz])
@pytest.mark.parametrize("earth_frame", [*map(type, GEOCENTRIC.values()), "topocentric", "no time"])
@pytest.mark.parametrize(("lat_deg", "km", "alt_deg"), [(55, 420, 49.1162), (53.8, 10, 2.0851)])
def test_a_satellite_and_an_aircraft_need_no_option(kind, earth_frame, lat_deg, km, alt_deg):
    """The satellite's altitude is from plain vectors with PAL. The aircraft's straight line is at
    1.95544 deg, and ``reference_trace.near_target`` adds 466.7" at its distance of 200.71 km.
    """
    target = EarthLocation(-1 * u.deg, lat_deg * u.deg, km * u.km)
    if earth_frame == "topocentric":
        start = target.get_itrs(NEW_YEAR, location=SHORE)
    elif earth_frame == "no time":
        start = target.itrs
    else:
        start = target.get_itrs(NEW_YEAR).transform_to(earth_frame(obstime=NEW_YEAR))
    r72.refraction_model.set("saastamoinen" if kind is AltAz else "erfa")
    seen = start.transform_to(kind(**ON_THE_SHORE))
    assert_within(seen.alt, alt_deg * u.deg, 0.18)  # They are rounded to 0.0001 deg.
    assert_within(seen.az.wrap_at("180d"), 0 * u.deg, 0.001)  # due north
    reading = kind(0 * u.deg, alt_deg * u.deg, seen.distance, **ON_THE_SHORE)
    miss = reading.transform_to(start).cartesian - start.cartesian
    assert miss.norm() < seen.distance * (0.18 * u.arcsec).to_value(u.rad)

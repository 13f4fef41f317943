"""The short cut between ICRS and the horizon, held to astropy's own result with no air.

The frames have a trace of air, too thin to refract but enough to take the short cut.
"""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    ICRS,
    AltAz,
    CartesianRepresentation,
    EarthLocation,
    SkyCoord,
    get_body,
    get_body_barycentric,
    get_sun,
)
from astropy.coordinates.erfa_astrom import ErfaAstrom, ErfaAstromInterpolator, erfa_astrom
from astropy.time import Time
from astropy.utils.masked import Masked

import astropy_refraction72 as r72
from astropy_refraction72._coordinates import direct

from ..common import (
    HERE,
    SITE,
    STOCK,
    TIME,
    WEATHER,
    assert_same_direction,
    assert_within,
    each_frame,
    observed_stars,
    stars,
)

GOAL_ARCSEC = 1e-6
RNG = np.random.default_rng(72)
THIN = {"pressure": 1e-250 * u.hPa, "temperature": 0 * u.deg_C, "obswl": 1 * u.um}
pytestmark = pytest.mark.filterwarnings("ignore:pressure .* is far from")


def hard_places():
    sun = get_sun(TIME)
    sun = SkyCoord(SkyCoord(sun.ra, sun.dec, frame="gcrs", obstime=TIME).icrs.frame)
    ring = sun.directional_offset_by(70 * u.deg, np.r_[0, np.geomspace(1e-3, 40, 60), 180] * u.deg)
    zenith = SkyCoord(0 * u.deg, [90, -90] * u.deg, frame="altaz", **HERE).icrs
    poles = SkyCoord(0 * u.deg, [90, -90] * u.deg, frame="hadec", **HERE).icrs
    ra = np.r_[RNG.uniform(0, 360, 2000), 0, 0, ring.ra.deg, zenith.ra.deg, poles.ra.deg]
    dec = np.degrees(np.arcsin(RNG.uniform(-1, 1, 2000)))
    return ICRS(
        ra * u.deg, np.r_[dec, 90, -90, ring.dec.deg, zenith.dec.deg, poles.dec.deg] * u.deg
    )


def assert_as_astropy(sky, ours, **here):
    vacuum, seen = sky.transform_to(STOCK[ours](**here)), sky.transform_to(ours(**here, **THIN))
    assert seen.shape == vacuum.shape
    assert_same_direction(seen, vacuum, GOAL_ARCSEC)
    back = ours(vacuum.data, **here, **THIN).transform_to(ICRS())
    assert_same_direction(back, vacuum.transform_to(ICRS()), GOAL_ARCSEC)
    return seen, vacuum, back


@each_frame
def test_over_the_sphere_and_behind_the_sun(ours):
    seen, vacuum, _ = assert_as_astropy(hard_places(), ours, **HERE)
    assert_within(seen.spherical.lon[:2000], vacuum.spherical.lon[:2000], 0.01)  # the same wrap


@each_frame
@pytest.mark.parametrize("rows", [slice(1995, 2070), 2003])
def test_arrays_of_times_and_sites(ours, rows):
    sites = EarthLocation([[[-70]], [[10]]] * u.deg, [[[-24]], [[90]]] * u.deg)
    times = TIME + [[0], [1], [5000]] * u.hour
    for here in dict(obstime=times, location=sites), HERE | {"obstime": times}, HERE:
        assert_as_astropy(hard_places()[rows], ours, **here)


@each_frame
def test_masks_velocities_and_float32(ours):
    sky = stars().frame
    gappy = ICRS(Masked(sky.ra, mask=np.arange(8) == 2), sky.dec)
    assert np.flatnonzero(gappy.transform_to(ours(**HERE, **THIN)).mask).tolist() == [2]
    cold = Masked(np.zeros(8) * u.deg_C, mask=np.arange(8) == 5)
    seen = sky.transform_to(ours(**HERE, **THIN | {"temperature": cold}))
    assert np.flatnonzero(seen.mask).tolist() == [5]
    assert_as_astropy(ICRS(sky.ra.astype("f4"), sky.dec.astype("f4")), ours, **HERE)
    rate = np.ones(8) * u.arcsec / u.s
    moving = ICRS(sky.ra, sky.dec, pm_ra_cosdec=rate, pm_dec=rate)
    seen, vacuum, back = assert_as_astropy(moving, ours, **HERE)
    assert_within((seen.velocity - vacuum.velocity).norm() * u.rad * u.s, 0 * u.rad, GOAL_ARCSEC)
    assert_within(back.pm_dec * u.s, rate * u.s, GOAL_ARCSEC)


@pytest.mark.parametrize("kind", [r72.ObservedAltAz, AltAz])
def test_only_stars_take_it_both_ways(kind, monkeypatch):
    contexts = []
    monkeypatch.setattr(
        direct, "_context", lambda f, real=direct._context: contexts.append(f) or real(f)
    )
    r72.refraction_model.set("saastamoinen")
    near, far = (stars(distance=parsecs * u.pc) for parsecs in (0.099, 0.101))
    for sky, count in (near, 1), (stars().galactic, 3), (far, 5):
        sky.transform_to(kind(**HERE, **WEATHER)).transform_to("icrs")
        assert len(contexts) == count


def test_the_context_is_erfa_astroms():
    class Still(ErfaAstrom):
        @staticmethod
        def apco(frame):
            context = ErfaAstrom.apco(frame)
            context["v"], context["bm1"] = 0, 1
            return context

    sky = stars().frame
    usual, *_ = assert_as_astropy(sky, r72.ObservedAltAz, **HERE)
    with erfa_astrom.set(Still()):
        still, *_ = assert_as_astropy(sky, r72.ObservedAltAz, **HERE)
    assert np.abs(still.alt - usual.alt).max() > 5 * u.arcsec


def moved(axis):
    """Two sites that differ only along one geocentric axis."""
    xyz = (
        u.Quantity(SITE.geocentric)[:, np.newaxis] + np.outer(np.arange(3) == axis, [0, 200]) * u.m
    )
    return EarthLocation(*xyz)


@pytest.mark.parametrize(
    "here",
    [
        {"obstime": Time([2460370.0, 2460371], 0.25, format="jd")},
        {"obstime": Time(2460370.0, [0.25, 0.26], format="jd")},
        {"obstime": Time(2460370.0, [0.25, 0.26, 0.25], format="jd")},
        *({"location": moved(axis)} for axis in range(3)),
    ],
    ids=["dates", "hours", "only the middle", "x", "y", "z"],
)
def test_rows_that_differ_in_one_part_are_not_taken_for_repeats(here):
    if "obstime" in here:
        here["obstime"].delta_ut1_utc = 0.1  # or that alone would tell the rows apart
    assert_as_astropy(stars()[1].frame, r72.ObservedAltAz, **HERE | here)


@each_frame
@pytest.mark.parametrize("name", ["obstime", "location"])
def test_a_masked_time_or_site_masks_its_row(ours, name):
    gappy = np.broadcast_to(HERE[name], (3,), subok=True).copy()
    gappy = gappy if name == "obstime" else Masked(gappy)
    gappy[1] = np.ma.masked
    result = stars()[1].frame.transform_to(ours(**HERE | {name: gappy}, **WEATHER))
    assert result.data.mask.tolist() == [False, True, False]
    assert_within(
        result.spherical.lat.unmasked[::2], observed_stars(ours)[1].spherical.lat, GOAL_ARCSEC
    )


@each_frame
@pytest.mark.parametrize("kind", ["spherical", "cartesian"])
@pytest.mark.parametrize("hours", [0, [[0], [3000]]])
def test_stars_with_a_distance(ours, kind, hours):
    sky = hard_places()
    sky = ICRS(
        ICRS(sky.ra, sky.dec, 10 ** RNG.uniform(-0.9, 4, sky.size) * u.pc).represent_as(kind)
    )
    seen, vacuum, back = assert_as_astropy(sky, ours, obstime=TIME + hours * u.hour, location=SITE)
    assert_as_astropy(sky[0], ours, **HERE)
    assert u.allclose(seen.distance, vacuum.distance, rtol=1e-14)
    assert u.allclose(back.distance, sky.distance, rtol=1e-14)


def test_a_gap_in_the_distance_spoils_only_its_row():
    result = stars(distance=np.r_[np.nan, [5] * 7] * u.pc)
    result = result.transform_to(r72.ObservedAltAz(**HERE, **WEATHER))
    assert np.flatnonzero(np.isnan(result.alt)).tolist() == [0]


@pytest.fixture
def interpolated(monkeypatch):
    """The number of times in each call of astropy's interpolator."""
    sizes, real = [], ErfaAstromInterpolator.apco
    monkeypatch.setattr(
        ErfaAstromInterpolator,
        "apco",
        lambda self, frame: sizes.append(frame.obstime.size) or real(self, frame),
    )
    return sizes


@pytest.mark.parametrize("kind", [*STOCK, AltAz])
@pytest.mark.parametrize("start", [Time("2016-12-31 18:00"), TIME.tt], ids=["leap second", "TT"])
@pytest.mark.parametrize("distance", [None, 1.3 * u.pc])
def test_dense_times_give_what_each_gives_alone(kind, start, distance, interpolated):
    r72.refraction_model.set("saastamoinen")
    times = start + np.r_[6 * 3600 + np.array([-0.5, 0.5, 1.5]), RNG.uniform(0, 43200, 397)] * u.s
    sky, celsius = stars(distance=distance).frame[:, np.newaxis], RNG.uniform(0, 20, 400) * u.deg_C
    grid = sky.transform_to(
        kind(obstime=times, location=SITE, **WEATHER | {"temperature": celsius})
    )
    assert_same_direction(
        grid.transform_to(ICRS()), np.broadcast_to(sky, grid.shape, subok=True), GOAL_ARCSEC
    )
    assert interpolated == [400, 400]
    assert type(erfa_astrom.get()) is ErfaAstrom
    for i in range(8):
        frame = kind(obstime=times[i], location=SITE, **WEATHER | {"temperature": celsius[i]})
        assert_same_direction(grid[:, i], sky[:, 0].transform_to(frame), GOAL_ARCSEC)


@pytest.mark.parametrize(("count", "hours"), [(100, 12), (150, 24)], ids=["a night", "astroplan"])
@pytest.mark.parametrize("scale", ["utc", "tai", "tdb"])
def test_a_few_times_are_interpolated_within_the_limit(count, hours, scale, interpolated):
    # One time is just after this midnight, where the table of polar motion has a sharp corner.
    start = Time("1989-07-30 00:01", scale=scale) - 40 * hours / (count - 1) * u.hour
    times = start + (np.linspace(0, hours, count)[:, np.newaxis] * u.hour)
    frame = r72.ObservedAltAz(obstime=times, location=SITE, **WEATHER)
    found = stars().transform_to(frame)
    with erfa_astrom.set(ErfaAstrom()):
        assert_same_direction(found, stars().transform_to(frame), 1e-6)  # the manual's limit
    assert interpolated == [count]


@pytest.mark.filterwarnings("ignore:Tried to get polar motions")  # The table starts in 1973.
@pytest.mark.parametrize("scale", ["ut1", "tt"])
@pytest.mark.parametrize("start", ["1968-01-31 20:00", "1972-06-30 20:00", "2016-12-31 20:00"])
def test_interpolation_keeps_the_earths_turn_near_a_step_of_utc(start, scale, interpolated):
    times = Time(start, scale=scale) + np.arange(0, 480, 4) * u.min
    frame = r72.ObservedAltAz(obstime=times, location=SITE, **WEATHER)
    found = stars()[1].transform_to(frame)
    assert interpolated == [times.size]
    assert_within(
        found.az, stars()[1].transform_to(AltAz(obstime=times, location=SITE)).az, GOAL_ARCSEC
    )


def test_the_interpolator_is_left_out_where_it_does_not_gain_or_is_not_wanted(interpolated):
    def track(coord, hours):
        coord.transform_to(
            r72.ObservedAltAz(obstime=TIME + hours * u.hour, location=SITE, **WEATHER)
        )

    dense = np.linspace(0, 2, 100)
    track(stars()[0], np.linspace(0, 2, 20))
    track(stars()[0], np.linspace(0, 24, 100))
    track(stars(distance=5 * u.au)[0], dense)  # It would move the Earth by 270 m.
    with erfa_astrom.set(ErfaAstrom()):
        track(stars()[0], dense)
    assert interpolated == []
    track(stars()[0], np.r_[dense, dense - 5000])  # two nights, far apart
    assert interpolated == [200]


@pytest.mark.parametrize(
    ("form", "subformat"),
    [
        *(("mjd", name) for name in ("long", "str", "decimal", "bytes")),
        ("unix", "str"),
        ("iso", "date"),
    ],
)
def test_how_a_time_prints_does_not_matter(form, subformat, interpolated):
    plain = TIME + np.linspace(0, 4, 400) * u.hour
    plain.delta_ut1_utc = 0.3
    printed = plain.copy(format=form)
    printed.out_subfmt = subformat
    found, expected = (
        stars()[1].transform_to(r72.ObservedAltAz(obstime=time, location=SITE, **WEATHER))
        for time in (printed, plain)
    )
    assert_same_direction(found, expected, 1e-9)  # the same arithmetic
    assert_same_direction(found.icrs, expected.icrs, 1e-9)
    assert (interpolated, printed.out_subfmt) == ([400] * 4, subformat)


def test_one_planet_among_stars_keeps_all_of_them_on_astropys_route(interpolated):
    sun = get_sun(TIME).icrs
    sky = ICRS([sun.ra, 0 * u.deg], [sun.dec, 0 * u.deg], [sun.distance, 1 * u.pc])
    times = TIME + np.linspace(0, 1, 100)[:, np.newaxis] * u.hour
    assert_as_astropy(sky, r72.ObservedAltAz, obstime=times, location=SITE)
    assert interpolated == []


@each_frame
@pytest.mark.parametrize(
    ("name", "switched_off"),
    [("ld", lambda mass, star, *_: star), ("ab", lambda star, *_: star)],
    ids=["deflection", "aberration"],
)
def test_an_effect_that_a_program_switches_off_stays_off(ours, name, switched_off, monkeypatch):
    sky = hard_places()
    as_usual = sky.transform_to(ours(**HERE, **THIN))
    monkeypatch.setattr(erfa, name, switched_off)
    patched, _, _ = assert_as_astropy(sky, ours, **HERE)
    assert patched.separation(as_usual).max() > 1 * u.arcsec  # 1.75" at the Sun's limb


@each_frame
def test_bodies_of_the_solar_system_at_one_time_are_as_by_astropys_step(ours):
    noon = dict(obstime=TIME + 13 * u.hour, location=SITE)
    sun = get_body_barycentric("sun", noon["obstime"])
    bodies = [get_body(name, noon["obstime"]).icrs.frame for name in ("sun", "moon", "venus")]
    context = erfa_astrom.get().apco(AltAz(**noon))
    suns_centre = CartesianRepresentation((context["eb"] - context["em"] * context["eh"]) * u.au)
    for body in *bodies, ICRS(suns_centre), ICRS(sun * 0):
        expected = r72.apparent_to_observed(body.transform_to(STOCK[ours](**noon)), **WEATHER)
        found = body.transform_to(ours(**noon, **WEATHER))
        assert_same_direction(found, expected, 1e-6)  # rounding
        assert u.isclose(found.distance, expected.distance, rtol=1e-12)


def test_the_moon_at_many_times_is_not_interpolated():
    night = dict(obstime=TIME + np.arange(200) * u.min, location=SITE)
    moon = get_body("moon", TIME).icrs.frame
    expected = r72.apparent_to_observed(moon.transform_to(AltAz(**night)), **WEATHER)
    assert_same_direction(moon.transform_to(r72.ObservedAltAz(**night, **WEATHER)), expected, 1e-6)

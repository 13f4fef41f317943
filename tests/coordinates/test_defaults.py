"""Weather and times that were given to a frame, and those that are only astropy's default."""

import copy
import pickle
import re

import astropy.units as u
import pytest
from astropy.coordinates import (
    CIRS,
    GCRS,
    ICRS,
    ITRS,
    TEME,
    TETE,
    AltAz,
    GeocentricTrueEcliptic,
    HADec,
    PrecessedGeocentric,
    SkyCoord,
    SphericalRepresentation,
)

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    AZS,
    HERE,
    SITE,
    STOCK,
    TIME,
    WEATHER,
    assert_same_direction,
    assert_within,
    each_frame,
    observed_stars,
    paranal_air,
    stars,
    warns,
)


@each_frame
def test_our_frame_with_no_pressure_is_refused(ours):
    forgotten = SkyCoord(ours(AZS, ALTS, **HERE, temperature=5 * u.deg_C))
    for start, end in [
        (stars(), ours(**HERE, temperature=5 * u.deg_C)),
        (forgotten, "icrs"),
        (pickle.loads(pickle.dumps(forgotten))[1:], "galactic"),
        (forgotten.frame, AltAz(**HERE)),
        (stars().frame, ours(**HERE)),
        (stars(), ours(**HERE, pressure=None)),
        (stars(**HERE), ours.name),
        (SkyCoord(AZS, ALTS, frame="altaz", **HERE), ours()),
        (SkyCoord(AZS, ALTS, frame=ours.name, **HERE), ICRS()),
    ]:
        with pytest.raises(TypeError, match=r"given no pressure.*pressure=0.*standard_weather"):
            start.transform_to(end)


@each_frame
def test_a_zero_pressure_that_may_be_inherited_warns(ours):
    for start in [
        stars().transform_to(AltAz(**HERE)),
        stars().transform_to(AltAz(**HERE)).icrs,
        stars().transform_to(HADec(**HERE, temperature=5 * u.deg_C)).galactic,
    ]:
        with warns("given no pressure") as caught:
            start.transform_to(ours(**HERE))
        assert len(caught) == 1


@each_frame
def test_a_pressure_by_keyword_or_inheritance_is_quiet(ours):
    vacuum = stars().transform_to(STOCK[ours](**HERE))
    for start, end in [
        (stars(), ours(**HERE, pressure=0)),
        (stars(pressure=0 * u.hPa), ours(**HERE)),
        (SkyCoord(AZS, ALTS, frame="altaz", pressure=0 * u.hPa, **HERE), ours()),
        (vacuum, ours(pressure=0)),
        (vacuum.icrs, ours(**HERE, pressure=0 * u.hPa)),
        (vacuum.icrs, ours(**HERE, **WEATHER | {"pressure": 0 * u.Pa})),
        (stars().transform_to(ours(**HERE, pressure=0)).icrs, ours(**HERE)),
    ]:
        assert_same_direction(start.transform_to(end).icrs, stars(), 1e-4)
        assert_same_direction(start.transform_to(end), vacuum, 1e-4)
    assert_same_direction(stars(**WEATHER).transform_to(ours(**HERE)), observed_stars(ours), 1e-8)


def test_an_explicit_zero_celsius_is_weather():
    cold = WEATHER | {"temperature": 0 * u.deg_C}
    expected = paranal_air(**cold).observed_alt(ALTS)
    rest = {name: value for name, value in cold.items() if name != "temperature"}
    for kind in AltAz, r72.ObservedAltAz:
        for carried, keywords in [
            ({"temperature": 0 * u.deg_C}, rest),
            (cold | {"pressure": 0}, {"pressure": 743 * u.hPa}),
        ]:
            coord = SkyCoord(kind(AZS, ALTS, **HERE, **carried))
            assert_within(r72.apparent_to_observed(coord, **keywords).alt, expected, 1e-8)


@pytest.mark.parametrize("kind", [AltAz, r72.ObservedAltAz])
def test_a_reading_has_only_the_weather_that_was_written(kind):
    only_pressure = dict(location=SITE, pressure=743 * u.hPa)
    rest = dict(temperature=0 * u.deg_C, obswl=1 * u.um)
    with pytest.raises(TypeError, match="no temperature or obswl"):
        r72.observed_to_apparent(kind(AZS, ALTS, **only_pressure))
    expected = paranal_air(**rest, relative_humidity=0).apparent_alt(ALTS)
    for undone in (
        r72.observed_to_apparent(kind(AZS, ALTS, **only_pressure, **rest)),
        r72.observed_to_apparent(kind(AZS, ALTS, **only_pressure), **rest),
    ):
        assert_within(undone.alt, expected, 1e-8)


@each_frame
@pytest.mark.parametrize("name", ["temperature", "obswl"])
def test_our_frame_with_a_pressure_needs_the_rest(ours, name):
    rest = {key: value for key, value in WEATHER.items() if key != name}
    for start in stars(), stars().frame, SkyCoord(AltAz(AZS, ALTS, **HERE)):
        with pytest.raises(TypeError, match=f"given no {name}. Pass, for example, {name}="):
            start.transform_to(ours(**HERE, **rest))
    with pytest.raises(TypeError, match=f"given no {name}"):
        ours(AZS, ALTS, **HERE, **rest).transform_to(ICRS())
    with r72.refraction_model.set("saastamoinen"):
        hooked = stars().transform_to(STOCK[ours](**HERE, **rest))
    with_default = observed_stars(ours, **{name: getattr(AltAz(), name).copy()})
    assert_same_direction(hooked, with_default, 1e-8)  # the same steps


RADIO = dict(pressure=743 * u.hPa, temperature=12 * u.deg_C, obswl=21 * u.cm)


@each_frame
def test_our_frame_in_the_radio_needs_a_humidity(ours):
    for start, end in (stars(), ours(**HERE, **RADIO)), (ours(AZS, ALTS, **HERE, **RADIO), ICRS()):
        with pytest.raises(TypeError, match=r"radio, but there is no humidity.*dry, pass 0"):
            start.transform_to(end)
    dry = stars().transform_to(ours(**HERE, **RADIO, relative_humidity=0))
    expected = paranal_air(**RADIO, relative_humidity=0).observed_alt(ALTS)
    for start in dry, dry.icrs:  # The zero still counts as typed when it is passed on.
        assert_within(start.observedaltaz.alt, expected, 1e-4)  # ERFA's round trip
    assert_within(r72.observed_to_apparent(dry.observedaltaz).alt, ALTS, 1e-4)


def test_a_humidity_of_zero_that_may_be_inherited_warns_in_the_radio():
    start = stars().transform_to(AltAz(**HERE)).icrs
    with warns("no humidity.*relative_humidity=0 to ObservedAltAz itself"):
        start.transform_to(r72.ObservedAltAz(**HERE, **RADIO))
    start.transform_to(r72.ObservedAltAz(**HERE, **RADIO, relative_humidity=0))
    start.transform_to(r72.ObservedAltAz(**HERE, **RADIO | {"obswl": 550 * u.nm}))


def test_defaults_that_were_inherited_by_way_of_the_sky():
    vacuum = stars().transform_to(AltAz(**HERE))
    for start in vacuum, vacuum.icrs:
        with warns("given no temperature or obswl, so it uses astropy's default of 0 deg_C and 1"):
            start.transform_to(r72.ObservedAltAz(**HERE, pressure=743 * u.hPa))


@each_frame
@pytest.mark.parametrize("pressure", [743, 0] * u.hPa)
def test_values_that_only_equal_the_defaults_are_quiet(ours, pressure):
    same = dict(temperature=0 * u.deg_C, relative_humidity=0, obswl=1 * u.um, pressure=pressure)
    vacuum = stars().transform_to(AltAz(**HERE))
    for start in stars(), stars().frame, vacuum, vacuum.icrs:
        result = SkyCoord(start.transform_to(ours(**HERE, **same)))
        assert_same_direction(result.observedhadec.observedaltaz.icrs, stars(), 1e-4)
        assert_within(r72.observed_to_apparent(result.observedaltaz).alt, ALTS, 1e-4)


COPIES = {
    "pickle": lambda x: pickle.loads(pickle.dumps(x)),
    "deepcopy": copy.deepcopy,
    "copy.copy": copy.copy,
    "copy": lambda x: x.copy(),
    "slice": lambda x: x[...],
    "slice of a pickle": lambda x: pickle.loads(pickle.dumps(x))[...].copy(),
    "replica": lambda x: x.replicate(copy=True) if x.has_data else x.replicate_without_data(True),
}


def missing_in_error(call, *args):
    try:
        call(*args)
    except TypeError as error:
        return [re.search(r"(given|has) no (\w+)", str(error))[2]]
    return []


@each_frame
@pytest.mark.parametrize("how", COPIES)
@pytest.mark.parametrize(
    ("changes", "missing"),
    [
        ({"temperature": None}, ["temperature"]),
        ({"obswl": None}, ["obswl"]),
        ({"pressure": None}, ["pressure"]),
        ({"pressure": 0}, []),
        (dict.fromkeys(WEATHER) | {"pressure": 0}, []),
        ({"temperature": 0 * u.deg_C, "relative_humidity": 0, "obswl": 1 * u.um}, []),
    ],
)
def test_a_copy_behaves_as_its_original(ours, how, changes, missing):
    weather = {name: value for name, value in (WEATHER | changes).items() if value is not None}
    empty, full = ours(**HERE, **weather), ours(AZS[0], ALTS[0], **HERE, **weather)
    star, vacuum = stars()[0], SkyCoord(AltAz(AZS[0], ALTS[0], **HERE))
    for twin in (lambda x: x), COPIES[how]:
        for target in empty, full:
            for start in star, star.frame, vacuum, vacuum.frame:
                assert missing_in_error(start.transform_to, twin(target)) == missing
        for start in twin(full), SkyCoord(twin(SkyCoord(full))):
            assert missing_in_error(start.transform_to, ICRS()) == missing
            assert missing_in_error(r72.observed_to_apparent, start) == missing
        onward = SkyCoord(twin(SkyCoord(full))).transform_to
        assert missing_in_error(onward, ours(obstime=TIME + 1 * u.s)) == missing


@each_frame
def test_a_row_of_a_frame_keeps_its_given_zero(ours):
    rows = ours(**HERE, **WEATHER | {"pressure": [0, 0] * u.hPa})
    assert_same_direction(
        stars().transform_to(rows[0]), observed_stars(STOCK[ours], pressure=0), 1e-8
    )


def test_one_row_at_zero_celsius_does_not_make_the_others_a_default():
    celsius = [0, 5] * u.deg_C
    apparent = stars()[:2].transform_to(AltAz(**HERE, temperature=celsius))
    found = r72.apparent_to_observed(apparent, pressure=743 * u.hPa, obswl=550 * u.nm)
    expected = paranal_air(temperature=celsius, relative_humidity=0).observed_alt(ALTS[:2])
    assert_within(found.alt, expected, 1e-4)  # ERFA's round trip


ON_THE_SKY = [GCRS, CIRS, TETE, PrecessedGeocentric, GeocentricTrueEcliptic]


def satellite(ours, **time):
    frame = dict(location=SITE, **WEATHER, **time)
    return ours(10 * u.deg, 20 * u.deg, 600 * u.km, **frame)


@each_frame
@pytest.mark.parametrize("kind", ON_THE_SKY)
@pytest.mark.parametrize("wrap", [SkyCoord, lambda frame: frame], ids=["SkyCoord", "bare"])
def test_a_forgotten_time_is_refused(ours, kind, wrap):
    timeless = satellite(ours)
    in_orbit = kind(SphericalRepresentation(10 * u.deg, 20 * u.deg, 7000 * u.km))
    for start, end in (timeless, kind()), (in_orbit, timeless):
        with pytest.raises(ValueError, match=r"No obstime was given.*year 2000.*obstime=\.\.\."):
            wrap(start).transform_to(end)


@pytest.mark.parametrize("kind", [GCRS, CIRS, TETE])
@pytest.mark.parametrize("distance", [7000 * u.km, 1 * u.au], ids=str)
def test_under_the_hook_a_forgotten_time_is_refused_too(kind, distance):
    in_orbit = kind(SphericalRepresentation(10 * u.deg, 20 * u.deg, distance))
    with r72.refraction_model.set("saastamoinen"), pytest.raises(ValueError, match="No obstime"):
        in_orbit.transform_to(AltAz(location=SITE, **WEATHER))


@each_frame
@pytest.mark.parametrize("kind", [*ON_THE_SKY, TEME, ITRS])
@pytest.mark.parametrize("time", [TIME, "J2000"], ids=["2024", "2000, on purpose"])
def test_one_real_time_is_enough(ours, kind, time):
    timed = SkyCoord(satellite(ours, obstime=time))
    expected = timed.transform_to(kind(obstime=time))
    from_the_frame = SkyCoord(satellite(ours)).transform_to(kind(obstime=time))
    for result in from_the_frame, timed.transform_to(kind()):
        assert_same_direction(result, expected, 1e-6)  # the same steps, but for rounding


def test_a_pickled_default_is_still_no_time():
    stored = pickle.loads(pickle.dumps(GCRS([7000, 0, 0] * u.km, representation_type="cartesian")))
    with pytest.raises(ValueError, match="No obstime was given"):
        stored.transform_to(satellite(r72.ObservedAltAz))


@each_frame
def test_itrs_needs_no_time(ours):
    expected = satellite(ours, obstime=TIME).transform_to(ITRS(obstime=TIME))
    assert_same_direction(satellite(ours).transform_to(ITRS()), expected, 1e-6)


@each_frame
@pytest.mark.parametrize("kind", [ITRS, TEME, TETE])
def test_a_frame_with_no_time_takes_the_time_of_a_star(ours, kind):
    start = stars().transform_to(kind(obstime=TIME)).frame
    expected = start.transform_to(ours(**HERE, **WEATHER))
    result = start.transform_to(ours(location=SITE, **WEATHER))
    assert_same_direction(result, expected, 1e-6)  # the same steps, but for rounding
    assert_same_direction(result.transform_to(start), expected.transform_to(start), 1e-6)
    with r72.refraction_model.set("saastamoinen"):
        hooked = start.transform_to(STOCK[ours](location=SITE, **WEATHER))
        assert_same_direction(hooked, expected, 1e-6)
        assert_same_direction(hooked.transform_to(start), expected.transform_to(start), 1e-6)

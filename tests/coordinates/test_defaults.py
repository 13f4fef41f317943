"""Weather and times that were given to a frame, and those that are only astropy's default."""

import copy
import pickle
import re
import warnings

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
def test_our_frame_with_no_pressure_warns(ours):
    with warns("given no pressure.*standard_weather"):
        forgotten = stars().transform_to(ours(**HERE, temperature=5 * u.deg_C))
    for start, end in [
        (forgotten, "icrs"),
        (pickle.loads(pickle.dumps(forgotten))[1:], "galactic"),
        (forgotten.frame, AltAz(**HERE)),
        (stars().frame, ours(**HERE)),
        (stars(), ours(**HERE, pressure=None)),
        (stars(**HERE), ours.name),
        (stars().transform_to(AltAz(**HERE)), ours()),
        (stars().transform_to(AltAz(**HERE)).icrs, ours(**HERE)),
        (stars().transform_to(HADec(**HERE, temperature=5 * u.deg_C)).galactic, ours(**HERE)),
        (SkyCoord(AZS, ALTS, frame="altaz", **HERE), ours()),
        (SkyCoord(AZS, ALTS, frame=ours.name, **HERE), ICRS()),
    ]:
        with warns("given no pressure") as caught:
            start.transform_to(end)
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


def test_which_defaults_count_for_a_frame_with_air():
    only_pressure = dict(location=SITE, pressure=743 * u.hPa)
    # Our frame refracted with its defaults, so they are what must be taken out again.
    defaults = paranal_air(temperature=0 * u.deg_C, relative_humidity=0, obswl=1 * u.um)
    with warns("no temperature or obswl"):
        undone = r72.observed_to_apparent(r72.ObservedAltAz(AZS, ALTS, **only_pressure))
    assert_within(undone.alt, defaults.apparent_alt(ALTS), 1e-8)
    # A reading in astropy's frame has only what was written there, even if that is the default.
    with pytest.raises(TypeError, match="no temperature or obswl"):
        r72.observed_to_apparent(AltAz(AZS, ALTS, **only_pressure))
    spelled = AltAz(AZS, ALTS, **only_pressure, temperature=0 * u.deg_C, obswl=1 * u.um)
    assert_within(r72.observed_to_apparent(spelled).alt, undone.alt, 1e-8)


@each_frame
@pytest.mark.parametrize(("name", "used"), [("temperature", "0 deg_C"), ("obswl", "1 micron")])
def test_our_frame_with_a_pressure_names_the_default_that_it_uses(ours, name, used):
    rest = {key: value for key, value in WEATHER.items() if key != name}
    vacuum = stars().transform_to(AltAz(**HERE))
    for start in stars(), stars().frame, vacuum, stars().transform_to(ours(**HERE, pressure=0)):
        with warns(f"given no {name}, so it uses astropy's default of {used}") as caught:
            start.transform_to(ours(**HERE, **rest))
        assert len(caught) == 1
    with warns(f"given no {name}"):
        ours(AZS, ALTS, **HERE, **rest).transform_to(ICRS())
    with r72.refraction_model.set("saastamoinen"):
        stars().transform_to(STOCK[ours](**HERE, **rest)).transform_to("icrs")


def test_defaults_that_were_inherited_by_way_of_the_sky():
    start = stars().transform_to(AltAz(**HERE)).icrs
    with warns("given no temperature or obswl"):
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


def missing_in_warnings(call, *args):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(*args)
    return [re.search("given no ([a-z ]+),", str(each.message))[1] for each in caught]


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
    star, vacuum = stars()[0], stars()[0].transform_to(AltAz(**HERE))
    for twin in (lambda x: x), COPIES[how]:
        for target in empty, full:
            for start in star, star.frame, vacuum, vacuum.frame:
                assert missing_in_warnings(start.transform_to, twin(target)) == missing
        for start in twin(full), SkyCoord(twin(SkyCoord(full))):
            assert missing_in_warnings(start.transform_to, ICRS()) == missing
            assert missing_in_warnings(r72.observed_to_apparent, start) == missing
        onward = SkyCoord(twin(SkyCoord(full))).transform_to
        assert missing_in_warnings(onward, ours(obstime=TIME + 1 * u.s)) == missing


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
def test_a_forgotten_time_is_not_the_year_2000_in_silence(ours, kind, wrap):
    timeless = satellite(ours)
    with warns("No obstime was given.*year 2000") as caught:
        there = wrap(timeless).transform_to(kind())
    assert len(caught) == 1
    with warns("No obstime was given"):
        there.transform_to(timeless)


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
    with warns("No obstime was given"):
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

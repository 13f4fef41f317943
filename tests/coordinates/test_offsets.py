"""Offset frames around our coordinates. Truth is the origin itself, which is at no offset."""

import pickle
import subprocess
import sys

import astropy.units as u
import pytest
from astropy.coordinates import FK4, GCRS, ICRS, ITRS, TEME, TETE, AltAz, SkyCoord, SkyOffsetFrame
from astropy.coordinates import frame_transform_graph as graph

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    AZS,
    ELSEWHERE,
    HERE,
    PASS,
    ROUTE_ARCSEC,
    SITE,
    TIME,
    WEATHER,
    WEATHER_ROWS,
    assert_same_direction,
    assert_within,
    each_frame,
    iss,
    observed_stars,
    stars,
)

each_wrap = pytest.mark.parametrize(
    "wrap", [SkyCoord, lambda frame: frame], ids=["SkyCoord", "bare"]
)


@each_frame
@pytest.mark.parametrize("given", [{}, HERE, {"rotation": 30 * u.deg}])
@each_wrap
@pytest.mark.parametrize("rows", [4, slice(None)], ids=["one", "many"])
def test_an_offset_frame_takes_the_attributes_of_its_origin(ours, given, wrap, rows):
    model = r72.Model("raytrace", lapse_rate=0 * u.K / u.km)  # It differs by 20" at 0.5 deg.
    seen = observed_stars(ours, refraction_model=model, **WEATHER_ROWS)[rows]
    around = SkyOffsetFrame(origin=wrap(seen.frame), **given)
    offsets = wrap(stars().frame[rows]).transform_to(around)
    assert_within(u.Quantity([offsets.lon, offsets.lat]), 0 * u.deg, ROUTE_ARCSEC)
    centre = wrap(around.realize_frame(offsets.data))
    assert_same_direction(centre.transform_to(ICRS()), stars()[rows], ROUTE_ARCSEC)


def test_an_offset_frame_keeps_what_it_was_given():
    origin = observed_stars()[4]
    offsets = stars()[4].transform_to(SkyOffsetFrame(origin=origin, pressure=0))
    assert_within(offsets.lat, ALTS[4] - origin.alt, ROUTE_ARCSEC)


def test_an_offset_frame_lacks_what_its_origin_lacks():
    reading = SkyCoord(r72.ObservedAltAz(AZS[0], ALTS[0], **HERE, pressure=743 * u.hPa))
    with pytest.raises(TypeError, match="no temperature or obswl"):
        stars().transform_to(reading.skyoffset_frame())


def centre_of(origin):
    return SkyOffsetFrame(0 * u.deg, 0 * u.deg, origin=origin)


LATER = TIME + 1 * u.min
OTHERS = {
    "GCRS, later": GCRS(obstime=LATER),
    "FK4": FK4(),
    "geocentric TETE": TETE(obstime=TIME),
    "geocentric ITRS": ITRS(obstime=LATER),
    "no air": AltAz(**HERE, pressure=0),
    "ours, elsewhere": r72.ObservedAltAz(**ELSEWHERE, **WEATHER),
    "ours, in the blue": r72.ObservedHADec(**HERE, **WEATHER | {"obswl": 400 * u.nm}),
    "ours, traced": r72.ObservedAltAz(**HERE, **WEATHER, refraction_model="raytrace"),
}


@each_frame
@each_wrap
@pytest.mark.parametrize("other", OTHERS.values(), ids=OTHERS)
def test_the_centre_goes_where_the_origin_goes_and_comes_back(ours, wrap, other):
    origin = observed_stars(ours, refraction_model="saastamoinen").frame[3]
    expected = wrap(origin).transform_to(other)
    assert_same_direction(wrap(centre_of(origin)).transform_to(other), expected, ROUTE_ARCSEC)
    back = expected.transform_to(centre_of(origin))
    # A bare FK4 does not come back exactly, because astropy gives it the next frame's epoch.
    in_origins_frame = expected.transform_to(origin)
    assert_same_direction(back, in_origins_frame.transform_to(centre_of(origin)), ROUTE_ARCSEC)
    if type(other) is not FK4:
        assert_within(u.Quantity([back.lon, back.lat]), 0 * u.deg, ROUTE_ARCSEC)


def test_offsets_from_a_satellite_keep_its_place():
    seen = iss().transform_to(r72.ObservedAltAz(obstime=PASS, location=SITE, **WEATHER))[5]
    centre = SkyOffsetFrame(0 * u.deg, 0 * u.deg, seen.distance, origin=seen)
    miss = centre.transform_to(TEME(obstime=PASS[5])).cartesian - iss()[5].cartesian
    assert miss.norm() < 1 * u.mm  # as for the satellite itself


@each_wrap
def test_around_bare_angles_the_other_frame_gives_the_attributes(wrap):
    seen = wrap(observed_stars(refraction_model="raytrace").frame[3])
    centre = centre_of(r72.ObservedAltAz(seen.az, seen.alt))
    assert_within(seen.transform_to(centre).lat, 0 * u.deg, 1e-8)  # a rotation, and its rounding
    assert_same_direction(wrap(centre).transform_to(seen), seen, 1e-8)


@pytest.mark.parametrize(
    "in_origin", [{}, {"location": SITE, **WEATHER}], ids=["angles", "no time"]
)
def test_offsets_go_to_offsets_though_the_origin_lacks_attributes(in_origin):
    seen = observed_stars()[3]
    origin = r72.ObservedAltAz(seen.az, seen.alt, **in_origin)
    around = SkyOffsetFrame(origin=origin, **HERE, **WEATHER)
    above = SkyCoord(0 * u.deg, 1 * u.arcmin, frame=around)
    assert_within(stars()[3].transform_to(around).separation(above), 1 * u.arcmin, ROUTE_ARCSEC)
    upside_down = above.transform_to(SkyOffsetFrame(origin=origin, rotation=180 * u.deg))
    assert_within(upside_down.lat, -1 * u.arcmin, 1e-8)  # rounding


def test_a_drift_past_a_fixed_pointing_needs_the_times():
    times = TIME + [0, 1] * u.min
    track = stars()[1].transform_to(r72.ObservedAltAz(obstime=times, location=SITE, **WEATHER))
    offsets = track.transform_to(SkyOffsetFrame(origin=track[0], obstime=times))
    plain = SkyCoord(track.az, track.alt)
    assert_same_direction(offsets, plain.transform_to(plain[0].skyoffset_frame()), 1e-8)  # rounding


def test_it_still_counts_as_a_rotation_and_can_be_drawn():
    seen = observed_stars()[3]
    assert_within(SkyCoord(centre_of(seen)).separation(seen), 0 * u.deg, 1e-8)  # with no warning
    assert "SkyOffsetObservedAltAz -> ICRS" in graph.to_dot_graph()


def test_a_pickle_in_a_new_process():
    script = """
import pickle, sys
from astropy.utils import iers
iers.conf.auto_download, iers.conf.auto_max_age = False, None
centre, frame = pickle.load(sys.stdin.buffer)
print(centre.transform_to(frame).ra.deg)
"""
    origin = observed_stars().frame[3]
    content = pickle.dumps((centre_of(origin), GCRS(obstime=LATER)))
    output = subprocess.check_output([sys.executable, "-c", script], input=content)
    assert_within(float(output) * u.deg, origin.transform_to(GCRS(obstime=LATER)).ra, ROUTE_ARCSEC)

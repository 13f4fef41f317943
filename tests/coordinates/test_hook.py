"""The hook. Truth is our own frames, tested elsewhere, and astropy without the hook."""

from concurrent.futures import ThreadPoolExecutor

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, HADec, SkyCoord, SkyOffsetFrame
from astropy.coordinates.erfa_astrom import ErfaAstromInterpolator, erfa_astrom

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    HERE,
    MODELS,
    ROUTE_ARCSEC,
    SITE,
    SOURCES,
    STOCK,
    TIME,
    WEATHER,
    WEATHER_ROWS,
    assert_same_direction,
    assert_within,
    each_frame,
    stars,
)

OTHER_WEATHER = WEATHER | {"temperature": -10 * u.deg_C}


def stock_alt():
    return stars().transform_to(AltAz(**HERE, **WEATHER)).alt


def our_alt(model):
    return stars().transform_to(r72.ObservedAltAz(refraction_model=model, **HERE, **WEATHER)).alt


@each_frame
@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("weather", [WEATHER, WEATHER_ROWS], ids=["one weather", "rows"])
def test_a_stock_frame_gives_what_ours_gives(ours, source, weather):
    start = stars(distance=30 * u.au).frame.transform_to(SOURCES[source])
    expected = start.transform_to(ours(**HERE, **weather))
    expected_back = expected.transform_to(SOURCES[source])
    with r72.refraction_model.set("saastamoinen"):
        seen = start.transform_to(STOCK[ours](**HERE, **weather))
        back = seen.transform_to(SOURCES[source])
    assert type(seen) is STOCK[ours]
    assert_same_direction(seen, expected, ROUTE_ARCSEC)
    assert_same_direction(back, expected_back, ROUTE_ARCSEC)


@pytest.mark.parametrize("start", [*STOCK, *STOCK.values()])
@pytest.mark.parametrize("end", [*STOCK, *STOCK.values()])
@pytest.mark.parametrize("hours", [0, 1])
def test_between_refracted_frames(start, end, hours):
    later = dict(obstime=TIME + hours * u.hour, location=SITE, **OTHER_WEATHER)
    ours = r72.ObservedAltAz if issubclass(end, AltAz) else r72.ObservedHADec
    expected = stars().transform_to(ours(**later))
    with r72.refraction_model.set("saastamoinen"):
        moved = stars().transform_to(start(**HERE, **WEATHER_ROWS)).transform_to(end(**later))
    assert type(moved.frame) is end
    assert_same_direction(moved, expected, ROUTE_ARCSEC)


@each_frame
def test_velocities(ours):
    drift = np.ones(ALTS.size) * u.arcsec / u.s
    moving = stars(pm_ra_cosdec=drift, pm_dec=drift)
    expected = moving.transform_to(ours(**HERE, **WEATHER_ROWS))
    with r72.refraction_model.set("saastamoinen"):
        seen = moving.transform_to(STOCK[ours](**HERE, **WEATHER_ROWS))
        back = seen.icrs
    assert_within((seen.velocity - expected.velocity).norm() * u.rad * u.s, 0 * u.rad, ROUTE_ARCSEC)
    assert_within(back.pm_dec * u.s, drift * u.s, ROUTE_ARCSEC)


@pytest.mark.parametrize("kind", [AltAz, r72.ObservedAltAz])
def test_offsets_are_not_refracted_twice(kind):
    with r72.refraction_model.set("saastamoinen"):
        seen = stars().transform_to(kind(**HERE, **WEATHER))
        around = SkyOffsetFrame(origin=seen[3], **HERE, **WEATHER)
        from_sky, from_horizon = stars().transform_to(around), seen.transform_to(around)
        back = from_sky.icrs
    plain = SkyCoord(seen.az, our_alt(None))  # the same numbers, in a frame that cannot refract
    for offsets in from_sky, from_horizon:
        assert_same_direction(offsets, plain.transform_to(plain[3].skyoffset_frame()), ROUTE_ARCSEC)
    assert_same_direction(back, stars(), ROUTE_ARCSEC)


def test_blocks_nest_and_survive_exceptions():
    before = stock_alt()
    with r72.refraction_model.set("raytrace"):
        with r72.refraction_model.set("erfa"):
            assert np.all(stock_alt() == before)
        with pytest.raises(ZeroDivisionError), r72.refraction_model.set("saastamoinen"):
            raise ZeroDivisionError
        assert np.all(stock_alt() == our_alt("raytrace"))
    assert r72.refraction_model.get() == "erfa"
    assert np.all(stock_alt() == before)


@pytest.mark.parametrize("model", MODELS)
def test_a_statement_reaches_worker_threads_but_not_our_frames(model):
    default = our_alt(None)
    r72.refraction_model.set(model)
    with ThreadPoolExecutor(1) as pool:
        assert np.all(pool.submit(stock_alt).result() == our_alt(model))
    assert np.all(our_alt(None) == default)


def test_an_unknown_name_lists_the_names():
    with pytest.raises(
        ValueError, match=r"'saastamoinen', 'saastamoinen-standard', 'raytrace', 'erfa'.*'x'"
    ):
        r72.refraction_model.set("x")
    assert r72.refraction_model.get() == "erfa"


@pytest.mark.parametrize("kind", [AltAz, HADec, *STOCK])
def test_with_the_astrometry_interpolator(kind):
    frame = kind(obstime=TIME + np.linspace(0, 12, 50) * u.hour, location=SITE, **WEATHER)
    ours = r72.ObservedAltAz if issubclass(kind, AltAz) else r72.ObservedHADec
    exact = stars()[1].transform_to(ours(obstime=frame.obstime, location=SITE, **WEATHER))
    with (
        erfa_astrom.set(ErfaAstromInterpolator(300 * u.s)),
        r72.refraction_model.set("saastamoinen"),
    ):
        interpolated = stars()[1].transform_to(frame)
    assert np.any(interpolated.data != exact.data)  # It was used,
    assert_same_direction(interpolated, exact, ROUTE_ARCSEC)  # and costs microarcseconds.

"""What ``test_ctapipe`` runs in a process that has imported ctapipe. Any warning fails a test.

Truth is the known apparent places, and `Atmosphere`.
"""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, FunctionTransform, SkyCoord
from astropy.utils.masked import Masked
from ctapipe.coordinates import CameraFrame, altaz_to_altaz

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    AZS,
    HERE,
    ROUTE_ARCSEC,
    SITE,
    TIME,
    WEATHER,
    WEATHER_ROWS,
    assert_within,
    observed_stars,
    paranal_air,
    stars,
)

GAP = np.arange(ALTS.size) == 1


@pytest.fixture(autouse=True)
def _hook():
    r72.refraction_model.set("saastamoinen")


@pytest.mark.parametrize("kind", [AltAz, r72.ObservedAltAz])
def test_a_temperature_for_each_star(kind):
    seen = observed_stars(kind, temperature=WEATHER_ROWS["temperature"])
    assert_within(seen.transform_to(AltAz(pressure=0)).alt, ALTS, ROUTE_ARCSEC)


@pytest.mark.parametrize("name", ["temperature", "alt"])
def test_a_gap_keeps_its_mask(name):
    log = dict(az=AZS, alt=paranal_air(**WEATHER_ROWS).observed_alt(ALTS), **WEATHER_ROWS)
    log[name] = Masked(log[name], mask=GAP)
    alt = SkyCoord(AltAz(**log, **HERE)).transform_to(AltAz(pressure=0)).alt
    assert alt.mask.tolist() == GAP.tolist()
    assert_within(alt.unmasked[~GAP], ALTS[~GAP], ROUTE_ARCSEC)


def test_readings_with_no_time():
    seen = SkyCoord(AltAz(AZS, paranal_air().observed_alt(ALTS), location=SITE, **WEATHER))
    assert_within(seen.transform_to(AltAz(pressure=0)).alt, ALTS, ROUTE_ARCSEC)


def test_events_with_their_own_times_do_not_go_by_way_of_the_sky(monkeypatch):
    monkeypatch.delattr("ctapipe.coordinates.CIRS")  # ctapipe's step would now fail.
    alt = np.linspace(20, 80, 20_000) * u.deg
    times = TIME + np.arange(alt.size) * u.s
    events = SkyCoord(AltAz(0 * alt, alt, obstime=times, location=SITE, **WEATHER))
    apparent = events.transform_to(AltAz(pressure=0))
    assert_within(apparent.alt, paranal_air().apparent_alt(alt), ROUTE_ARCSEC)


def test_ctapipes_step_still_serves_between_two_times():
    later = HERE | {"obstime": TIME + 10 * u.min}
    expected = stars().transform_to(r72.ObservedAltAz(**later, **WEATHER))
    seen = observed_stars(AltAz).transform_to(AltAz(**later, **WEATHER))
    # ctapipe's way by the Earth's centre differs from ours only by ERFA's round trips.
    assert_within(seen.alt, expected.alt, ROUTE_ARCSEC)


def test_a_users_step_that_calls_ctapipes_is_not_skipped(register):
    def raised(coord, frame):
        return altaz_to_altaz(coord.realize_frame(AltAz(AZS, coord.alt + 1 * u.deg).data), frame)

    register(FunctionTransform, raised, AltAz, AltAz)
    r72.refraction_model.set("saastamoinen")
    seen = observed_stars(AltAz)
    assert_within(seen.transform_to(AltAz(pressure=0)).alt, ALTS + 1 * u.deg, ROUTE_ARCSEC)


def test_a_star_goes_on_to_the_camera():
    # The telescope points at the apparent place, so the star is off the centre by its refraction.
    row, focal_length = 2, 28 * u.m
    pointing = AltAz(AZS[row], ALTS[row], **HERE)
    camera = CameraFrame(focal_length=focal_length, telescope_pointing=pointing, **HERE)
    spot = observed_stars(AltAz)[row].transform_to(camera)
    refraction = paranal_air().observed_alt(ALTS[row]) - ALTS[row]
    # ctapipe's camera is equidistant, and its x points up.
    assert_within(spot.x / focal_length * u.rad, refraction, ROUTE_ARCSEC)
    assert_within(spot.y / focal_length * u.rad, 0 * u.rad, ROUTE_ARCSEC)

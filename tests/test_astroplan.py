"""astroplan, unmodified, builds its own AltAz frames, and so follows the hook."""

import astroplan
import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, get_sun

import astropy_refraction72 as r72

from . import reference_trace
from .common import HERE, SITE, TIME, WEATHER, assert_within, paranal_air, stars

GAUGES = {name: value for name, value in WEATHER.items() if name != "obswl"}


def observer(**weather):
    return astroplan.Observer(location=SITE, **weather)


def test_altaz():
    expected = stars().transform_to(r72.ObservedAltAz(**HERE, **WEATHER))
    with r72.refraction_model.set("saastamoinen"):
        seen = observer(**GAUGES).altaz(TIME, stars(), obswl=WEATHER["obswl"])
    assert_within(seen.alt, expected.alt, 1e-4)  # the hook's promise


def test_altitude_constraint():
    # The star's apparent altitude is 0.5°. astropy lifts it by 0.13°, real air by 0.3°.
    constraint, star = astroplan.AltitudeConstraint(min=0.7 * u.deg), stars()[4]
    assert not constraint(observer(**GAUGES), star, times=TIME)
    with r72.refraction_model.set("saastamoinen"):
        assert constraint(observer(**GAUGES), star, times=TIME)


@pytest.mark.parametrize("event", ["target_rise_time", "target_set_time"])
def test_rise_and_set(event):
    with r72.refraction_model.set("saastamoinen"):
        when = getattr(observer(**GAUGES), event)(TIME, stars()[0], "next", n_grid_points=1500)
    apparent = stars()[0].transform_to(AltAz(obstime=when, location=SITE)).alt
    # astroplan draws a chord across each minute, good to 2" here; astropy alone is 950" off.
    assert_within(apparent, paranal_air(obswl=1 * u.um).apparent_alt(0 * u.deg), 5)


def twilight_shift_s(kind, **options):
    event = f"twilight_evening_{kind}"
    vacuum = getattr(observer(), event)(TIME, "next", **options)
    with r72.refraction_model.set("saastamoinen"):
        return np.abs((getattr(observer(**GAUGES), event)(TIME, "next", **options) - vacuum).sec)


@pytest.mark.parametrize("kind", ["nautical", "astronomical"])
def test_twilight_does_not_move(kind):
    assert twilight_shift_s(kind) < 1e-3  # a Julian date's rounding


def test_civil_twilight_moves_only_by_astroplans_interpolation():
    # One end of astroplan's chord lies above -6°, in the fade. Refraction there goes as the
    # square of the distance, so the error falls as the square of the grid step.
    assert twilight_shift_s("civil") < 60
    assert twilight_shift_s("civil", n_grid_points=1500) < 0.6


def test_sunset_from_a_mountain():
    air = paranal_air(model="raytrace")
    horizon = air.apparent_alt(air.horizon()) - 16 * u.arcmin
    when = observer().sun_set_time(TIME, "next", horizon=horizon, n_grid_points=1500)
    centre = get_sun(when).transform_to(AltAz(obstime=when, location=SITE)).alt
    weather = (743, 285.15, 0.2, 0.55, SITE.lat.deg, 2635)
    dip_deg = reference_trace.edge_deg(*weather)
    (bending,) = reference_trace.refraction_arcsec([90 - dip_deg], *weather) * u.arcsec
    # The Sun's top is on the independent trace's grazing ray, within 0.3 s of time.
    assert_within(centre + 16 * u.arcmin, dip_deg * u.deg - bending, 4)


def test_standard_weather_suits_astroplan_and_altaz():
    guess = r72.standard_weather(SITE)
    expected = stars().transform_to(r72.ObservedAltAz(**HERE, **guess, obswl=1 * u.um)).alt
    with r72.refraction_model.set("saastamoinen"):
        assert_within(observer(**guess).altaz(TIME, stars()).alt, expected, 1e-4)
        assert_within(stars().transform_to(AltAz(**HERE, **guess)).alt, expected, 1e-4)


def test_an_observer_keeps_the_altitudes_from_before_the_hook():
    constraint, star, early = (
        astroplan.AltitudeConstraint(min=0.7 * u.deg),
        stars()[4],
        observer(**GAUGES),
    )
    assert not constraint(early, star, times=TIME)
    with r72.refraction_model.set("saastamoinen"):
        assert not constraint(early, star, times=TIME)  # as the manual warns

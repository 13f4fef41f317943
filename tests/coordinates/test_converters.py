"""The converters. Truth is Atmosphere and the frames, tested elsewhere; slack is rounding."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    AltAz,
    EarthLocation,
    HADec,
    SkyCoord,
)
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    AZS,
    HERE,
    SITE,
    WEATHER,
    WEATHER_ROWS,
    assert_same_direction,
    assert_within,
    observed_stars,
    paranal_air,
    stars,
)

APPARENT = AltAz(AZS, ALTS, location=SITE)


@pytest.mark.parametrize("wrap", [SkyCoord, lambda frame: frame])
@pytest.mark.parametrize("weather", [WEATHER, WEATHER_ROWS])
@pytest.mark.parametrize(
    ("stock", "ours"), [(AltAz, r72.ObservedAltAz), (HADec, r72.ObservedHADec)]
)
def test_there_and_back_without_an_obstime(wrap, weather, stock, ours):
    vacuum = stars().frame.transform_to(stock(**HERE))
    apparent = wrap(vacuum.replicate(obstime=None))
    seen = r72.apparent_to_observed(apparent, model="raytrace", **weather)
    assert type(seen) is (SkyCoord if wrap is SkyCoord else ours)
    expected = stars().transform_to(ours(refraction_model="raytrace", **HERE, **weather))
    assert_same_direction(seen, expected, 1e-6)

    back = r72.observed_to_apparent(seen)
    assert type(back) is type(apparent)
    assert type(getattr(back, "frame", back)) is stock
    assert back.pressure == 0
    assert_same_direction(back, apparent, 1e-6)


def test_a_plain_reading_takes_keywords_or_its_own_weather():
    expected = paranal_air().apparent_alt(ALTS)
    assert_within(r72.observed_to_apparent(APPARENT, **WEATHER).alt, expected, 1e-9)
    assert_within(r72.observed_to_apparent(APPARENT.replicate(**WEATHER)).alt, expected, 1e-9)
    wrong = r72.ObservedAltAz(AZS, ALTS, location=SITE, **WEATHER | {"pressure": 700 * u.hPa})
    assert_within(r72.observed_to_apparent(wrong, pressure=743 * u.hPa).alt, expected, 1e-9)
    nowhere = AltAz(AZS, ALTS)
    assert_within(r72.observed_to_apparent(nowhere, location=SITE, **WEATHER).alt, expected, 1e-9)


@pytest.mark.parametrize("humidity", [{"dew_point": 2 * u.deg_C}, {"vapor_pressure": 5 * u.hPa}])
def test_other_humidities_are_stored_in_the_frame(humidity):
    weather = WEATHER | {"relative_humidity": None, "obswl": 230 * u.GHz} | humidity
    seen = r72.apparent_to_observed(APPARENT.replicate(relative_humidity=0.9), **weather)
    assert_within(seen.alt, paranal_air(**weather).observed_alt(ALTS), 1e-8)
    assert_within(r72.observed_to_apparent(seen).alt, ALTS, 1e-6)


def test_astropys_defaults_do_not_pass_for_weather():
    with pytest.raises(TypeError, match="no temperature or obswl"):
        r72.apparent_to_observed(stars().transform_to(AltAz(**HERE)), pressure=743 * u.hPa)
    carried = APPARENT.replicate(**WEATHER | {"pressure": 0})
    seen = r72.apparent_to_observed(carried, pressure=743 * u.hPa)
    assert_within(seen.alt, paranal_air().observed_alt(ALTS), 1e-9)


def test_our_frame_with_no_air_can_lose_refraction_but_needs_weather_to_gain_it():
    vacuum = r72.ObservedAltAz(AZS, ALTS, location=SITE)
    for coord, site in (vacuum, None), (r72.ObservedAltAz(AZS, ALTS), SITE):
        with pytest.raises(TypeError, match="given no pressure"):
            r72.observed_to_apparent(coord, location=site)
    assert np.all(r72.observed_to_apparent(vacuum.replicate(pressure=0)).alt == ALTS)
    with pytest.raises(TypeError, match=r"no pressure or temperature or obswl.*standard_weather"):
        r72.apparent_to_observed(vacuum)


def test_velocities_are_refracted_without_an_obstime():
    rate = 10 * u.arcsec / u.s
    moving = AltAz(0 * u.deg, 3 * u.deg, pm_az_cosalt=0 * rate, pm_alt=rate, location=SITE)
    seen = r72.apparent_to_observed(moving, **WEATHER)
    # astropy differences over 1 s, which is good to 1e-7 of the rate here.
    assert_within(seen.pm_alt * u.s, rate * paranal_air().rate_factor(seen.alt) * u.s, 1e-5)


def test_the_input_is_neither_changed_nor_shared():
    apparent = SkyCoord(AZS, ALTS, 1 * u.au, frame="altaz", location=SITE, equinox="J1990")
    seen = r72.apparent_to_observed(apparent, **WEATHER)
    seen[0] = seen[1]
    seen.data.distance[2] *= 2
    bare = r72.apparent_to_observed(apparent.frame, **WEATHER_ROWS | {"pressure": [[743]] * u.hPa})
    bare.data.distance[0, 2] *= 2
    assert np.all(apparent.distance == 1 * u.au)
    assert np.all(apparent.az == AZS)
    assert np.all(apparent.alt == ALTS)
    assert seen.equinox == apparent.equinox


@pytest.mark.parametrize(
    ("coord", "extra", "error", "words"),
    [
        (APPARENT.replicate(**WEATHER), {}, ValueError, "already refracted.*743"),
        (
            r72.ObservedAltAz(AZS, ALTS, location=SITE, **WEATHER),
            {},
            ValueError,
            "already refracted",
        ),
        (SkyCoord(AZS, ALTS), {}, TypeError, "AltAz or HADec, got ICRS.*transform_to"),
        (
            SkyCoord(AZS, ALTS, frame=SkyCoord(APPARENT[0]).skyoffset_frame()),
            {},
            TypeError,
            "SkyOffset",
        ),
        (ALTS, {}, TypeError, "got Quantity"),
        (AltAz(location=SITE), {}, ValueError, "empty"),
        (AltAz(AZS, ALTS), {}, ValueError, "location is None"),
        (
            APPARENT,
            {"location": EarthLocation(0 * u.deg, 0 * u.deg)},
            ValueError,
            "not the coordinate's",
        ),
        (APPARENT, {"humidity": 0.2}, TypeError, "Unknown weather.*relative_humidity"),
        (APPARENT, {"dew_point": 0 * u.deg_C}, TypeError, "one measure of humidity"),
        (APPARENT, {"model": "bennett"}, ValueError, "model must be one of"),
        (
            APPARENT,
            {"pressure": [740, 741] * u.hPa},
            ValueError,
            r"broadcast.*\(8,\).*pressure \(2,\)",
        ),
    ],
)
def test_refusals(coord, extra, error, words):
    with pytest.raises(error, match=words):
        r72.apparent_to_observed(coord, **WEATHER | extra)


@pytest.mark.parametrize("stock", [AltAz, HADec])
def test_awkward_coordinates(stock):
    lat = u.Quantity([np.nan, np.pi / 2, -np.pi / 2, 0.3], u.rad, dtype=np.float32)
    no_air = Masked(np.zeros(4) * u.hPa)
    seen = r72.apparent_to_observed(
        stock(0 * u.deg, lat, location=SITE, pressure=no_air), **WEATHER
    )
    assert np.isnan(seen.spherical.lat).tolist() == [True, False, False, False]
    back = r72.observed_to_apparent(seen).spherical.lat[1:]
    assert_within(back, [np.pi / 2, -np.pi / 2, 0.3] * u.rad, 0.01)  # float32's precision


def test_the_converters_follow_the_hook_on_a_stock_frame():
    model = r72.Model("raytrace", lapse_rate=2 * u.K / u.km)
    apparent = SkyCoord(AZS, ALTS, frame="altaz", **HERE)
    with r72.refraction_model.set(model):
        assert_within(r72.observed_to_apparent(observed_stars(AltAz)).alt, ALTS, 1e-4)
        assert_within(
            r72.observed_to_apparent(observed_stars()).alt, ALTS, 1e-4
        )  # Ours ignores it.
        named = stars(refraction_model="raytrace")[:2].transform_to(AltAz(**HERE, **WEATHER))
        assert_within(r72.observed_to_apparent(named).alt, ALTS[:2], 1e-7)  # The hook refracted it.
        lifted = r72.apparent_to_observed(apparent, **WEATHER)
        chosen = r72.apparent_to_observed(apparent, model="raytrace", **WEATHER)
    assert_within(lifted.alt, paranal_air(model=model).observed_alt(ALTS), 1e-8)
    assert (lifted.refraction_model, chosen.refraction_model) == (model, "raytrace")


def test_a_location_that_differs_in_one_row_is_refused():
    sites = np.stack([SITE, SITE])
    apparent = AltAz(AZS[:2], ALTS[:2], location=sites)
    r72.apparent_to_observed(apparent, location=sites.copy(), **WEATHER)
    moved = np.stack([SITE, EarthLocation(0 * u.deg, 0 * u.deg, 2635 * u.m)])
    with pytest.raises(ValueError, match="not the coordinate's own"):
        r72.apparent_to_observed(apparent, location=moved, **WEATHER)

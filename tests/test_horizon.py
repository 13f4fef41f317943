"""The dip, the air mass, and the model's options."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from . import reference_trace
from .common import ALTS, MEASURED, MODELS, SITE, TROPICAL, assert_within, paranal_air, station

# An independent computation: 40,000 shells of dry air that has 1013.25 hPa and 288.15 K at sea
# level; Ciddor's refractivity at 574 nm; 6.5 K/km to 11 km; gravity falling with height.
# Station in m, hPa and K; surface in m; observed altitude in degrees; refraction in arcsec.
GRAZING = np.array([
    [10, 1012.0488, 288.085, 0, -0.09245, 2046.9],
    [500, 954.5916, 284.900, 0, -0.65487, 2454.1],
    [2635, 734.2507, 271.022, 0, -1.51451, 3012.2],
    [4160, 603.7408, 261.110, 0, -1.91227, 3228.7],
    [4160, 603.7408, 261.110, 2000, -1.38692, 2446.4],
    [12000, 193.8152, 216.650, 0, -3.31323, 3749.5],
    [15000, 120.9931, 216.650, 0, -3.72578, 3838.9],
    [30000, 11.5527, 216.650, 0, -5.38274, 3949.3],
])  # fmt: skip
SEA_LEVEL = (1013.25, 288.15, 0, 0.574, 45, 0)


@pytest.mark.parametrize("rows", [*range(len(GRAZING)), slice(None)])
def test_the_ray_that_grazes_a_surface(rows):
    height_m, hpa, kelvin, surface_m, alt_deg, arcsec = GRAZING[rows].T
    air = r72.Atmosphere(model="raytrace", **station(hpa, kelvin, 0, 0.574, 45, height_m))
    horizon = air.horizon(surface_height=surface_m * u.m)
    assert_within(horizon, alt_deg * u.deg, 5)  # the project's goals
    np.testing.assert_allclose(air.refraction(alt=horizon).arcsec, arcsec, rtol=0.001)
    assert np.all(np.isfinite(air.airmass(horizon)))


@pytest.mark.parametrize("height_m", [0, -20, -430])
def test_from_the_shore_the_sea_horizon_is_level(height_m):
    assert r72.Atmosphere(**station(1030, 290, 0.5, 0.55, 31, height_m)).horizon() == 0


def test_with_no_air_the_dip_is_geometry():
    radius_m = 6378e3 * (1 - 0.0034 * np.cos(2 * SITE.lat))  # eq. 36, whose 0.00016 is rounded
    dip = np.arccos(radius_m / (radius_m + 2635))
    assert_within(paranal_air(pressure=0, temperature=0 * u.K).horizon(), -dip, 0.1)


def test_a_horizon_that_is_not_traced_is_nan_with_a_warning():
    air = r72.Atmosphere(**station(555, 283.15, np.array([0.1, 1]), 1303, -23, 5050))
    with pytest.warns(r72.RefractionWarning, match="NaN.*not traced"):
        assert np.isnan(air.horizon()).tolist() == [False, True]
    assert np.all(air.horizon(4 * u.km) < 0)
    with pytest.warns(r72.RefractionWarning, match="below sea level"):
        assert np.isnan(paranal_air().horizon(-1 * u.m))
    with pytest.warns(r72.RefractionWarning, match="traps"):  # a duct at the station itself
        assert np.isnan(r72.Atmosphere(**station(1013, 325, 1, 1e4, 0, 0)).horizon())


def test_no_horizon_comes_back_in_still_wetter_air():
    # Under a duct n r falls again, so the grazing ray's altitude is that of some higher one.
    air = r72.Atmosphere(**station(500, 293.15, np.linspace(0, 1, 100), 1303, -23, 5600))
    with pytest.warns(r72.RefractionWarning, match="not traced"):
        is_lost = np.isnan(air.horizon())
    assert np.count_nonzero(np.diff(is_lost)) == 1


def test_air_is_a_real_gas_far_under_a_balloon():
    height_m, hpa, kelvin, _, _, arcsec = GRAZING[-1]
    air = r72.Atmosphere(model="raytrace", **station(hpa, kelvin, 0, 0.574, 45, height_m))
    # An ideal gas down to the tropopause would be 0.08 % too thin.
    assert_within(air.refraction(alt=air.horizon()), arcsec * u.arcsec, 0.0004 * arcsec)


def test_gaps_and_bad_surfaces():
    air = paranal_air(temperature=Masked([12, 999, np.nan] * u.deg_C, mask=[0, 1, 0]))
    for result in air.horizon(), air.airmass(20 * u.deg):
        assert result.mask.tolist() == [False, True, False]
        assert np.isnan(result.unmasked).tolist() == [False, True, True]
    assert np.isnan(paranal_air().horizon(np.nan * u.m))
    assert np.isnan(paranal_air().airmass(np.nan * u.deg))
    assert_within(paranal_air().horizon(2635 * u.m), 0 * u.deg, 0.1)  # x, y, z lose a nanometre.
    with pytest.raises(ValueError, match=r"must not be above the station, got 2636 m.*2635 m"):
        paranal_air().horizon(2636 * u.m)
    with pytest.warns(r72.RefractionWarning, match="guessed from the pressure.*location"):
        paranal_air(location=None).horizon()


@pytest.mark.parametrize("model", MODELS)
def test_airmass_against_kasten_and_young(model):
    zen = np.linspace(0, 90, 91)
    theirs = 1 / (np.cos(np.radians(zen)) + 0.50572 * (96.07995 - zen) ** -1.6364)
    ours = r72.Atmosphere(model=model, **station(*SEA_LEVEL)).airmass((90 - zen) * u.deg)
    np.testing.assert_allclose(ours, theirs, rtol=0.01)  # Their fit is itself 0.4 % off at 90°.


@pytest.mark.parametrize(
    "weather",
    [
        SEA_LEVEL,
        (1008, 303, 0.8, 1e4, 5, 10),
        (615, 273, 0.2, 0.55, 20, 4200),
        (121, 217, 0, 1, 45, 15000),
    ],
)
def test_airmass_against_the_independent_integral(weather):
    zen = np.array([0, 30, 60, 80, 88, 90, 90 - 0.9 * reference_trace.edge_deg(*weather)])
    truth = reference_trace.airmass(reference_trace.model_shells(*weather), zen)
    air = r72.Atmosphere(**station(*weather))
    np.testing.assert_allclose(air.airmass((90 - zen) * u.deg), truth, rtol=0.001)  # the goal
    assert air.airmass(air.horizon() - 0.01 * u.arcsec) == np.inf


def test_airmass_with_no_air_is_the_secant():
    np.testing.assert_allclose(
        paranal_air(pressure=0).airmass([90, 30, 0, -1] * u.deg), [1, 2, np.inf, np.inf]
    )


@pytest.mark.parametrize(("lapse", "arcsec"), [(0, 2170), (9.8, 1881)])
def test_the_lapse_rate_rules_the_horizon(lapse, arcsec):
    # From an independent trace of dry standard air, to the nearest arcsecond.
    model = r72.Model("raytrace", lapse_rate=lapse * u.K / u.km)
    ours = r72.refraction(alt=0 * u.deg, model=model, **station(*SEA_LEVEL))
    assert_within(ours, arcsec * u.arcsec, 0.6)


def test_a_model_is_a_value():
    same = r72.Model(
        "raytrace",
        lapse_rate=0.005 * u.deg_C / u.m,
        tropopause_height=16e3 * u.m,
        use_distance=True,
    )
    assert len({TROPICAL, same, pickle.loads(pickle.dumps(same))}) == 1
    assert (same.name, same.lapse_rate, same.tropopause_height) == (
        "raytrace",
        5 * u.K / u.km,
        16 * u.km,
    )
    assert {r72.Model("raytrace"), r72.Model("raytrace", lapse_rate=6.5 * u.K / u.km)} == {
        "raytrace"
    }
    others = [
        "raytrace",
        TROPICAL,
        MEASURED,
        r72.Model("raytrace", use_distance=True),
        "erfa",
        None,
    ]
    assert [others.count(other) for other in others] == [1] * len(others)
    assert repr(same) == (
        "Model('raytrace', lapse_rate=5 K / km, tropopause_height=16 km, use_distance=True)"
    )
    with pytest.raises(AttributeError, match="immutable"):
        same.name = "saastamoinen"
    assert np.all(
        paranal_air(model=r72.Model(MODELS[1])).refraction(alt=ALTS)
        == paranal_air(model=MODELS[1]).refraction(alt=ALTS)
    )


@pytest.mark.parametrize(
    ("name", "options", "error", "words"),
    [
        ("erfa", {}, ValueError, "name must be one of"),
        ("saastamoinen", {"lapse_rate": 5 * u.K / u.km}, ValueError, "for 'raytrace' only"),
        ("raytrace", {"lapse_rate": -6.5 * u.K / u.km}, ValueError, "not negative"),
        ("raytrace", {"lapse_rate": 10.1 * u.K / u.km}, ValueError, "between 0 and 10"),
        ("raytrace", {"lapse_rate": 0.0065}, TypeError, "needs a unit"),
        ("raytrace", {"lapse_rate": [5, 6] * u.K / u.km}, ValueError, "one value"),
        ("raytrace", {"tropopause_height": np.nan * u.km}, ValueError, "one value"),
        ("raytrace", {"tropopause_height": 11000 * u.km}, ValueError, "between 0 and 20"),
        ("raytrace", {"sounding": "perth.txt"}, TypeError, "Sounding.read"),
        ("raytrace", {"use_distance": 5 * u.km}, TypeError, "True or False"),
    ],
)
def test_bad_models(name, options, error, words):
    with pytest.raises(error, match=words):
        r72.Model(name, **options)


def test_an_atmosphere_shows_its_weather():
    air = paranal_air(temperature=[285.15, np.nan] * u.K, obswl=230 * u.GHz, model=TROPICAL)
    assert (air.pressure, air.temperature[0], air.model) == (743 * u.hPa, 12 * u.deg_C, TROPICAL)
    assert air.relative_humidity[0] == 0.2
    assert repr(air).startswith(
        "<Atmosphere pressure=743 hPa, temperature=[12 nan] deg_C, relative_humidity=[0.2 nan], "
        "obswl=230 GHz, latitude=-24.6272 deg, height=2635 m, model=Model('raytrace', lapse"
    )
    assert repr(paranal_air(location=None)).endswith("obswl=550 nm, model='saastamoinen'>")
    assert paranal_air(relative_humidity=None, dew_point=12 * u.deg_C).relative_humidity == 1
    with pytest.raises(ValueError, match="read-only"):
        air.temperature[0] = 0 * u.deg_C
    gappy = paranal_air(pressure=Masked([743, 0] * u.hPa, mask=[0, 1]))
    assert gappy.pressure.mask.tolist() == [False, True]
    assert "743" in repr(gappy)
    assert "-273.15" in repr(paranal_air(pressure=0, temperature=0 * u.K))


def test_standard_weather_is_the_standard_atmosphere():
    # U.S. Standard Atmosphere (1976), by geopotential height; five digits.
    sites = EarthLocation(0 * u.deg, 45 * u.deg, [0, 1000, 5000, 15000, 47000] * u.m)
    guess = r72.standard_weather(sites)
    np.testing.assert_allclose(
        guess["pressure"].to_value(u.hPa), [1013.25, 898.75, 540.20, 120.45, 1.10906], rtol=1e-4
    )
    np.testing.assert_allclose(guess["temperature"].value, [15, 8.5, -17.5, -56.5, -2.5], atol=1e-6)
    assert np.all(guess["relative_humidity"][:4] == 0.5)
    assert np.all(r72.refraction(alt=5 * u.deg, obswl=1 * u.cm, location=sites, **guess) > 0)


def test_the_sea_level_pressure_is_an_altimeter_setting():
    # ICAO: p**n = setting**n - 1013.25**n * 0.0065 h / 288.15, with n = 0.190263.
    setting, site = (
        np.array([1030.0, 960]),
        EarthLocation(0 * u.deg, 0 * u.deg, [[1000], [4200]] * u.m),
    )
    n = 0.190263
    truth = (setting**n - 1013.25**n * 0.0065 * site.height.value / 288.15) ** (1 / n)
    guess = r72.standard_weather(site, sea_level_pressure=setting * u.hPa)
    np.testing.assert_allclose(guess["pressure"].value, truth, atol=0.02)  # the table's steps
    assert guess["pressure"][0, 0].round(1) == 913.9 * u.hPa
    assert guess["temperature"].shape == (2, 2)
    gappy = r72.standard_weather(SITE, sea_level_pressure=Masked([1020, 0] * u.hPa, mask=[0, 1]))
    assert gappy["pressure"].mask.tolist() == [False, True]
    with pytest.raises(ValueError, match=r"sea_level_pressure must be.*got 743 hPa.*barometer"):
        r72.standard_weather(SITE, sea_level_pressure=743 * u.hPa)

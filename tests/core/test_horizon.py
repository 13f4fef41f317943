"""The dip of the horizon, and the air mass."""

import astropy.units as u
import numpy as np
import pytest
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from .. import reference_trace
from ..common import MEASURED, MODELS, SITE, assert_within, no_warning, paranal_air, station, warns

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


@pytest.mark.parametrize("height_m", [0, -0.0009])
def test_from_the_shore_the_sea_horizon_is_level(height_m):
    assert r72.Atmosphere(**station(1030, 290, 0.5, 0.55, 31, height_m)).horizon() == 0


@pytest.mark.parametrize("height_m", [-0.0011, -70, np.array([5, -70])], ids=str)
def test_a_station_under_sea_level_needs_its_eye_height(height_m):
    air = r72.Atmosphere(**station(1013, 290, 0, 0.55, 31, height_m))
    with pytest.raises(ValueError, match=r"height is -(70|0\.0011\d*) m.*eye_height=3 \* u\.m"):
        air.horizon()
    assert_within(air.horizon(eye_height=3 * u.m), dip_over(1013, 290, 3), 1)  # as for a lake


@pytest.mark.parametrize("surface", [None, 0 * u.m])
def test_an_atmosphere_with_no_location_needs_its_eye_height(surface):
    air = r72.Atmosphere(**station(990, 290, 0, 0.55, 45, 0) | {"location": None})
    with pytest.raises(ValueError, match=r"no location.*eye_height=3 \* u\.m"):
        air.horizon(surface)
    assert_within(air.horizon(eye_height=3 * u.m), dip_over(990, 290, 3), 1)  # as for a lake


LATITUDES_DEG = np.linspace(-90, 90, 181)  # At many, a height of 0 m comes back as 1e-9 m.


@pytest.mark.parametrize("height_m", [0, 0.0009])
def test_at_sea_level_the_horizon_has_an_air_mass_at_every_latitude(height_m):
    air = r72.Atmosphere(**station(*SEA_LEVEL[:4], LATITUDES_DEG, height_m))
    assert np.all(air.horizon() == 0)
    airmass = air.airmass(air.horizon()).value
    assert np.all(np.isfinite(airmass))
    # Kasten and Young (1989) give 37.92 in the standard atmosphere. The manual promises 1 %.
    assert airmass[LATITUDES_DEG == 45] == pytest.approx(37.92, rel=0.01)


@pytest.mark.parametrize("hpa", [0, 1013.25])
@pytest.mark.parametrize("surface_m", [0, 100])
def test_a_surface_within_a_millimetre_is_level(hpa, surface_m):
    def horizon(above_m):
        weather = station(hpa, *SEA_LEVEL[1:4], LATITUDES_DEG, surface_m + above_m)
        return r72.Atmosphere(**weather).horizon(surface_m * u.m)

    assert np.all(horizon(0.0009) == 0)
    # The dip is the root of twice the height over the Earth's radius. Air takes off a tenth.
    np.testing.assert_allclose(horizon(0.0011).rad, -np.sqrt(2 * 0.0011 / 6371e3), rtol=0.12)


def test_with_no_air_the_dip_is_geometry():
    radius_m = 6378e3 * (1 - 0.0034 * np.cos(2 * SITE.lat))  # eq. 36, whose 0.00016 is rounded
    dip = np.arccos(radius_m / (radius_m + 2635))
    assert_within(paranal_air(pressure=0, temperature=0 * u.K).horizon(), -dip, 0.1)


def test_a_horizon_that_is_not_traced_is_nan_with_a_warning():
    air = r72.Atmosphere(**station(555, 283.15, np.array([0.1, 1]), 1303, -23, 5050))
    with pytest.warns(r72.RefractionWarning, match="NaN.*not traced"):
        assert np.isnan(air.horizon()).tolist() == [False, True]
    assert np.all(air.horizon(4 * u.km) < 0)
    with pytest.warns(r72.RefractionWarning, match="traps"):  # a duct at the station itself
        assert np.isnan(r72.Atmosphere(**station(1013, 325, 1, 1e4, 0, 0)).horizon())


def test_no_horizon_comes_back_in_still_wetter_air():
    # Under a duct n r falls again, so the grazing ray's altitude is that of some higher one.
    air = r72.Atmosphere(**station(500, 293.15, np.linspace(0, 1, 100), 1303, -23, 5600))
    with pytest.warns(r72.RefractionWarning, match="not traced"):
        is_lost = np.isnan(air.horizon())
    assert np.count_nonzero(np.diff(is_lost)) == 1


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


def dip_over(hpa, kelvin, eye_m):
    """The independent trace, with its sea moved to the surface. That changes the radius by 1e-4."""
    return reference_trace.edge_deg(hpa, kelvin, 0, 0.55, 31, eye_m) * u.deg


@pytest.mark.parametrize("gps_m", [61, 3, -38, np.array([61, -38]), None])
def test_eye_height_does_not_depend_on_the_ellipsoid(gps_m):
    weather = station(1013.25, 288.15, 0, 0.55, 31, 0 if gps_m is None else gps_m)
    air = r72.Atmosphere(**weather | ({"location": None} if gps_m is None else {}))
    # 0.3" is 0.15 %, as the default latitude of 45° changes the Earth's radius by 0.16 %.
    assert_within(air.horizon(eye_height=3 * u.m), dip_over(1013.25, 288.15, 3), 0.3)


@pytest.mark.parametrize(("hpa", "height_m", "surface_m"), [(1038, -200, -430), (920, 800, -1000)])
def test_a_surface_below_sea_level(hpa, height_m, surface_m):
    air = r72.Atmosphere(**station(hpa, 298.15, 0, 0.55, 31, height_m))
    truth = dip_over(hpa, 298.15, height_m - surface_m)
    assert_within(air.horizon(surface_m * u.m), truth, 1)  # 2e-4 of the larger dip
    assert_within(air.horizon(eye_height=(height_m - surface_m) * u.m), truth, 1)


def test_eye_height_with_gaps_no_air_and_mistakes():
    air = paranal_air()
    assert air.horizon(eye_height=Masked([3, -9] * u.m, mask=[0, 1])).mask.tolist() == [False, True]
    geometry = np.sqrt(2 * 3 / 6366.6e3) * u.rad  # with the radius of eq. 36
    assert_within(paranal_air(pressure=0).horizon(eye_height=3 * u.m), -geometry, 0.01)
    assert air.horizon(eye_height=3634 * u.m) < air.horizon()
    with pytest.raises(ValueError, match="more than 1 km below sea level"):
        air.horizon(eye_height=3636 * u.m)
    with pytest.raises(ValueError, match="eye_height must be between 0"):
        air.horizon(eye_height=-3 * u.m)
    with pytest.raises(TypeError, match="surface_height or eye_height, got both"):
        air.horizon(0 * u.m, eye_height=3 * u.m)


def test_a_sounding_well_below_the_station_is_not_used_and_says_so():
    # 743 hPa is 90 m under 735 hPa, and 113 m under 733 hPa.
    paranal_air(model=MEASURED, pressure=735 * u.hPa).horizon()
    paranal_air(model=MEASURED, pressure=0).horizon()
    above = paranal_air(model=MEASURED, pressure=733 * u.hPa)
    with no_warning():
        at_sea(110, 0).horizon(eye_height=90 * u.m)
    with warns("sounding reaches well below the station"):
        at_sea(110, 0).horizon()
    with warns("sounding reaches well below the station, to 743 hPa"):
        assert_within(above.horizon(), paranal_air(pressure=733 * u.hPa).horizon(), 1e-6)


def at_sea(eye_m, surface_k, thermometer_k=0):
    """Air under a sounding whose lowest level, at the water, is this much warmer than the model."""
    height_m = np.array([0, eye_m, 1000])
    hpa = 1013.25 * (1 - 0.0065 * height_m / 288.15) ** 5.256  # the standard atmosphere
    kelvin = 288.15 - 0.0065 * height_m + [surface_k, 0, 0]
    sounding = r72.Sounding(pressure=hpa * u.hPa, temperature=kelvin * u.K)
    weather = station(hpa[1], kelvin[1] + thermometer_k, 0, 0.574, 45, eye_m)
    return r72.Atmosphere(model=r72.Model("raytrace", sounding=sounding), **weather)


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize(("eye_m", "limit_k"), [(3, 0.18), (10, 0.25), (80, 0.95)])
def test_unusual_air_under_a_low_eye_is_not_used_and_says_so(eye_m, limit_k, sign):
    with no_warning():
        usual = at_sea(eye_m, 0.9 * sign * limit_k).horizon(eye_height=eye_m * u.m)
    for arguments in {}, {"eye_height": [0, eye_m, np.nan] * u.m}:
        with warns("^The sounding's measured temperatures between the eye.*does not use those"):
            dip = at_sea(eye_m, 1.1 * sign * limit_k).horizon(**arguments)
    assert_within(dip[1], usual, 1e-6)  # The dip stays that of the model air.


def test_a_low_eye_is_quiet_about_air_that_does_not_bend_its_ray():
    with no_warning():
        at_sea(10, 0, thermometer_k=3).horizon()
        at_sea(10, -1).horizon(eye_height=1 * u.m)  # The cold air is below this surface.


def test_no_air_is_quiet_about_any_sounding():
    # Zero pressure counts as the top of the air. This sounding has a strong inversion up there.
    sounding = r72.Sounding(
        pressure=[743, 100, 1, 0.5] * u.hPa, temperature=[285, 210, 240, 280] * u.K
    )
    air = paranal_air(model=r72.Model("raytrace", sounding=sounding), pressure=0)
    with no_warning():
        air.horizon(eye_height=[90, 2000] * u.m)

"""Looking down from an aircraft or a balloon."""

import astropy.units as u
import numpy as np
import pytest

import astropy_refraction72 as r72

from .. import reference_trace
from ..common import assert_within, station
from ..soundness import suspect_weather_is_meant

# An independent computation: Ciddor's refractivity at 550 nm on hydrostatic shells of the dry U.S.
# Standard Atmosphere, at latitude 45°, traced both ways from the ray's lowest point. The station in
# m, hPa and K; the lowest point in m; the observed altitude in degrees; the refraction in arcsec.
LIMB = np.array([
    [12000, 193.82, 216.65, 3000, -2.89147, 2768.2],
    [20000, 55.23, 216.65, 0, -4.34124, 3916.4],
    [20000, 55.23, 216.65, 15000, -2.23031, 659.3],
    [25000, 25.47, 221.65, 3000, -4.61307, 2977.3],
    [30000, 11.964, 226.65, 0, -5.38245, 3956.2],
    [35000, 5.7494, 237.05, 0, -5.83615, 3961.0],
    [35000, 5.7494, 237.05, 15000, -4.49556, 732.0],
    [49000, 0.90817, 270.65, 0, -6.95036, 3964.1],
    [49000, 0.90817, 270.65, 15000, -5.87172, 735.9],
])  # fmt: skip


@pytest.mark.parametrize("rows", [*range(len(LIMB)), slice(None)])
def test_the_limb_in_the_standard_atmosphere(rows):
    height_m, hpa, kelvin, lowest_m, alt_deg, arcsec = LIMB[rows].T
    air = r72.Atmosphere(model="raytrace", **station(hpa, kelvin, 0, 0.55, 45, height_m))
    assert_within(air.horizon(lowest_m * u.m), alt_deg * u.deg, 5)  # the project's goals
    np.testing.assert_allclose(air.refraction(alt=air.horizon(lowest_m * u.m)).arcsec, arcsec, 1e-3)


@pytest.mark.parametrize(("lapse", "tropopause_km"), [(6.5, 11), (5, 17)])
@pytest.mark.parametrize(
    "weather",
    [(240, 210, 0, 0.55, 70, 10000), (110, 192, 0, 0.55, 5, 16000), (9, 245, 0, 1e4, -60, 31000)],
    ids=["polar winter", "tropics", "warm stratosphere"],
)
def test_other_weather_meets_the_standard_air_at_the_sea(weather, lapse, tropopause_km):
    shells = reference_trace.model_shells(*weather, lapse=lapse, tropopause_km=tropopause_km)
    model = r72.Model(
        "raytrace", lapse_rate=lapse * u.K / u.km, tropopause_height=tropopause_km * u.km
    )
    air = r72.Atmosphere(model=model, **station(*weather))
    alt = air.horizon(np.array([0.001, 0.2, 0.9]) * weather[-1] * u.m)
    zen = 90 - alt.deg
    # 0.1 % is the project's goal. The rays turn away from the corners, which we round off.
    np.testing.assert_allclose(
        air.refraction(alt=alt).arcsec, reference_trace.star_arcsec(shells, zen), rtol=1e-3
    )
    np.testing.assert_allclose(air.airmass(alt), reference_trace.airmass(shells, zen), rtol=1e-3)


def test_the_vapour_follows_the_stations():
    weather = (121, 217, 0.5, 1e4, 45, 15000)
    dry = (*weather[:2], 0, *weather[3:])
    truth, ours = (
        [trace(each) for each in (weather, dry)]
        for trace in (
            lambda w: reference_trace.refraction_arcsec([93.4], *w)[0],
            lambda w: r72.refraction(zen=93.4 * u.deg, **station(*w)).arcsec,
        )
    )
    # The vapour adds 5 %. The two ways to count its weight differ by a few per cent of that.
    assert ours[0] - ours[1] == pytest.approx(truth[0] - truth[1], rel=0.03)


@pytest.mark.parametrize("joint_m", [5700, 10000, 11000, 20000, 32000, 47000])
def test_no_step_as_the_station_climbs(joint_m):
    height_m = joint_m + np.linspace(-0.05, 0.05, 11)
    hpa = 0.95 * reference_trace.standard_air(np.linspace(0, joint_m, 999), 45)[0][-1] / 100

    def at_horizon(height_m):
        air = r72.Atmosphere(**station(hpa, 235, 1e-3, 0.55, 45, height_m))
        return air.refraction(alt=air.horizon()).arcsec

    one_by_one = [at_horizon(each) for each in height_m]
    # At a fixed pressure, 1 cm can add 4000" times 1 cm over the scale height of 7 km.
    assert np.abs(np.diff(one_by_one)).max() < 4000 * 0.01 / 7000
    # This is the project's promise for a batch.
    np.testing.assert_allclose(at_horizon(height_m), one_by_one, rtol=0, atol=1e-5)


def test_an_observatory_keeps_its_own_air_beside_a_balloon():
    weather = (500, 280, 0.1, 0.55, 20, 5700)
    rows = np.transpose([weather, (11, 230, 0, 0.55, 20, 30000)])
    found = r72.refraction(alt=-2 * u.deg, model="raytrace", **station(*rows))[0]
    alone = r72.refraction(alt=-2 * u.deg, model="raytrace", **station(*weather))
    assert_within(found, alone, 1e-5)
    assert found.arcsec == pytest.approx(
        reference_trace.refraction_arcsec([92], *weather), rel=1e-3
    )


@suspect_weather_is_meant
def test_the_air_below_vanishes_with_the_stations():
    assert (
        r72.refraction(alt=-4 * u.deg, **station(1e-9, 220, 0, 0.55, 45, 20000)) < 1e-3 * u.arcsec
    )


def test_an_observer_in_orbit_is_told_the_limit():
    with pytest.raises(ValueError, match=r"got 420 km.*support stations up to 50 km.*orbit"):
        r72.Atmosphere(**station(1, 250, 0, 0.55, 45, 420e3))

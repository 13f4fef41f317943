"""Truth here is the printed paper: Saastamoinen (1972), Bulletin Géodésique 106."""

import astropy.units as u
import numpy as np
import pytest
from astropy.tests.helper import assert_quantity_allclose
from astropy.utils.masked import Masked

import astropy_refraction72 as r72
from astropy_refraction72 import paper

from .common import assert_within

# Degrees and minutes of zenith distance, then hundredths of an arcsecond at 0 to 5 km.
TABLE_III = np.array([
    [66, 0, 2, 1, 1, 1, 1, 1],
    [70, 0, 4, 4, 3, 3, 2, 2],
    [74, 0, 12, 11, 9, 8, 7, 6],
    [76, 0, 23, 20, 18, 16, 14, 12],
    [77, 0, 33, 29, 26, 23, 20, 17],
    [77, 30, 40, 35, 31, 27, 24, 21],
    [78, 0, 48, 43, 38, 33, 29, 25],
    [78, 20, 55, 49, 43, 38, 33, 29],
    [78, 40, 63, 56, 49, 44, 38, 33],
    [79, 0, 73, 64, 57, 50, 44, 38],
    [79, 10, 78, 69, 61, 54, 47, 41],
    [79, 20, 84, 75, 66, 58, 51, 45],
    [79, 30, 91, 80, 71, 63, 55, 48],
    [79, 40, 98, 87, 77, 68, 59, 52],
    [79, 50, 105, 94, 83, 73, 64, 56],
    [80, 0, 114, 101, 90, 79, 69, 61],
])  # fmt: skip
TABLE_IV_NM = [560, 563, 566, 569, 574, 582, 591, 603, 617, 633, 650]
TABLE_IV_FACTOR = 1 + 1e-5 * np.array([90, 70, 51, 31, 0, -49, -101, -167, -239, -316, -391])
TABLE_V_KM = [0, 1, 2, 3, 4, 5.6, 7.2, 8.8, 10.4]
TABLE_V_URAD = [542, 477, 412, 347, 282, 178, 75, -29, -133]
GRADIENT = -0.015 * u.K / u.km


def test_delta_reproduces_table_iii():
    zen = (TABLE_III[:, :1] + TABLE_III[:, 1:2] / 60) * u.deg
    # The table is printed to 0.01 arcsec.
    assert_within(paper.delta(zen, np.arange(6) * u.km), TABLE_III[:, 2:] / 100 * u.arcsec, 0.006)


def test_table_iv():
    wavelength = paper.osthoff_wavelength(np.arange(11))
    assert_quantity_allclose(wavelength, TABLE_IV_NM * u.nm)
    assert_quantity_allclose(paper.osthoff_wavelength(8.5), (617 + 633) / 2 * u.nm)
    # The factors are printed to five decimals.
    assert_quantity_allclose(paper.color_factor(wavelength), TABLE_IV_FACTOR, rtol=0, atol=1e-5)


def test_color_factor_continues_with_ciddors_dispersion():
    # NIST's Ciddor indices for dry air at 20 °C. Eq. 38 and Ciddor part by 8e-5 within the
    # visible; eq. 38 carried on to 300 nm would be 2e-3 off.
    nist = np.array([286581, 268479]) / 271800
    ratio = paper.color_factor([300, 1700] * u.nm) / paper.color_factor(633 * u.nm)
    assert_quantity_allclose(ratio, nist, rtol=1e-4)
    for edge in [405, 705] * u.nm:  # no step: the slope is under 3e-4 per nm
        assert np.ptp(paper.color_factor(edge + [-1e-4, 1e-4] * u.nm)) < 1e-7


def test_refractivity():
    # Eq. 33 by hand at 0.574 µm: 47230.0 / 170.2649.
    assert_quantity_allclose(paper.standard_refractivity(574 * u.nm), 277.391e-6, atol=1e-9)
    # Eq. 32 is derived from it, with 273.16 for the ice point: 3.5e-5 of the value.
    dry = paper.refractivity(760 * u.Torr, 15 * u.deg_C)
    assert_quantity_allclose(dry, 277.391e-6, rtol=5e-5)
    moist = paper.refractivity(760 * u.Torr, 15 * u.deg_C, 10 * u.hPa)
    assert_quantity_allclose(dry - moist, 12.28e-6 * 10 / 288.15)


def test_real_gas_factor_has_the_papers_range():
    # "About 0.9998 in hot climates to about 1.0010 in cold climates".
    kelvin = np.array([303.0, 233.0])
    factor = paper.refractivity(1013 * u.hPa, kelvin * u.K) / (78.8828e-6 * 1013 / kelvin)
    assert_quantity_allclose(factor, [0.9998, 1.0010], rtol=0, atol=1.5e-4)


def test_centroid_follows_the_papers_line():
    height = np.arange(6) * u.km
    # The paper's own claim is 0.4 km.
    assert_quantity_allclose(
        paper.centroid_height(height), 7.3 * u.km + 0.9 * height, atol=0.4 * u.km
    )


def test_centroid_is_the_mean_height_of_the_air():
    rise = np.linspace(0, 150, 150001)
    kelvin = 300 - 6.5 * np.minimum(rise, 15)
    density = np.exp(-np.cumsum(34.163 / kelvin) * rise[1]) / kelvin
    centroid = paper.centroid_height(1 * u.km, temperature=300 * u.K, tropopause_height=16 * u.km)
    # The paper rounds its exponent to 5.26, and the sum has steps of 1 m.
    assert_quantity_allclose(centroid, (1 + np.average(rise, weights=density)) * u.km, atol=2 * u.m)


def test_gravity_and_radius():
    latitude, height = [0, 30, 90] * u.deg, [0, 4, 2] * u.km
    cos_2lat = np.cos(2 * latitude)
    # The formula that eq. 35 comes from; the paper rounds 97.848 down to 97.84.
    source = 9.807 * (1 - 0.0026 * cos_2lat - 0.00031 * (7.3 + 0.9 * height.value))
    assert_quantity_allclose(paper.gravity(latitude, height), source * u.m / u.s**2, rtol=1e-4)
    # The Gaussian radius of WGS 84, which eq. 36 gives to first order in the flattening.
    e2 = 0.00669438
    gaussian = 6378.137 * u.km * np.sqrt(1 - e2) / (1 - e2 * np.sin(latitude) ** 2) + height
    assert_quantity_allclose(paper.earth_radius(latitude, height), gaussian, atol=0.5 * u.km)


def test_worked_tilt_numbers():
    # Each tolerance is half the last printed digit.
    assert_within(paper.ground_tilt(GRADIENT), 112 * u.arcsec, 0.5)
    assert_within(paper.tilt_error(80 * u.deg, GRADIENT), 0.36 * u.arcsec, 0.005)
    assert_within(paper.integrated_tilt_error(80 * u.deg, GRADIENT), 0.37 * u.arcsec, 0.005)
    level = paper.constant_density_height(290 * u.K)
    assert_quantity_allclose(level, 8.5 * u.km, atol=0.05 * u.km)


def test_table_v_tilt_column():
    tilt = paper.troposphere_tilt(TABLE_V_KM * u.km, GRADIENT)
    # One in the last digit, as the table's own two tilt columns disagree by that much.
    assert_quantity_allclose(tilt, TABLE_V_URAD * u.urad, atol=1 * u.urad)
    assert_quantity_allclose(paper.stratosphere_tilt(GRADIENT), -547 * u.urad, atol=1 * u.urad)
    assert_within(
        paper.troposphere_tilt(paper.constant_density_height(), GRADIENT), 0 * u.rad, 1e-9
    )


def test_surface_layer_error_follows_from_the_ground_tilt():
    # The first form of eq. 44a, across 100 m of average air; the second has two digits.
    gradient, zen = -2 * u.K / u.km, [0, 45, 70] * u.deg
    fall = paper.refractivity(1013 * u.hPa, 285.1 * u.K) - paper.refractivity(
        1013 * (284.45 / 285.1) ** 5.26 * u.hPa, 284.45 * u.K
    )
    expected = paper.ground_tilt(gradient) * (np.tan(zen) ** 2 + 0.5) * fall
    assert np.all(expected > 0)  # More refraction toward colder air.
    assert_quantity_allclose(
        paper.surface_layer_error(zen, gradient, 100 * u.m), expected, rtol=0.025
    )


@pytest.mark.parametrize(
    "same", [-0.015 * u.deg_C / u.km, -0.027 * u.imperial.deg_F / u.km, -15e-6 * u.K / u.m]
)
def test_a_gradient_is_a_difference(same):
    assert_quantity_allclose(paper.ground_tilt(same), paper.ground_tilt(GRADIENT))


def test_range_is_enforced():
    with pytest.warns(r72.RefractionWarning, match="zen 85 deg is past 80"):
        paper.delta(85 * u.deg, 0 * u.m)
    with pytest.raises(ValueError, match="zen must be between 0 and 90"):
        paper.tilt_error(95 * u.deg, GRADIENT)
    with pytest.raises(ValueError, match="no radio constants"):
        paper.color_factor(1.4 * u.GHz)
    with pytest.raises(ValueError, match="color must be between 0 and 10"):
        paper.osthoff_wavelength(11)
    with pytest.raises(TypeError, match="height needs a unit"):
        paper.gravity(0 * u.deg, 2)


def test_gaps_stay_gaps():
    result = paper.delta(Masked([70, 999, np.nan] * u.deg, mask=[0, 1, 0]), 0 * u.m)
    assert result.mask.tolist() == [False, True, False]
    assert np.isnan(result.unmasked).tolist() == [False, True, True]

"""Refraction against wavelength."""

import astropy.units as u
import numpy as np
import pytest

import astropy_refraction72 as r72

from ..common import MODELS, assert_within, paranal_air

SPANS_UM = np.array([[1.5, 2.4], [3, 4.1], [4.5, 5], [8, 13], [17, 24]])

# n(short) - n(long) in mas over SPANS_UM, by hPa, K and humidity. The first three are the fit of
# Mathar (2007); the others are the line-by-line tables of R. Mathar and J. Meisner, smoothed.
INFRARED_MAS = {
    (743, 288, 0.2): [67.8, 39.3, 15.4, 65.9, 219.0],
    (743, 285, 0.4): [71.5, 44.3, 19.4, 107.1, 367.6],
    (1000, 293, 0.5): [99.4, 66.8, 32.7, 218.9, 770.7],
    (620, 273, 0.2): [57.6, 27.2, 11.0, 28.9],
    (555, 263, 0.1): [52.4, 23.5, 8.9, 11.1],
}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("weather", INFRARED_MAS)
def test_infrared_dispersion(model, weather):
    truth, (hpa, kelvin, humidity) = np.array(INFRARED_MAS[weather]), weather
    short, long = SPANS_UM[: truth.size].T * u.um
    air = r72.Atmosphere(
        pressure=hpa * u.hPa,
        temperature=kelvin * u.K,
        relative_humidity=humidity,
        obswl=long,
        model=model,
    )
    error = air.dispersion(45 * u.deg, short).to_value(u.mas) - truth
    np.testing.assert_array_less(np.abs(error), np.maximum(6, 0.08 * truth))  # the project's goal


@pytest.mark.filterwarnings("ignore:obswl .* extrapolated")
@pytest.mark.parametrize("model", MODELS)
def test_no_step_in_wavelength(model):
    joints = np.array([0.405, 0.705, 1.7, 2.5, 2.8, 4.2, 4.35, 5.3, 7.5, 14.1, 16, 24, 99.99])
    air = paranal_air(model=model, relative_humidity=0.9)
    under, over = air.dispersion(45 * u.deg, joints * [[1 - 1e-7], [1 + 1e-7]] * u.um)
    assert_within(under, over, 2e-6)  # The steepest slope gives 1e-6" across the step.


@pytest.mark.parametrize(
    "alt", [[[60], [2], [np.nan]], [[60], [-2.3], [-4]]], ids=["smooth", "edge"]
)
@pytest.mark.parametrize("um", [np.linspace(0.35, 2.4, 150), np.linspace(13, 8, 150), np.ones(150)])
def test_a_long_spectrum_is_as_its_wavelengths_one_by_one(alt, um):
    air = paranal_air(model="raytrace", pressure=[[730], [743], [750]] * u.hPa)
    whole = air.dispersion(alt * u.deg, um * u.um)
    few = air.dispersion(alt * u.deg, um[::7] * u.um)
    np.testing.assert_allclose(whole[:, ::7].arcsec, few.arcsec, rtol=0, atol=1e-6)
    turned = paranal_air(model="raytrace").dispersion(
        np.transpose(alt) * u.deg, um[:, np.newaxis] * u.um
    )
    assert turned.shape == (150, 3)
    np.testing.assert_allclose(turned[:, 1].arcsec, whole[1].arcsec, rtol=0, atol=1e-5)


def test_with_no_air_a_long_spectrum_is_not_checked():
    assert (
        not paranal_air(model="raytrace", pressure=0)
        .dispersion(5 * u.deg, np.arange(200) * u.nm)
        .value.any()
    )

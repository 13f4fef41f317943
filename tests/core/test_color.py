"""Refraction against wavelength."""

import astropy.units as u
import numpy as np
import pytest

import astropy_refraction72 as r72
from astropy_refraction72._core.air.refractivity import INFRARED_WINDOWS

from .. import reference_trace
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


# Mathar (2007), by the centre of each window in µm: his c_ref, c_H and c_HH for the powers 0 to 5
# of the wavenumber in 1/cm. His other terms vanish at 750 hPa and 290.65 K.
MATHAR = {
    2.25: [
        [2.00192e-04, 1.13474e-10, -4.24595e-15, 1.00957e-17, -2.93315e-21, 3.07228e-25],
        [-1.03945e-08, 1.36858e-12, -1.71039e-15, 1.12908e-18, -3.29925e-22, 3.44747e-26],
        [5.73256e-13, 1.86367e-17, -2.28150e-20, 1.50947e-23, -4.41214e-27, 4.61209e-31],
    ],
    3.4: [
        [2.00049e-04, 1.45221e-10, 2.50951e-13, -7.45834e-16, -1.61432e-18, 3.52780e-21],
        [-1.08142e-08, 2.30102e-12, -1.54652e-15, -3.23014e-18, 6.30616e-21, 1.73880e-23],
        [5.86812e-13, 3.12198e-17, -1.97792e-20, -4.61945e-23, 7.88398e-26, 2.45580e-28],
    ],
    4.8: [
        [2.00020e-04, 2.75346e-10, 3.25702e-13, -6.93603e-15, 2.85610e-18, 3.38758e-19],
        [-1.40463e-08, 8.39350e-12, -1.90929e-15, -1.21399e-17, -8.98863e-19, 3.64662e-21],
        [5.43605e-13, 1.12802e-16, -2.29979e-20, -1.91450e-22, -1.20352e-23, 5.00955e-26],
    ],
    10.1: [
        [1.99885e-04, 3.44739e-10, -2.73714e-13, 3.93383e-16, -5.69488e-18, 1.64556e-20],
        [-2.21938e-08, 3.47377e-11, -4.65991e-14, 7.35848e-17, -8.97119e-20, 3.80817e-22],
        [3.93524e-13, 4.64083e-16, -6.21764e-19, 9.81126e-22, -1.21384e-24, 5.15111e-27],
    ],
    20.0: [
        [1.99436e-04, 2.99123e-09, -2.14862e-11, 1.43338e-13, 1.22398e-15, -1.14628e-17],
        [-7.72707e-08, 3.47237e-10, -2.72675e-12, 1.70858e-14, 1.56889e-16, -1.50004e-18],
        [-3.26604e-13, 4.63606e-15, -3.64272e-17, 2.28756e-19, 2.09502e-21, -2.00547e-23],
    ],
}  # fmt: skip


@pytest.mark.parametrize("window", INFRARED_WINDOWS, ids=MATHAR)
def test_each_infrared_coefficient_is_mathars(window):
    humidity = np.array([0.1, 0.5])
    theirs = (100 * humidity[:, np.newaxis] - 10) ** np.arange(3) @ MATHAR[window.centre_um]
    water = reference_trace.vapor_pa(75000, 290.65, humidity) / 75000
    shares = reference_trace.gas_shares(75000, 290.65, water)
    dry, wet = 1e6 * np.linalg.solve(np.transpose(shares), theirs * 1e4 ** np.arange(6))
    # Ours are rounded to six digits, and the first dry one to nine.
    np.testing.assert_allclose([window.dry, window.wet], [dry, wet], rtol=5e-6)
    assert window.dry[0] == pytest.approx(dry[0], abs=5e-7)

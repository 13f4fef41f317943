"""Any shape of weather and altitudes gives what each element gives alone."""

import astropy.units as u
import numpy as np
import pytest

import astropy_refraction72 as r72

from ..common import ALTS, MODELS, assert_within, paranal_air, station
from ..soundness import BATCH_ARCSEC


@pytest.mark.parametrize("model", MODELS)
def test_floats_arrays_and_quantities_agree(model):
    # These include altitudes just under the floor of each zone.
    air, alts = paranal_air(model=model), np.append(ALTS, [9.5, -0.7, -2.5] * u.deg)
    for bare, dressed in (
        (air.observed_alt_rad, air.observed_alt),
        (air.apparent_alt_rad, air.apparent_alt),
    ):
        floats = [bare(alt) for alt in alts.to_value(u.rad).tolist()]
        assert {type(alt) for alt in floats} == {type(bare(0))} == {float}
        assert_within(floats * u.rad, dressed(alts), 1e-9)  # rounding
        assert_within(bare(alts.to_value(u.rad)) * u.rad, dressed(alts), 1e-9)


@pytest.mark.parametrize("model", MODELS)
def test_everything_broadcasts(model):
    hpa, kelvin = np.array([[[1000.0]], [[990]]]), np.array([[270.0], [280], [290]])
    um, lat, height = (
        np.array([[0.4], [2], [3000]]),
        np.linspace(-80, 80, 8),
        np.linspace(0, 500, 8),
    )
    grid = r72.Atmosphere(model=model, **station(hpa, kelvin, 0.3, um, lat, height)).observed_alt(
        ALTS
    )
    assert grid.shape == (2, 3, 8)
    for i, j, k in np.ndindex(grid.shape):
        weather = station(hpa[i, 0, 0], kelvin[j, 0], 0.3, um[j, 0], lat[k], height[k])
        alone = r72.Atmosphere(model=model, **weather).observed_alt(ALTS[k])
        assert_within(grid[i, j, k], alone, BATCH_ARCSEC)


def test_one_weather_in_an_array_keeps_its_shape():
    air = paranal_air(pressure=[[743]] * u.hPa)
    assert air.refraction(alt=20 * u.deg).shape == air.observed_alt_rad(0.3).shape == (1, 1)


@pytest.mark.parametrize("model", ["saastamoinen", "raytrace"])
@pytest.mark.parametrize(("weathers", "stars"), [(5, 7), (300, 250), (3, 40000)])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_weather_for_each_exposure(model, weathers, stars, axis):
    rng = np.random.default_rng(2)
    hpa, alt = rng.uniform(700, 780, (weathers, 1)), rng.uniform(-8, 20, (weathers, stars))
    hpa[1] = np.nan
    turn = np.transpose if axis else np.asarray
    air = paranal_air(model=model, pressure=turn(hpa) * u.hPa)
    for method in "observed_alt", "apparent_alt":
        grid = turn(getattr(air, method)(turn(alt) * u.deg).deg) * u.deg
        assert np.isnan(grid[1]).all()
        for row in 0, weathers // 2 + 1, -1:
            alone = getattr(paranal_air(model=model, pressure=hpa[row, 0] * u.hPa), method)
            assert_within(grid[row], alone(alt[row] * u.deg), BATCH_ARCSEC)


def test_rows_do_not_depend_on_their_block():
    rng = np.random.default_rng(1)
    alt, pressure = rng.uniform(-8, 20, 40000) * u.deg, rng.uniform(730, 750, 40000) * u.hPa
    for hpa in pressure[0], pressure:
        whole = paranal_air(pressure=hpa).observed_alt(alt)
        few = paranal_air(pressure=hpa[::997] if hpa.shape else hpa).observed_alt(alt[::997])
        assert_within(whole[::997], few, BATCH_ARCSEC)

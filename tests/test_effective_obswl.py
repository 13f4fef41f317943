"""One wavelength for a band."""

import astropy.units as u
import numpy as np
import pytest
from astropy.modeling.models import BlackBody
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from .common import paranal_air

GRID = np.arange(380, 571.0) * u.nm

FILTER = np.interp(GRID.value, [400, 410, 540, 550], [0, 1, 1, 0])

BODIES = BlackBody([[3500], [10000]] * u.K)(GRID) * u.sr


def test_effective_wavelengths_of_galsim():
    # GalSim 2.8.5, to 0.01 nm. It has another dispersion formula; 0.02 nm is 0.1 mas.
    assert u.allclose(
        r72.effective_obswl(GRID, FILTER, BODIES), [485.40, 466.82] * u.nm, rtol=0, atol=0.02 * u.nm
    )


@pytest.mark.parametrize("band", [(320, 400), (400, 550), (330, 1050), (1950, 2450)])
def test_it_refracts_as_the_band_does(band):
    nm = np.linspace(*band, 2000)
    throughput = np.interp(nm, [band[0], band[0] + 10, band[1] - 10, band[1]], [0, 1, 0.5, 0])
    flux = BlackBody(5000 * u.K)(nm * u.nm)
    zen, photons = [[45], [80]] * u.deg, throughput * flux.value / nm
    each = paranal_air(model="raytrace", obswl=nm * u.nm).refraction(zen=zen)
    one = paranal_air(model="raytrace", obswl=r72.effective_obswl(nm * u.nm, throughput, flux))
    error = one.refraction(zen=zen[:, 0]) - (each * photons).sum(axis=1) / photons.sum()
    assert np.all(np.abs(error) < [0.1, 2] * u.mas)  # the project's goals


@pytest.mark.parametrize(
    "unit",
    [
        u.Jy,
        u.W / u.m**2 / u.nm,
        u.ph / u.s / u.cm**2 / u.AA,
        u.ph / u.s / u.m**2 / u.Hz,
        u.ABmag,
        u.STmag,
    ],
)
def test_any_flux_on_any_grid(unit):
    expected, flux = (
        r72.effective_obswl(GRID, FILTER, BODIES),
        BODIES.to(unit, u.spectral_density(GRID)),
    )
    uneven = np.r_[0:40, 40:150:2, 150:191]
    for found in (
        r72.effective_obswl(GRID, FILTER, flux),
        r72.effective_obswl(GRID.to(u.THz, u.spectral())[::-1], 100 * FILTER[::-1], flux[:, ::-1]),
        r72.effective_obswl(GRID[uneven], FILTER[uneven], flux[:, uneven]),
    ):  # Each kind is interpolated in its own units; 0.005 nm is 0.03 mas.
        assert u.allclose(found, expected, rtol=0, atol=0.005 * u.nm)


def test_flat_by_default_and_four_points_are_enough():
    flat = r72.effective_obswl(GRID, FILTER, np.full(GRID.size, 20) * u.ABmag)
    corners = r72.effective_obswl([400, 410, 540, 550] * u.nm, [0, 1, 1, 0])
    assert u.isclose(corners, flat, rtol=0, atol=0.01 * u.nm)  # three nodes across 130 nm


def test_gaps_in_a_spectrum():
    mask = np.zeros(BODIES.shape, bool)
    mask[0, 100] = mask[1, 0] = True  # in the band, and outside it
    found = r72.effective_obswl(GRID, FILTER, Masked(BODIES, mask=mask))
    assert found.mask.tolist() == [True, False]
    assert found[1] == r72.effective_obswl(GRID, FILTER, BODIES)[1]


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((GRID, 0 * FILTER), ValueError, "no light"),
        ((GRID, FILTER, BODIES * [[1], [0]]), ValueError, "no light in the band, in 1 of 2"),
        ((GRID, FILTER - 0.01), ValueError, "throughput must be finite and not negative"),
        (([2, 2.6] * u.um, [1, 1]), ValueError, r"between 0\.2 and 2\.5 um"),
        ((GRID.value * u.AA, FILTER), ValueError, r"between 0\.2 and 2\.5 um"),
        ((GRID[[0, 50, 40]], [1, 1, 1]), ValueError, "rise or fall"),
        ((500 * u.nm, 1), ValueError, "at least two"),
        ((GRID, FILTER, BODIES.value), TypeError, "per wavelength or per frequency"),
        ((GRID, FILTER, BODIES.value * u.mag), TypeError, "ABmag"),
        ((GRID, FILTER[1:]), ValueError, "do not broadcast"),
        (([400, 900] * u.nm, [1, 1], [-1, 1.01] * u.W / u.nm**3), ValueError, "no light|negative"),
    ],
)
def test_bad_bands(arguments, error, words):
    with pytest.raises(error, match=words):
        r72.effective_obswl(*arguments)


def test_a_grid_may_run_past_the_limits_where_nothing_passes():
    wide = r72.effective_obswl([0.1, 2.3, 2.4, 2.5, 30] * u.um, [0, 0, 1, 0, 0])
    assert 2.39 * u.um < wide < 2.41 * u.um
    # This leak is 0.9 of its throughput as a share of the photons. 1e-4 of them may stray.
    um = [2.3, 2.4, 2.5, 2.6, 2.7] * u.um
    assert r72.effective_obswl(um, [0, 1, 0, 1e-4, 0]) > 2.39 * u.um
    with pytest.raises(ValueError, match="outside"):
        r72.effective_obswl(um, [0, 1, 0, 1.2e-4, 0])

"""Refraction across wavelengths: a spectrum's spread, and one wavelength for a band."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ..air.moist import RADIO_ABOVE_UM, Weather
from ..air.refractivity import INFRARED_WINDOWS, dry_and_wet, refractivity_of
from ..arrays.refractor import Refractor
from ..numerics import Array, Floats, Rows, gauss_legendre
from ..rays.models import MODELS

#: Past the first window the water takes over, and the refractivity no longer falls steadily.
BAND_LIMITS_UM = (0.2, INFRARED_WINDOWS[0].long_um)

_SMOOTH_FROM_WAVELENGTHS = 100
_SMOOTH_TOLERANCE_RAD = 5e-13  # 1e-7"
_SAMPLE_SPREAD = (1 - np.cos(np.linspace(0, np.pi, 12))) / 2
_POWERS = [(dry, wet) for dry in range(5) for wet in range(4) if dry + wet < 5]
_BAND_RULE = gauss_legendre(3)


def _spread_over(gases: tuple[Array, Array]) -> Rows:
    """Wavelengths that span each refractivity, by value and by rank.

    There are twice as many as terms, or more, so that a bad fit shows.
    """
    picks = []
    for gas in gases:
        order = np.argsort(gas)
        by_value = np.searchsorted(gas[order], gas.min() + np.ptp(gas) * _SAMPLE_SPREAD[1:-1])
        by_rank = np.linspace(0, gas.size - 1, 2 * len(_POWERS)).astype(np.intp)
        picks += [order[by_value], order[by_rank]]
    return np.unique(np.concatenate(picks))


def dispersion(refractor: Refractor, apparent_alt: Floats, wavelength_um: Floats) -> Floats:
    """The refraction at other wavelengths, minus that at the weather's own wavelength."""
    own = refractor.refraction(apparent_alt, True)
    return _refraction_at(refractor, apparent_alt, wavelength_um) - own


def _refraction_at(refractor: Refractor, apparent_alt: Floats, wavelength_um: Floats) -> Floats:
    """The refraction of the same air at other wavelengths. It may be any number in a gap."""

    def exactly(wavelength_um: Floats) -> Floats:
        weather = refractor.weather._replace(wavelength_um=wavelength_um)
        return Refractor(weather, refractor.options).refraction(apparent_alt, True)

    others = np.broadcast(apparent_alt, *refractor.weather._replace(wavelength_um=0.0))
    grid = np.broadcast(wavelength_um, np.empty(others.shape))
    count = np.size(wavelength_um)
    if MODELS[refractor.options.name] is not None or count < _SMOOTH_FROM_WAVELENGTHS:
        return exactly(wavelength_um)
    has_own_axes = grid.size == count * others.size
    is_optical = (wavelength_um >= BAND_LIMITS_UM[0]) & (wavelength_um <= RADIO_ABOVE_UM)
    if not has_own_axes or not np.all(is_optical):
        return exactly(wavelength_um)

    # The wavelength acts only through two refractivities, and a ray depends smoothly on
    # them. So a few wavelengths are traced, and a polynomial in the two gives the rest.
    gases = dry_and_wet(wavelength_um.ravel())
    samples = _spread_over(gases)
    traced = exactly(wavelength_um.ravel()[samples].reshape(-1, *[1] * grid.ndim))
    dry, wet = ((gas - gas.mean()) / (np.ptp(gas) or 1) for gas in gases)
    terms = np.array([dry**i * wet**j for i, j in _POWERS])
    known = np.nan_to_num(traced.reshape(samples.size, -1))
    weights = np.linalg.lstsq(terms[:, samples].T, known, rcond=1e-9)[0]
    if np.any(np.abs(terms[:, samples].T @ weights - known) > _SMOOTH_TOLERANCE_RAD):
        return exactly(wavelength_um)  # as across the edge
    weights = weights.reshape(len(terms), *traced.shape[1:])
    return np.einsum("k...,k...->...", weights, terms.reshape(-1, *wavelength_um.shape))


def _band_refractivity(wavelength_um: Floats) -> Floats:
    """That of the air at a usual observatory. Its water matters only past 1.7 µm."""
    return refractivity_of(Weather(750.0, 285.0, 3.0, wavelength_um, 0.0, 0.0))


@cache
def _band_table() -> tuple[Array, Array]:
    """Rising refractivities, and their wavelengths."""
    wavelength_um = np.geomspace(*BAND_LIMITS_UM, 20000)[::-1]
    return _band_refractivity(wavelength_um), wavelength_um


class Band(NamedTuple):
    """Light along the last axis, by rising or falling wavelength."""

    wavelength_um: Array
    throughput: Array
    flux: Array
    power: int  # Photons per wavelength go as the flux times this power of the wavelength.

    def integral(self, of: Callable[[Array], Floats]) -> Floats:
        """The sum over the photons. Throughput and flux are linear between the samples."""
        columns = self.wavelength_um, self.throughput, self.flux
        total = 0.0
        for node, weight in zip(*_BAND_RULE, strict=True):
            um, throughput, flux = (x[..., :-1] + node * np.diff(x) for x in columns)
            width_um = weight * np.abs(np.diff(self.wavelength_um))
            total += (width_um * um**self.power * of(um) * throughput * flux).sum(axis=-1)
        return total


def effective_wavelength_um(band: Band, photons: Floats) -> Floats:
    """The wavelength with the band's mean refractivity; NaN if there is none."""
    mean = band.integral(lambda um: _band_refractivity(np.clip(um, *BAND_LIMITS_UM))) / photons
    return np.interp(mean, *_band_table(), left=np.nan, right=np.nan)

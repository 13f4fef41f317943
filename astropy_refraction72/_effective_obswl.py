"""`effective_obswl`: one wavelength for a star through a filter."""

from typing import Any

import astropy.units as u
import numpy as np

from ._core.derived import color
from ._core.numerics import Floats
from ._inputs import checks
from ._inputs.containers import take_apart
from ._inputs.units import Reading, any_mask, as_result, read

_GRID = checks.OBSWL._replace(low=1e-9, span="finite and positive", mistakes=())
_THROUGHPUT = checks.spread(checks.HUMIDITY, "[0, 0.8, 0.9, 0]")._replace(
    mend="If the negative values are noise, set them to 0."
)
_STRAY_SHARE = 1e-4  # of the photons: a filter's leak this small may lie outside the limits
# Kinds of flux, each also per solid angle. Photons per wavelength go as the flux times this
# power of the wavelength.
_POWERS = {
    1: (u.W / u.m**3, u.W / u.m),
    -1: (u.W / u.m**2 / u.Hz, u.W / u.Hz),
    0: (u.ph / u.s / u.m**3, u.ph / u.s / u.m, u.ph / u.m),
    -2: (u.ph / u.s / u.m**2 / u.Hz,),
}


def effective_obswl(
    wavelength: u.Quantity, throughput: Floats, flux: u.Quantity | None = None
) -> u.Quantity:
    """The single wavelength that has the same refraction as a spectrum seen through a filter.

    Pass the result as ``obswl``. At that wavelength, the refractivity equals its mean over the
    detected photons. The arguments broadcast, and the wavelengths run along the last axis, so
    you can pass many spectra in one call.

    Parameters
    ----------
    wavelength : `~astropy.units.Quantity`
        Wavelengths, frequencies or energies, in rising or falling order. The steps may differ.
    throughput : array_like
        The probability that a photon is detected. Any constant factor is allowed.
    flux : `~astropy.units.Quantity`, optional
        The spectrum, per wavelength or per frequency, in energy, photons or ``u.ABmag``. By
        default it is constant per frequency. We interpolate it and the throughput linearly.

    Returns
    -------
    `~astropy.units.Quantity`
        In nm, without the last axis. A NaN or masked flux inside the band gives the same.

    Raises
    ------
    ValueError
        If there is no light, a negative throughput, or light outside 0.2 to 2.5 µm. At longer
        wavelengths water vapour dominates the dispersion, and no single wavelength works.

    Examples
    --------
    >>> r72.effective_obswl([400, 410, 540, 550] * u.nm, [0, 1, 1, 0]).round(1)
    <Quantity 466. nm>
    """
    grid = checks.accept("wavelength", wavelength, _GRID)
    passed = checks.accept("throughput", throughput, _THROUGHPUT)
    source, power = _read_flux(1 * u.Jy if flux is None else flux)
    _, shape = checks.common_layout(grid, passed, source)
    steps = np.diff(grid.values) if np.ndim(grid.values) else np.empty(0)
    if not steps.shape[-1] or np.any((steps > 0).any(axis=-1) & (steps < 0).any(axis=-1)):
        raise ValueError(
            "wavelength must rise or fall along its last axis, with at least two values, "
            f"got {wavelength}. Sort the columns by it."
        )

    # A gap in the flux does no harm where nothing passes.
    is_dark = (passed.values == 0) & np.isnan(source.values)
    light = np.where(is_dark, 0, source.values)
    band = color.Band(
        wavelength_um=_with_length(grid.values, shape[-1]),
        throughput=_with_length(passed.values, shape[-1]),
        flux=_with_length(light, shape[-1]),
        power=power,
    )
    photons = _checked_photons(band)
    result_um = color.effective_wavelength_um(band, photons)
    if np.any(np.isnan(result_um) & ~np.isnan(photons)):
        raise ValueError("flux has so many negative values that it has no mean colour. Smooth it.")

    flux_mask = None if source.mask is None else source.mask & ~is_dark
    mask = any_mask(grid.mask, passed.mask, flux_mask)
    if mask is not None:
        mask = np.broadcast_to(mask, shape).any(axis=-1)
    return as_result(1000 * result_um, u.nm, mask, shape[:-1])


def _with_length(values: Floats, length: int) -> Floats:
    """Broadcast only along the last axis."""
    return np.broadcast_to(values, (*np.shape(values)[:-1], length))


def _read_flux(flux: Any) -> tuple[Reading, int]:
    first = flux[0] if isinstance(flux, list | tuple) and flux else flux
    unit: Any = take_apart(first).unit
    physical = getattr(unit, "physical_unit", unit)
    for power, kinds in _POWERS.items():
        for kind in kinds:
            if physical and physical.is_equivalent((kind, kind / u.sr), None):
                source = read("flux", flux, unit, "3 * u.mJy")
                if physical is not unit:  # magnitudes
                    source = source._replace(values=unit.to_physical(source.values))
                checks.check_range(source, checks.GRADIENT._replace(unit=unit))
                return source, power
    raise u.UnitTypeError(
        f"flux must be per wavelength or per frequency, got the unit {unit or '(none)'}. "
        "Give it, say, u.Jy, u.erg / u.s / u.cm**2 / u.AA, u.ph / u.s / u.m**2 / u.nm or u.ABmag."
    )


def _checked_photons(band: color.Band) -> Floats:
    photons = band.integral(np.ones_like)
    is_dark = photons <= 0
    if np.count_nonzero(is_dark):
        raise ValueError(
            f"There is no light in the band, in {np.count_nonzero(is_dark)} of {is_dark.size} "
            "spectra. Check that the throughput and the flux overlap, and are not zero."
        )
    shortest, longest = color.BAND_LIMITS_UM
    rule = checks.OBSWL._replace(low=shortest, high=longest)
    stray = band._replace(flux=np.abs(band.flux)).integral(lambda um: checks.is_outside(um, rule))
    if np.any(stray > _STRAY_SHARE * photons):
        raise ValueError(
            f"wavelength must hold light only between {shortest} and {longest} um, where one "
            f"value can stand for a band; got {np.nanmax(stray / photons):.2%} of it outside. "
            "Check the unit, or average Atmosphere.dispersion over the band yourself."
        )
    return photons

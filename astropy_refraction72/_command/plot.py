"""The command's plot. matplotlib is optional, so nothing else imports this module."""

from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import Angle
from matplotlib.figure import Figure

from .._atmosphere import Atmosphere
from .._inputs.weather import read_weather


def _astropy_observed_alt(apparent_alt: Angle, weather: dict[str, Any]) -> Angle:
    """What astropy's AltAz gives, by the two ERFA calls that it makes. Needs no IERS data."""
    conditions = read_weather("raytrace", **weather)
    pressure_hpa, temperature_k, _, wavelength_um, _, _ = conditions.batch.weather
    celsius = (temperature_k * u.K).to_value(u.deg_C, u.temperature())
    a, b = erfa.refco(pressure_hpa, celsius, conditions.relative_humidity().value, wavelength_um)
    at_pole = erfa.apio(0, 0, 0, np.pi / 2, 0, 0, 0, a, b)  # Declination is altitude there.
    _, zen_rad, *_ = erfa.atioq(0, apparent_alt.radian, at_pole)
    return Angle(np.pi / 2 - zen_rad, u.rad)


def draw(figure: Figure, model: str, weather: dict[str, Any]) -> None:
    """Refraction against altitude, and its difference from astropy's."""
    observed = 90 * np.linspace(0, 1, 400, endpoint=False) ** 2 * u.deg
    apparent = Atmosphere(model=model, **weather).apparent_alt(observed)
    astropys = _astropy_observed_alt(apparent, weather)

    figure.set_size_inches(7, 6)
    figure.set_layout_engine("constrained")
    top, bottom = figure.subplots(2, sharex=True)
    top.plot(observed.value, (observed - apparent).to_value(u.arcsec), label=model)
    top.plot(observed.value, (astropys - apparent).to_value(u.arcsec), "--", label="astropy")
    top.set(ylabel="Refraction (arcsec)", ylim=(0, None))
    top.legend()
    bottom.set_yscale("asinh", linear_width=0.1)  # logarithmic, but smooth through zero
    bottom.plot(observed.value, (observed - astropys).to_value(u.arcsec))
    bottom.set(ylabel=f"{model} minus astropy (arcsec)", xlabel="Observed altitude (deg)")
    bottom.set_xscale("asinh", linear_width=3)
    ticks = [0, 1, 2, 3, 5, 10, 20, 45, 90]
    bottom.set_xticks(ticks, labels=map(str, ticks))
    bottom.set_xticks([], minor=True)
    bottom.set_xlim(0, 90)
    bottom.yaxis.set_major_formatter("{x:g}")
    for axes in top, bottom:
        axes.grid(alpha=0.3)

"""The command's plot. matplotlib is optional, so nothing else imports this module."""

from typing import Any

import astropy.units as u
import numpy as np
from matplotlib.figure import Figure

from .._atmosphere import Atmosphere
from .._coordinates.two_models import erfa_observed_alt
from .._core.air.moist import RADIO_ABOVE_UM
from .._core.rays.models import RAYTRACE
from .._model import Model

_LINEAR_ARCSEC = 0.1  # The difference is drawn on a scale that is logarithmic beyond this.


def draw(figure: Figure, model: str | Model, weather: dict[str, Any], distance: Any = None) -> None:
    """The refraction against altitude, and its difference from astropy's."""
    air = Atmosphere(model=model, **weather)
    observed = 90 * np.linspace(0, 1, 400, endpoint=False) ** 2 * u.deg
    apparent = air.apparent_alt(observed, distance=distance)
    stock_alt = erfa_observed_alt(air._checked, apparent.radian) * u.rad

    if air.obswl > RADIO_ABOVE_UM * u.um:
        label = RAYTRACE  # In the radio every model is the trace.
        color = f"{air.obswl.to(u.GHz, u.spectral()):.5g}"
    else:
        label = air.model.name
        color = f"{air.obswl.value:.5g} µm"
    if air.model.sounding:
        label += " with a sounding"
    if distance is not None:
        label += f", target at {distance:g}"
    title = (
        f"{air.pressure.value:.5g} hPa, {air.temperature.value:.3g} °C, "
        f"{air.relative_humidity.value:.0%} humidity, {color}, "
        f"at {weather['location'].height.to_value(u.m).round() + 0:.0f} m"
    )

    figure.set_size_inches(7, 6)
    figure.set_layout_engine("constrained")
    top, bottom = figure.subplots(2, sharex=True)
    top.plot(observed.value, (observed - apparent).to_value(u.arcsec), label=label)
    top.plot(observed.value, (stock_alt - apparent).to_value(u.arcsec), "--", label="astropy")
    top.set(ylabel="Refraction (arcsec)", ylim=(0, None), title=title)
    top.legend()

    bottom.set_yscale("asinh", linear_width=_LINEAR_ARCSEC)
    decades = _LINEAR_ARCSEC * 10.0 ** np.arange(6)
    bottom.plot(observed.value, (observed - stock_alt).to_value(u.arcsec))
    low, high = bottom.get_ylim()
    bottom.set_yticks([*-decades, 0, *decades])
    bottom.set_yticks([], minor=True)
    bottom.set_ylim(min(low, -_LINEAR_ARCSEC), max(high, _LINEAR_ARCSEC))
    bottom.yaxis.set_major_formatter("{x:g}")
    bottom.set(ylabel="Ours minus astropy's (arcsec)", xlabel="Observed altitude (deg)")
    bottom.set_xscale("asinh", linear_width=3)
    ticks = [0, 1, 2, 3, 5, 10, 20, 45, 90]
    bottom.set_xticks(ticks, labels=map(str, ticks))
    bottom.set_xticks([], minor=True)
    bottom.set_xlim(0, 90)
    for axes in top, bottom:
        axes.grid(alpha=0.3)

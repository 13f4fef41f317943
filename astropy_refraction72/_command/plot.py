"""The command's plot. matplotlib is optional, so nothing else imports this module."""

from typing import Any

import astropy.units as u
import numpy as np
from matplotlib.figure import Figure

from .._atmosphere import Atmosphere
from .._coordinates.two_models import erfa_observed_alt
from .._inputs.weather import read_weather
from .._model import Model, options_of


def draw(figure: Figure, model: str | Model, weather: dict[str, Any]) -> None:
    """A star's refraction against altitude, and its difference from astropy's."""
    air = Atmosphere(model=model, **weather)
    observed = 90 * np.linspace(0, 1, 400, endpoint=False) ** 2 * u.deg
    apparent = air.apparent_alt(observed)
    astropys = (
        erfa_observed_alt(read_weather(options_of(model), **weather), apparent.radian) * u.rad
    )
    name = air.model.name + (" with a sounding" if air.model.sounding else "")

    figure.set_size_inches(7, 6)
    figure.set_layout_engine("constrained")
    top, bottom = figure.subplots(2, sharex=True)
    top.plot(observed.value, (observed - apparent).to_value(u.arcsec), label=name)
    top.plot(observed.value, (astropys - apparent).to_value(u.arcsec), "--", label="astropy")
    top.set(ylabel="Refraction (arcsec)", ylim=(0, None))
    title = (
        f"{air.pressure.value:.5g} hPa, {air.temperature.value:.3g} °C, "
        f"{air.relative_humidity.value:.0%} humidity, {air.obswl.value:.5g} µm"
    )
    if weather["location"] is not None:
        title += f", at {weather['location'].height.to_value(u.m).round() + 0:.0f} m"
    top.set_title(title)
    top.legend()
    bottom.set_yscale("asinh", linear_width=0.1)  # logarithmic, but smooth through zero
    bottom.plot(observed.value, (observed - astropys).to_value(u.arcsec))
    bottom.set(ylabel="Ours minus astropy's (arcsec)", xlabel="Observed altitude (deg)")
    bottom.set_xscale("asinh", linear_width=3)
    ticks = [0, 1, 2, 3, 5, 10, 20, 45, 90]
    bottom.set_xticks(ticks, labels=map(str, ticks))
    bottom.set_xticks([], minor=True)
    bottom.set_xlim(0, 90)
    bottom.yaxis.set_major_formatter("{x:g}")
    for axes in top, bottom:
        axes.grid(alpha=0.3)

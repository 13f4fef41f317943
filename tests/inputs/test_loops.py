"""A loop with drifting weather and a moving star shows each warning only a few times."""

import warnings

import astropy.units as u
import numpy as np
import pytest
import xarray as xr
from astropy.coordinates import AltAz, SkyCoord

import astropy_refraction72 as r72

from ..common import HERE, MEASURED, WEATHER, paranal_air, station, warns
from ..entry_points import all_entry_points, by_hook


def shown(call):
    """The texts that Python's default filter shows, as ``call`` gets numbers from 0 to 1."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for drift in np.linspace(0, 1, 40):
            call(drift)
    return [str(warning.message) for warning in caught]


def drifting(drift, hpa=743):
    """Weather that changes by 2 hPa, 2 K and 2 % of its humidity."""
    return WEATHER | dict(
        pressure=(hpa + 2 * drift) * u.hPa,
        temperature=(11 + 2 * drift) * u.deg_C,
        relative_humidity=0.25 * (0.99 + 0.02 * drift),
    )


def assert_few(texts, words):
    assert 1 <= len(texts) <= 5
    assert all(words in text for text in texts)


@all_entry_points
def test_a_sea_level_pressure(entry_point):
    assert_few(shown(lambda drift: entry_point(**drifting(drift, 1010))), "is far from")


@pytest.mark.parametrize("unit", [u.Pa, u.kPa, u.bar, u.Torr, u.imperial.psi])
def test_a_sea_level_pressure_in_any_unit(unit):
    texts = shown(lambda drift: paranal_air(pressure=((1010 + 2 * drift) * u.hPa).to(unit)))
    assert_few(texts, "is far from")


def in_percent(drift):
    return drifting(drift)["relative_humidity"] * u.percent


def labelled(number, units):
    return xr.DataArray(number, attrs={"units": units})


def two_models(drift):
    alt = (12 - 14 * drift) * u.deg
    return SkyCoord(AltAz(0 * u.deg, alt, **HERE, **drifting(drift))).observedaltaz


def trapped_horizon(drift):
    air = r72.Atmosphere(**station(1013 + 2 * drift, 325, 1, 1e4, 0, 50))
    return air.horizon(eye_height=(30 + 0.01 * drift) * u.m)


LOOPS = {
    "fit as 74.": lambda x: paranal_air(pressure=(74.3 + 0.2 * x) * u.hPa),
    "fit as 74": lambda x: paranal_air(pressure=(743 + 2 * x) * u.Pa, relative_humidity=0),
    "too low for a temperature": lambda x: paranal_air(
        **drifting(x) | {"pressure": (74.3 + 0.2 * x) * u.hPa}, location=None
    ),
    "far under the sounding": lambda x: paranal_air(
        **drifting(x, 1010), location=None, model=MEASURED
    ),
    "is in percent": lambda x: paranal_air(relative_humidity=in_percent(x), obswl=1 * u.cm),
    "attribute '%'": lambda x: paranal_air(relative_humidity=labelled(in_percent(x).value, "%")),
    "attribute 'Pa'": lambda x: paranal_air(
        pressure=labelled(743 + 2 * x, "Pa"), relative_humidity=0, location=None
    ),
    # The Earth's orbit shifts a line by 1e-4 of its frequency.
    "no humidity": lambda x: by_hook(
        **WEATHER | dict(relative_humidity=0, obswl=21.106 * (1 + 1e-4 * x) * u.cm)
    ),
    "extrapolated": lambda x: paranal_air(obswl=6 * (1 + 1e-4 * x) * u.um),
    "Two refraction models": two_models,
    "past 80 deg": lambda x: r72.paper.delta((78 + 10 * x + np.linspace(0, 2, 9)) * u.deg, 0 * u.m),
    "horizon is NaN": trapped_horizon,
}


@pytest.mark.parametrize("words", LOOPS)
def test_every_other_cause(words):
    assert_few(shown(LOOPS[words]), words)


def test_the_direction_is_not_rounded_with_the_text():
    r72.refraction_model.set("saastamoinen")
    star = AltAz(0 * u.deg, 45 * u.deg, **HERE)
    with warns("pressure 1010 hPa is far"):
        low, high = (star.transform_to(AltAz(**HERE, **drifting(0, p))).alt for p in (1010, 1010.4))
    # Refraction is proportional to the pressure, but for the small share of the vapour.
    assert float((high - star.alt) / (low - star.alt)) == pytest.approx(1010.4 / 1010, abs=1e-5)


def test_a_low_pressure_is_not_rounded_to_zero():
    with warns(r"pressure 0\.02 hPa is far"):
        paranal_air(pressure=0.0213 * u.hPa, relative_humidity=0)


def test_errors_keep_their_exact_values():
    with pytest.raises(ValueError, match=r"Pressure 0\.74321 hPa.*fit as 0\.74321 \* u\.bar"):
        paranal_air(pressure=0.74321 * u.hPa)
    with pytest.raises(ValueError, match=r"743\.21 Pa is too low.*reach only 743\.2\."):
        paranal_air(pressure=labelled(743.21, "Pa"), relative_humidity=0.9)

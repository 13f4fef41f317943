"""Weather as people record it, in any unit and container, gives the same answer."""

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy.coordinates import (
    Angle,
    SkyCoord,
)
from astropy.table import Column, QTable, Table

import astropy_refraction72 as r72
from astropy_refraction72._inputs import units

from .. import reference_trace
from ..common import ALTS, AZS, HERE, SITE, WEATHER, assert_within, paranal_air, stars
from ..entry_points import THREE, by_function, our_entry_points


def read_only(quantity):
    quantity.flags.writeable = False
    return quantity


SPELLINGS = [
    ("temperature", 285.15 * u.K),
    ("temperature", 53.6 * u.imperial.deg_F),
    ("temperature", [285.15 * u.K, 12 * u.deg_C, 53.6 * u.imperial.deg_F]),
    ("temperature", u.Quantity(12, u.deg_C, dtype=np.float32)),
    ("temperature", Column([12, 12, 12], unit="deg_C")),
    ("pressure", 74300 * u.Pa),
    ("pressure", 743 * u.mbar),
    ("pressure", 743 * 760 / 1013.25 * u.Torr),
    ("pressure", u.Quantity(743, u.hPa, dtype=np.int16)),
    ("pressure", u.Quantity([74.3e3] * 3, u.Pa, dtype=np.float32)),
    ("pressure", Column(np.array([743] * 3, ">f4"), unit="hPa")),
    ("pressure", read_only([743] * 3 * u.hPa)),
    ("relative_humidity", 20 * u.percent),
    ("relative_humidity", [0.2, 0.2, 0.2]),
    ("relative_humidity", Column([20] * 3, unit="%")),
    ("obswl", 5500 * u.AA),
    ("obswl", 299792.458 / 550 * u.THz),
    ("obswl", (550 * u.nm).to(u.eV, u.spectral())),
    ("location", SITE.to(u.km)),
]


@our_entry_points
@pytest.mark.parametrize(("name", "value"), SPELLINGS)
def test_other_spellings(entry_point, name, value):
    result = entry_point(**WEATHER | {name: value})
    assert result.dtype == np.float64
    assert_within(result, by_function(**WEATHER), 1e-6)  # float32 arithmetic would lose 1e-4"


def test_other_humidities():
    vapor = reference_trace.vapor_pa(74300, 275.15, 1) * u.Pa  # saturated at 2 °C
    fraction = vapor.value / reference_trace.vapor_pa(74300, 285.15, 1)
    radio = WEATHER | {"obswl": 1 * u.cm, "relative_humidity": None}
    expected = by_function(**radio | {"relative_humidity": fraction})
    assert_within(by_function(vapor_pressure=vapor, **radio), expected, 1e-6)
    assert_within(by_function(dew_point=2 * u.deg_C, **radio), expected, 1e-6)
    assert np.all(
        by_function(**WEATHER | {"relative_humidity": None})
        == by_function(**WEATHER | {"relative_humidity": 0})
    )


@pytest.mark.parametrize(
    "alt",
    [
        np.pi / 6 * u.rad,
        1800 * u.arcmin,
        Angle("2h"),
        u.Quantity(30, u.deg, dtype="f4"),
        [30 * u.deg],
    ],
)
def test_any_angle(alt):
    assert_within(paranal_air().observed_alt(alt), paranal_air().observed_alt(30 * u.deg), 1e-8)


def test_columns_of_a_fits_file(tmp_path):
    log = {
        "alt": THREE.astype("f4"),
        "pressure": [743] * 3 * u.hPa,
        "temperature": [285.15] * 3 * u.K,
    }
    QTable(log).write(tmp_path / "log.fits")
    columns = dict(Table.read(tmp_path / "log.fits").columns)
    assert columns["alt"].dtype == ">f4"
    assert_within(r72.refraction(**WEATHER | columns), r72.refraction(alt=THREE, **WEATHER), 1e-6)


@pytest.mark.parametrize("weather", [{}, {"pressure": [] * u.hPa}])
def test_empty_arrays(weather):
    air, none = paranal_air(**weather), [] * u.deg
    for method in air.observed_alt, air.apparent_alt, air.rate_factor, air.uncertainty:
        assert method(none).shape == (0,)
    assert air.coefficients(none)[0].shape == air.dispersion(none, 1 * u.um).shape == (0,)
    assert stars()[:0].transform_to(r72.ObservedHADec(**HERE, **WEATHER | weather)).shape == (0,)


def test_frames_take_kelvin_and_frequency_through_skycoord():
    coord = SkyCoord(
        AZS, ALTS, frame="observedaltaz", temperature=285.15 * u.K, obswl=299.792458 * u.GHz
    )
    assert coord.temperature.value == pytest.approx(12)
    assert coord.obswl.value == pytest.approx(1000)


@our_entry_points
@pytest.mark.parametrize(
    ("name", "value", "error", "words"),
    [
        ("pressure", 743, TypeError, r"pressure needs a unit, got the bare number 743\. .*u\.hPa"),
        ("temperature", [12, 13, 14], TypeError, "temperature needs a unit"),
        ("obswl", Column([550]), TypeError, "obswl needs a unit"),
        ("pressure", 743 * u.m, TypeError, "pressure has the wrong kind of unit, got 743 m"),
        ("pressure", "high", TypeError, "pressure must be numeric, got 'high'"),
        ("temperature", 12 * u.K, ValueError, "temperature must be.*12 K.*Celsius"),
        ("obswl", 0 * u.Hz, ValueError, "obswl must be finite"),
        ("temperature", [1, 2] * u.deg_C, ValueError, r"do not broadcast.*\(3,\).*\(2,\)"),
    ],
)
def test_unreadable_weather(entry_point, name, value, error, words):
    with pytest.raises(error, match=words):
        entry_point(**WEATHER | {name: value})


PINT = pint.UnitRegistry()


@pytest.mark.parametrize(
    "equivalencies", [u.spectral(), u.temperature_energy(), u.dimensionless_angles(), u.parallax()]
)
def test_enabled_equivalencies_change_nothing(equivalencies):
    def outcomes():
        found = [paranal_air().uncertainty(20 * u.deg, obswl=5 * u.THz).arcsec]
        for wrong in (
            {"temperature": 0.025 * u.eV},
            {"relative_humidity": 0.2 * u.rad},
            {"obswl": 1 * u.arcsec},
            {"distance": 1 * u.GHz},
            {"alt": 0.3 * u.one},
        ):
            with pytest.raises(u.UnitTypeError):
                r72.refraction(**{"alt": 20 * u.deg, **WEATHER, **wrong})
        return found

    units._converter.cache_clear()
    with u.add_enabled_equivalencies(equivalencies):
        enabled = outcomes()
    assert enabled == outcomes() == [pytest.approx(0.041, abs=0.001)]


@our_entry_points
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("pressure", pd.Series([743.0] * 3) << u.hPa),
        ("relative_humidity", pd.Series([0.2] * 3, index=["unit", "dims", "attrs"])),
        ("pressure", xr.DataArray([74300] * 3 * u.Pa)),
        ("relative_humidity", xr.DataArray([20] * 3 * u.percent)),
        ("relative_humidity", xr.DataArray([20] * 3, attrs={"units": "%"})),
        ("temperature", xr.DataArray([12] * 3, attrs={"units": "degC"})),
        ("temperature", xr.DataArray(PINT.Quantity(np.full(3, 12.0), "degC"))),
        ("temperature", PINT.Quantity(53.6, "degF")),
        ("temperature", PINT.Quantity(285.15, "kelvin")),
        ("pressure", PINT.Quantity(743, "millibar").to("inHg")),
        ("relative_humidity", PINT.Quantity(20, "percent")),
        ("obswl", PINT.Quantity(299792.458 / 550, "THz")),
    ],
)
def test_pandas_xarray_and_pint(entry_point, name, value):
    assert_within(entry_point(**WEATHER | {name: value}), by_function(**WEATHER), 1e-6)


def test_foreign_units_are_never_dropped():
    air = paranal_air()
    assert_within(air.observed_alt(PINT.Quantity(20, "degree")), air.observed_alt(20 * u.deg), 1e-8)
    gappy = PINT.Quantity(np.ma.array([743, -999], mask=[0, 1]), "hPa")
    assert paranal_air(pressure=gappy).refraction(alt=5 * u.deg).mask.tolist() == [False, True]
    for angle in PINT.Quantity(1, "degree"), xr.DataArray([1] * u.deg):
        with pytest.raises(TypeError, match="bare radians"):
            air.observed_alt_rad(angle)
    for odd in PINT.Quantity(0.2, "coulomb"), xr.DataArray(0.2, attrs={"units": "gibberish"}):
        with pytest.raises(TypeError, match="a unit whose name we do not know"):
            paranal_air(relative_humidity=odd)
    with pytest.raises(TypeError, match=r"wrong kind of unit.* set attrs\['units'\] to the true"):
        paranal_air(pressure=xr.DataArray([743.0], attrs={"units": "m"}))
    with pytest.raises(TypeError, match=r"column << u\.hPa"):
        paranal_air(pressure=pd.Series([743.0]) * u.hPa)
    with pytest.raises(ValueError, match=r"column << u\.percent"):
        paranal_air(relative_humidity=pd.Series([20.0]) * u.percent)

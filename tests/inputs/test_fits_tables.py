"""Units of a FITS table that astropy does not recognize. Truth is the weather as Quantities."""

import io
import re

import astropy.units as u
import numpy as np
import pytest
from astropy.io import fits
from astropy.table import QTable, Table

import astropy_refraction72 as r72

from ..common import ALTS, BARE, MEASURED, WEATHER, assert_within, paranal_air
from ..entry_points import by_function, by_hook, our_entry_points

each_table = pytest.mark.parametrize("kind", [Table, QTable])
ROUNDING_ARCSEC = 1e-6


def from_fits(kind, **columns):
    """Write a FITS table with these (values, unit), and read it. astropy masks a NaN."""
    hdu = fits.BinTableHDU.from_columns(
        [fits.Column(name, "D", unit, array=values) for name, (values, unit) in columns.items()]
    )
    file = io.BytesIO()
    hdu.writeto(file)
    file.seek(0)
    return kind.read(file, format="fits", unit_parse_strict="silent")


@each_table
@our_entry_points
@pytest.mark.parametrize("middle", [12, np.nan], ids=["whole", "gap"])
def test_a_weather_log(entry_point, kind, middle):
    log = from_fits(
        kind,
        pressure=([743] * 3, "mbar"),
        temperature=([12, middle, 12], "degC"),
        relative_humidity=([20] * 3, "%"),
    )
    assert all(isinstance(column.unit, u.UnrecognizedUnit) for column in log.itercols())
    alt = entry_point(**WEATHER | dict(log.columns))
    if np.isnan(middle):
        assert alt.mask.tolist() == [False, True, False]
        alt = alt.unmasked
    assert_within(alt[::2], by_function(**WEATHER)[::2], ROUNDING_ARCSEC)


def test_one_row_of_a_qtable():
    (row,) = from_fits(QTable, pressure=([743], "mbar"), temperature=([12], "degC"))
    assert_within(by_function(**WEATHER | dict(row)), by_function(**WEATHER), ROUNDING_ARCSEC)


@each_table
def test_the_levels_of_a_sounding(kind):
    units = dict(pressure="mbar", temperature="degC", dew_point="Celsius", height="meters")
    levels = from_fits(kind, **{name: (BARE[name], unit) for name, unit in units.items()})
    model = r72.Model("raytrace", sounding=r72.Sounding(**levels.columns))
    expected = paranal_air(model=MEASURED).observed_alt(ALTS)
    assert_within(paranal_air(model=model).observed_alt(ALTS), expected, ROUNDING_ARCSEC)


@each_table
@pytest.mark.parametrize("entry_point", [by_function, by_hook])
@pytest.mark.parametrize(
    ("label", "fault"), [("Centigr", "a unit whose name we do not know"), ("C", "the wrong kind")]
)
def test_another_label_is_refused_with_a_mend_that_keeps_the_gap(entry_point, kind, label, fault):
    log = from_fits(kind, temperature=([12, np.nan, 12], label))
    with pytest.raises(u.UnitTypeError, match=f"^temperature has {fault}.* {label}\\.") as caught:
        by_function(**WEATHER | dict(log.columns))
    names = dict(u=u, column=log["temperature"])
    if kind is Table:
        exec(re.search(r"as in (column.unit = \S+)\.", str(caught.value))[1], names)
        mended = QTable(log)["temperature"]
    else:
        mended = eval(re.search(r"QTable, multiply (.*) by", str(caught.value))[1], names) * u.deg_C
    alt = entry_point(**WEATHER | {"temperature": mended})
    assert alt.mask.tolist() == [False, True, False]
    assert_within(alt.unmasked[::2], by_function(**WEATHER)[::2], ROUNDING_ARCSEC)


def test_one_typed_value_gets_no_word_of_tables():
    with pytest.raises(u.UnitTypeError, match=r"Pass, for example, 12 \* u\.deg_C\.$"):
        paranal_air(temperature=12 * u.C)

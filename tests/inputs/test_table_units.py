"""Units of a table that astropy does not know, or misreads. Truth is the weather as Quantities."""

import io
import re
import warnings

import astropy.units as u
import numpy as np
import pytest
from astropy.io import fits
from astropy.table import QTable, Table

import astropy_refraction72 as r72
from astropy_refraction72._inputs import unit_labels

from ..common import ALTS, BARE, MEASURED, WEATHER, assert_within, paranal_air, warns
from ..entry_points import by_frame, by_function, by_hook, our_entry_points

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


def from_votable(kind, **columns):
    """As from_fits. From version 1.4, astropy invents a unit for a name that it does not know."""
    fields = [f'<FIELD name="{n}" datatype="double" unit="{x[1]}"/>' for n, x in columns.items()]
    rows = zip(*(values for values, _ in columns.values()), strict=True)
    lines = ["<TR>" + "".join(f"<TD>{cell}</TD>" for cell in row) + "</TR>" for row in rows]
    text = (
        f'<?xml version="1.0"?><VOTABLE version="1.4"><RESOURCE><TABLE>{"".join(fields)}'
        f"<DATA><TABLEDATA>{''.join(lines)}</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>"
    )
    with warnings.catch_warnings(action="ignore"):  # astropy's own, of the names
        return kind.read(io.BytesIO(text.encode()), format="votable")


def ecsv_lines(**columns):
    types = [f"# - {{name: {n}, unit: '{x[1]}', datatype: float64}}" for n, x in columns.items()]
    rows = zip(*(values for values, _ in columns.values()), strict=True)
    lines = [" ".join('""' if np.isnan(cell) else str(cell) for cell in row) for row in rows]
    header = ["# %ECSV 1.0", "# ---", "# datatype:", *types, " ".join(columns)]
    return header + lines


def from_ecsv(kind, **columns):
    """As from_fits."""
    return kind.read(ecsv_lines(**columns), format="ascii.ecsv")


each_format = pytest.mark.parametrize("from_file", [from_fits, from_votable, from_ecsv])
CELSIUS = ["deg_C", "degC", "deg C", "Celsius", "degrees C", "degree Celsius", "CENTIGRADE"]
# WEATHER in other units. 1 mmHg is 133.322387415 Pa by definition.
LABELS = [
    *(("temperature", 12, label) for label in [*CELSIUS, "degrees Centigrade"]),
    *(("temperature", 285.15, label) for label in ["deg K", "Kelvin"]),
    *(("temperature", 53.6, label) for label in ["deg F", "degF"]),
    *(("pressure", 743, label) for label in ["mbar", "mb", "MILLIBAR", "hpa"]),
    *(("pressure", 743 / 1.33322387415, label) for label in ["mmHg", "mm Hg"]),
    *(("pressure", 743 / 1.33322387415 / 25.4, label) for label in ["inHg", "in Hg"]),
    *(("relative_humidity", 20, label) for label in ["percent", "pct", "%"]),
    ("relative_humidity", 0.2, "---"),
    ("obswl", 0.55, "micron"),
]


@each_table
@each_format
@pytest.mark.parametrize("entry_point", [by_function, by_frame])
def test_each_label_in_each_format(entry_point, from_file, kind):
    expected = by_function(**WEATHER)[::2]
    for name, value, label in LABELS:
        log = from_file(kind, **{name: ([value, np.nan, value], label)})
        alt = entry_point(**WEATHER | dict(log.columns))
        assert alt.mask.tolist() == [False, True, False], label
        assert_within(alt.unmasked[::2], expected, ROUNDING_ARCSEC)


@each_table
@each_format
@pytest.mark.parametrize("label", ["C", "F", "deg", "deg A", "Centigr"])
def test_a_label_that_is_no_temperature_stays_refused(from_file, kind, label):
    log = from_file(kind, temperature=([12], label))
    fault = "a unit whose name we do not know" if label == "Centigr" else "the wrong kind"
    with pytest.raises(u.UnitTypeError, match=f"^temperature has {fault}"):
        by_function(**WEATHER | dict(log.columns))


@pytest.mark.parametrize(
    "unit", [u.deg / u.C, u.deg * u.C**2, u.Unit(10 * u.deg * u.C), u.deg / u.K], ids=str
)
def test_only_a_plain_product_is_two_words_of_a_label(unit):
    with pytest.raises(u.UnitTypeError, match=r"^temperature has the wrong kind"):
        paranal_air(temperature=12 * unit)


@pytest.mark.parametrize("order", [1, -1], ids=["column first", "mean first"])
@pytest.mark.parametrize(
    ("name", "label"), [("temperature", "Celsius"), ("temperature", "degC"), ("pressure", "mbar")]
)
def test_a_weighted_mean_of_a_column(name, label, order):
    unit_labels._misread_label.cache_clear()  # as in a new program
    value = WEATHER[name].value
    column = from_votable(QTable, x=([value - 3, value, value + 1], label))["x"]
    duration = [1, 2, 3] * u.s
    mean = (column * duration).sum() / duration.sum()
    for reading in [column[1], mean][::order]:
        alt = by_function(**WEATHER | {name: reading})
        assert_within(alt, by_function(**WEATHER), ROUNDING_ARCSEC)


@pytest.mark.parametrize(("scale", "power"), [(10, 1), (1, 2)])
def test_a_multiple_or_a_power_of_a_label_is_not_that_label(scale, power):
    celsius = from_votable(QTable, x=([12], "Celsius"))["x"].unit
    with pytest.raises(u.UnitTypeError, match=r"^temperature has the wrong kind"):
        paranal_air(temperature=12 * u.CompositeUnit(scale, [celsius], [power]))


def test_a_misread_percent_still_gets_its_warning():
    log = from_votable(Table, relative_humidity=([0.2], "percent"))
    with warns("Are these numbers fractions"):
        by_function(**WEATHER | dict(log.columns, obswl=3 * u.mm))


def test_a_users_own_unit_is_not_read_by_its_name():
    rate = u.def_unit("rate", u.ph / u.s / u.nm)
    assert rate.physical_type == "unknown"
    band = [400, 500] * u.nm, [1, 1]
    expected = r72.effective_obswl(*band, flux=[1, 2] * rate.represents)
    assert r72.effective_obswl(*band, flux=[1, 2] * rate) == expected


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
@each_format
@pytest.mark.parametrize("celsius", CELSIUS)
def test_the_levels_of_a_sounding(from_file, kind, celsius):
    units = dict(pressure="mbar", temperature=celsius, dew_point="Celsius", height="meters")
    levels = from_file(kind, **{name: (BARE[name], unit) for name, unit in units.items()})
    model = r72.Model("raytrace", sounding=r72.Sounding(**levels.columns))
    expected = paranal_air(model=MEASURED).observed_alt(ALTS)
    assert_within(paranal_air(model=model).observed_alt(ALTS), expected, ROUNDING_ARCSEC)


def read_ecsv_sounding(**columns):
    return r72.Sounding.read(io.StringIO("\n".join(ecsv_lines(**columns))))


@pytest.mark.parametrize(("name", "value", "label"), [row for row in LABELS if row[0] != "obswl"])
def test_each_label_in_a_sounding_file(name, value, label):
    columns = dict(
        pressure=([743, 700], "hPa"),
        temperature=([12, 12], "deg_C"),
        relative_humidity=([20, 20], "%"),
    )
    columns[name] = [value, 0.9 * value], label
    ground = read_ecsv_sounding(**columns).weather()
    for key, reading in ground.items():
        assert u.isclose(reading, WEATHER[key], rtol=1e-12)  # rounding


@pytest.mark.parametrize(("dew_point", "height"), [("deg C", "meters"), ("CENTIGRADE", "m")])
def test_the_optional_columns_of_a_sounding_file(dew_point, height):
    units = dict(pressure="mb", temperature="C", dew_point=dew_point, height=height)
    sounding = read_ecsv_sounding(**{name: (BARE[name], unit) for name, unit in units.items()})
    assert sounding == MEASURED.sounding


@pytest.mark.parametrize(("name", "label"), [("level", "mb"), ("temp", "deg C")])
def test_a_repaired_label_makes_a_rival_in_a_sounding_file(name, label):
    units = dict(pressure="hPa", temperature="deg_C", dew_point="deg_C", height="m")
    columns = {name: (BARE[name], unit) for name, unit in units.items()}
    rival = BARE["temperature"] - 1, label
    with pytest.raises(ValueError, match=f"both '{name} .* could be the.*rename one"):
        read_ecsv_sounding(**{name: rival}, **columns)
    assert read_ecsv_sounding(other=rival, **columns) == MEASURED.sounding


def test_a_label_that_is_of_no_use_is_quoted_as_it_was_written():
    with pytest.raises(ValueError, match=r"column 'pressure \[%RH\]' has no unit of pressure"):
        read_ecsv_sounding(pressure=([743, 700], "%RH"), temperature=([12, 9], "deg C"))


def test_a_fraction_keeps_its_label_in_a_sounding_file():
    """A column whose name is one letter is used only if it has a unit."""
    sounding = read_ecsv_sounding(P=([743, 700], "mb"), T=([12, 9], "C"), U=([0.2, 0], "fraction"))
    assert sounding.weather()["relative_humidity"].value == pytest.approx(0.2, rel=1e-12)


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

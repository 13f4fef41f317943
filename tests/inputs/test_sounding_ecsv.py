"""An ECSV file gives what its columns give as arrays. Truth is a Sounding of those arrays."""

import io

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import MaskedColumn, QTable, Table
from astropy.time import Time
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from ..common import no_warning, warns

pytestmark = pytest.mark.parametrize("kind", [Table, QTable])

AIR = dict(pressure=[1000, 850, 500] * u.hPa, temperature=[25, 16, -8] * u.deg_C)
HEIGHT = [110, 1520, 5800] * u.m
DEW_POINT = [21, 9, -20] * u.deg_C


def ecsv(kind, columns):
    file = io.StringIO()
    kind(columns).write(file, format="ascii.ecsv")
    return file.getvalue()


def read(kind, columns):
    return r72.Sounding.read(io.StringIO(ecsv(kind, columns)))


@pytest.mark.parametrize("name", ["pressure", "temperature", "dew_point", "height"])
def test_a_masked_value_is_a_gap(kind, name):
    columns = dict(AIR, dew_point=DEW_POINT, height=HEIGHT)
    columns[name] = Masked(columns[name], mask=[False, True, False])
    assert read(kind, columns) == r72.Sounding(**columns)


def test_masked_integers(kind):
    height = MaskedColumn([110, 0, 5800], mask=[False, True, False], unit="m")
    expected = r72.Sounding(**AIR, height=[110, np.nan, 5800] * u.m)
    assert read(kind, dict(AIR, height=height)) == expected


@pytest.mark.parametrize(
    "names",
    [
        ("pressure_hPa", "temperature_C", "height_m"),
        ("p [hPa]", "T [C]", "Height (MSL)"),
        ("pressure_Pa", "temperature_K", "height_km"),
        ("P", "T", "Z"),
    ],
)
def test_a_name_gives_only_the_kind_if_the_column_has_a_unit(kind, names):
    columns = dict(zip(names, [*AIR.values(), HEIGHT], strict=True))
    with no_warning():
        assert read(kind, columns) == r72.Sounding(**AIR, height=HEIGHT)


def test_a_name_gives_the_unit_if_the_column_has_none(kind):
    columns = dict(pressure_hPa=[1000, 850, 500], temperature_C=[25, 16, -8], RH=[80, 10, 10])
    assert read(kind, columns) == r72.Sounding(**AIR, relative_humidity=[0.8, 0.1, 0.1])


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *(("pressure", u.Unit(text)) for text in ("25.4 Torr", "100 Pa", "N / m2")),
        *(("temperature", unit) for unit in (u.K, u.mK, u.imperial.deg_F)),
        *(("height", unit) for unit in (u.cm, u.imperial.ft)),
    ],
    ids=str,
)
def test_any_unit_of_the_right_kind(kind, name, unit):
    columns = dict(AIR, height=HEIGHT)
    columns[name] = columns[name].to(unit, u.temperature())
    with no_warning():
        assert read(kind, columns) == r72.Sounding(**columns)


@pytest.mark.parametrize("name", ["specific_humidity", "q"])
@pytest.mark.parametrize("unit", [u.kg / u.kg, u.g / u.kg], ids=["kg/kg", "g/kg"])
def test_a_specific_humidity(kind, name, unit):
    q = np.array([0.012, 0.005, 0.001])
    found = read(kind, AIR | {name: (q * u.one).to(unit)}).__getstate__()["water_fraction"]
    # The usual formula, as in the recipe for ERA5. Its constants have three digits.
    np.testing.assert_allclose(found, q / (0.622 + 0.378 * q), rtol=1e-3)


@pytest.mark.parametrize("name", ["humidity", "H2O"])
def test_a_ratio_of_masses_is_no_other_ratio(kind, name):
    with warns(rf"No humidity was found.*'{name} \[g / kg\]'"):
        assert read(kind, AIR | {name: [12, 5, 1] * u.g / u.kg}) == r72.Sounding(**AIR)


@pytest.mark.parametrize(
    ("name", "unit"), [("height (AGL)", u.m), ("height_m", u.s), ("height", u.m**2 / u.s**2)]
)
def test_an_unclear_height_is_left_out_with_a_warning(kind, name, unit):
    with warns("is not used, as it has no unit of height above sea level"):
        assert read(kind, AIR | {name: HEIGHT.value * unit}) == r72.Sounding(**AIR)


def test_other_columns_are_left_in_silence(kind):
    others = dict(
        t=[0, 1, 2] * u.s,
        h=[0, 1, 2] * u.hour,
        U=[3, 4, 5] * u.m / u.s,
        ozone=[3, 4, 5] * u.mPa,
        time=Time("2024-03-01") + [0, 5, 20] * u.min,
        place=SkyCoord([1, 2, 3] * u.deg, [1, 2, 3] * u.deg),
        note=["a", "b", "c"],
        empty=MaskedColumn([1.0, 2, 3], mask=True),
    )
    with no_warning():
        assert read(kind, others | AIR) == r72.Sounding(**AIR)


def test_two_dew_points_are_rivals_as_in_any_file(kind):
    with warns("No humidity was found.*dew_point.*td"):
        assert read(kind, dict(AIR, dew_point=DEW_POINT, td=DEW_POINT)) == r72.Sounding(**AIR)


def test_the_stations_show_several_ascents(kind):
    levels = dict(pressure=[1000, 900, 600, 500] * u.hPa, temperature=[25, 20, 0, -8] * u.deg_C)
    with pytest.raises(ValueError, match="several ascents, with wmo 1 and 2"):
        read(kind, dict(levels, wmo=[1, 2, 1, 2]))
    with_gaps = MaskedColumn([1, 2, 1, 2], mask=[False, True, False, True])
    assert read(kind, dict(levels, wmo=with_gaps)) == r72.Sounding(**levels)


@pytest.mark.parametrize("cells", [["25", "M", "-8"], np.ones((3, 2))], ids=["text", "pairs"])
def test_a_column_that_we_read_must_hold_numbers(kind, cells):
    with pytest.raises(ValueError, match=r"'T_C' must have one number in each row.*mask its gaps"):
        read(kind, dict(pressure=AIR["pressure"], T_C=cells))
    mended = MaskedColumn([25.0, 0, -8], mask=[False, True, False])
    expected = r72.Sounding(**{name: column[::2] for name, column in AIR.items()})
    assert read(kind, dict(pressure=AIR["pressure"], T_C=mended)) == expected


def test_setting_the_missing_unit_as_the_message_says(kind):
    table = Table(dict(AIR, pressure=[1000, 850, 500]))
    with pytest.raises(ValueError, match=r"'pressure' has no unit.*Set the column's unit"):
        read(kind, table)
    table["pressure"].unit = u.hPa
    assert read(kind, table) == r72.Sounding(**AIR)


def test_a_degree_sign_of_windows_in_a_unit(kind):
    content = ecsv(kind, AIR).replace("deg_C", "°C").encode("cp1252")
    assert r72.Sounding.read(io.BytesIO(content)) == r72.Sounding(**AIR)

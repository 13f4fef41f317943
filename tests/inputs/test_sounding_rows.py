"""A sounding's rows as they come. All these soundings are made up."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from ..common import BARE, LEVELS, MEASURED, WEATHER, assert_within, paranal_air


def rows(*indices, **changes):
    """LEVELS by these rows, with ``changes`` of a column at {position: value}."""
    columns = {name: column[list(indices)] for name, column in LEVELS.items()}
    for name, cells in changes.items():
        for position, value in cells.items():
            columns[name].value[position] = value
    return columns


ALL = range(8)

SENTINELS = np.nan_to_num(BARE["dew_point"], nan=999)


@pytest.mark.parametrize(
    "levels",
    [
        rows(*ALL[::-1]),
        rows(3, 0, 7, 1, 5, 2, 6, 4),
        rows(0, *ALL, pressure={0: 1000}, temperature={0: np.nan}, height={0: -9999}),
        rows(0, 1, 1, *ALL[2:], pressure={2: np.nan}),
        rows(0, 1, 1, *ALL[2:], temperature={2: 14}),
        rows(0, 2, 1, *ALL[3:]),
        rows(*ALL, 6, 3, 0, pressure={8: 110, 9: 520, 10: 800}),
        rows(*ALL, 6, pressure={8: 40}),
        rows(6, *ALL[::-1], pressure={0: 110}),
        LEVELS | {"dew_point": Masked(SENTINELS * u.deg_C, mask=SENTINELS == 999)},
    ],
    ids=[
        "top down", "shuffled", "below ground", "wind only", "repeated", "reversed pair",
        "descent", "short descent", "descent, top down", "masked",
    ],
)  # fmt: skip
def test_rows_as_they_come(levels):
    assert r72.Sounding(**levels) == MEASURED.sounding


def test_dry_levels_and_cold_ones():
    cold = {
        "temperature": rows(*ALL, temperature={5: -80, 6: -101})["temperature"],
        "dew_point": None,
    }
    dry = [
        paranal_air(
            model=r72.Model("raytrace", sounding=r72.Sounding(**LEVELS | cold | humidity)),
            obswl=2 * u.cm,
            relative_humidity=1e-9,
        )
        for humidity in (
            {"dew_point": np.full(8, -273.1) * u.deg_C},
            {"relative_humidity": np.zeros(8)},
            {},
        )
    ]
    for air in dry[:2]:  # A dry level holds 0.1 ppm of water.
        assert_within(air.refraction(alt=2 * u.deg), dry[2].refraction(alt=2 * u.deg), 0.002)
    # A real sonde reported this at its top: more vapour than air.
    nonsense = rows(*ALL, pressure={7: 1}, temperature={7: -1.05}, dew_point={7: -3.55})
    assert r72.Sounding(**nonsense) == r72.Sounding(**nonsense | {"dew_point": LEVELS["dew_point"]})


@pytest.mark.parametrize(
    ("levels", "error", "words"),
    [
        (rows(*ALL, temperature={3: -9999}), ValueError, "temperature must be.*index 3.*mask it"),
        (rows(*ALL, temperature={3: -99.9}), ValueError, "temperature must be.*index 3.*mask it"),
        (rows(*ALL, temperature={7: -99.9}), ValueError, "temperature must be.*index 7"),
        (rows(*ALL, dew_point={3: -999}), ValueError, "dew_point must be.*mask it"),
        (rows(*ALL, dew_point={3: 30}), ValueError, "dew_point gives a relative humidity"),
        (rows(*ALL, dew_point={5: 0}), ValueError, "dew_point gives a relative humidity"),
        (rows(*ALL, pressure={3: 0}), ValueError, "pressure must be.*mask it"),
        (rows(*ALL, height={0: -999}), ValueError, "height must be.*mask it"),
        (rows(0, 0), ValueError, "at least two levels.*got 1"),
        (LEVELS | {"pressure": np.nan * LEVELS["pressure"]}, ValueError, "a pressure.*got 0"),
        (LEVELS | {"pressure": None}, TypeError, "needs a pressure"),
        (LEVELS | {"pressure": BARE["pressure"]}, TypeError, "pressure needs a unit"),
        (LEVELS | {"height": [1, 2] * u.m}, ValueError, "one value of each column"),
        (LEVELS | {"relative_humidity": np.zeros(8)}, TypeError, "one measure of humidity"),
        (LEVELS | {"dew_point": None, "relative_humidity": np.full(8, 40)}, ValueError, "percent"),
    ],
)
def test_bad_rows(levels, error, words):
    with pytest.raises(error, match=words):
        r72.Sounding(**levels)


def test_a_station_outside_the_sounding():
    free = dict(model=MEASURED, location=None, relative_humidity=0)
    for hpa in 30, 802:
        paranal_air(pressure=hpa * u.hPa, **free)
    with pytest.raises(ValueError, match=r"29\.9 hPa puts the station above the sounding's top"):
        paranal_air(pressure=29.9 * u.hPa, **free)
    with pytest.warns(r72.RefractionWarning, match="far under the sounding's first level, at 743"):
        paranal_air(pressure=803 * u.hPa, **free)


def test_a_sounding_with_no_humidity_warns_in_the_radio():
    sounding = r72.Sounding(**LEVELS | {"dew_point": None})
    with pytest.warns(r72.RefractionWarning, match="no humidity"):
        paranal_air(
            model=r72.Model("raytrace", sounding=sounding), obswl=2 * u.cm, **sounding.weather()
        )


def test_a_sounding_is_a_value():
    columns = rows(*ALL)
    sounding = r72.Sounding(**columns)
    columns["temperature"][3] = 0 * u.deg_C
    assert len({sounding, MEASURED.sounding, pickle.loads(pickle.dumps(sounding))}) == 1
    assert sounding != r72.Sounding(**columns)
    assert repr(sounding) == "<Sounding: 8 levels from 743 to 30 hPa>"
    with pytest.raises(AttributeError, match="immutable"):
        sounding.pressure = WEATHER["pressure"]

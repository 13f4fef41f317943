"""xarray keeps a unit as a label, and names its axes. Neither may mislead in silence."""

import copy
import pickle
from contextlib import nullcontext

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astropy.coordinates import EarthLocation

import astropy_refraction72 as r72

from ..common import WEATHER, assert_within, paranal_air, warns
from ..entry_points import by_converter, by_frame, by_function, our_entry_points


def labelled(values, unit, dims="time"):
    return xr.DataArray(np.array(values, float), dims=dims, attrs={"units": unit})


@our_entry_points
def test_a_humidity_that_was_divided_keeps_its_label(entry_point):
    entry_point(**WEATHER | {"relative_humidity": labelled([0, 0.5, 1.1], "%")})
    entry_point(**WEATHER | {"relative_humidity": labelled([0, 0, np.nan], "%")})
    fractions = labelled([0.2, 0.2, 0.2], "%")
    with warns(r"units attribute '%'.*only 0\.2.*attrs\['units'\] = '1'") as caught:
        entry_point(**WEATHER | {"relative_humidity": fractions})
    assert len(caught) == 1
    fractions.attrs["units"] = "1"
    assert_within(
        entry_point(**WEATHER | {"relative_humidity": fractions}), by_function(**WEATHER), 1e-6
    )


@our_entry_points
@pytest.mark.parametrize(
    "holder",
    [lambda x: x * u.percent, lambda x: labelled(x, "%"), lambda x: pd.Series(x) << u.percent],
)
def test_in_the_radio_any_percentage_up_to_one_warns(entry_point, holder):
    radio = WEATHER | {"obswl": 1 * u.cm}
    with warns("reaches only 1 %.*bare fractions"):
        entry_point(**radio | {"relative_humidity": holder([0.6, 1, np.nan])})
    entry_point(**radio | {"relative_humidity": holder([0.6, 1.1, np.nan])})
    entry_point(**radio | {"relative_humidity": 0.006})
    entry_point(**WEATHER | {"relative_humidity": 0.6 * u.percent})


def test_a_pressure_that_was_divided_keeps_its_label():
    dry, stale = dict(relative_humidity=0), labelled([743, 743, 743], "Pa")
    for call in (
        lambda: paranal_air(pressure=stale, location=None, **dry),
        lambda: r72.paper.refractivity(stale, 285 * u.K),
        lambda: r72.Sounding(pressure=stale * [1, 0.8, 0.5], temperature=[285, 275, 250] * u.K),
        lambda: paranal_air(relative_humidity=None, vapor_pressure=labelled([3], "Pa")),
    ):
        with warns("units attribute 'Pa'.*'hPa'"):
            call()
    with pytest.raises(ValueError, match=r"too low.*units attribute 'Pa'"):
        paranal_air(pressure=stale, relative_humidity=0.9)
    for entry_point in by_function, by_converter, by_frame:
        with warns(r"is far from the 734"):
            entry_point(**WEATHER | dry | {"pressure": stale})
    paranal_air(relative_humidity=None, vapor_pressure=labelled([30], "Pa"))  # a humidity of 2 %
    paranal_air(pressure=stale, location=EarthLocation(0 * u.deg, 0 * u.deg, 33 * u.km), **dry)


def test_low_angles_in_degrees_are_taken_at_their_word():
    air, radar = paranal_air(), np.array([0.483398, 0.878906, 1.318359])
    for call in air.observed_alt, lambda x: air.refraction(zen=x):
        assert_within(call(labelled(radar, "degrees")), call(radar * u.deg), 1e-8)


@our_entry_points
def test_dimensions_that_conflict_are_refused(entry_point):
    hpa = labelled(np.linspace(730, 750, 9).reshape(3, 3), "hPa", ("x", "y"))
    celsius = labelled(np.arange(9).reshape(3, 3), "degC", ("y", "x"))
    for other in celsius, celsius.isel(y=0), celsius.isel(x=0).rename(y="z"):
        with pytest.raises(
            ValueError, match=r"pressure \('x', 'y'\), temperature.*xarray.broadcast"
        ):
            entry_point(**WEATHER | dict(pressure=hpa, temperature=other))
    entry_point(**WEATHER | dict(pressure=hpa, temperature=celsius.isel(x=0)))
    entry_point(**WEATHER | dict(pressure=hpa, temperature=labelled([1, 2, 3], "degC", None)))
    mended = dict(zip(["pressure", "temperature"], xr.broadcast(hpa, celsius), strict=True))
    by_hand = dict(pressure=hpa.values * u.hPa, temperature=celsius.values.T * u.deg_C)
    assert_within(entry_point(**WEATHER | mended), by_function(**WEATHER | by_hand), 1e-6)


def test_dimensions_are_checked_in_every_function():
    x, y = (lambda values, unit, dim=dim: labelled(values, unit, dim) for dim in "xy")
    air = paranal_air(pressure=x([740, 745], "hPa"))
    for call in (
        lambda: air.observed_alt(y([10, 20], "deg")),
        lambda: air.horizon(y([10, 20], "m")),
        lambda: paranal_air().refraction(alt=x([10, 20], "deg"), distance=y([1, 2], "km")),
        lambda: r72.paper.gravity(x([10, 20], "deg"), y([1, 2], "km")),
        lambda: r72.effective_obswl(x([400, 500], "nm"), y([1, 1], "1")),
        lambda: r72.Sounding(pressure=x([900, 500], "hPa"), temperature=y([280, 250], "K")),
    ):
        with pytest.raises(ValueError, match="dimensions conflict"):
            call()


@pytest.mark.parametrize(
    ("name", "number", "unit"),
    [
        *(
            ("temperature", 12, unit)
            for unit in ("degree C", "degrees Celsius", "degree_C", "degrees_Celsius")
        ),
        ("relative_humidity", 20, "%RH"),
        ("alt", 20, "degrees"),
        ("alt", 1200, "arcminutes"),
        *(("obswl", 550, unit) for unit in ("nanometers", "Nanometres", "nm")),
        *(("obswl", 0.55, unit) for unit in ("micrometers", "microns")),
        ("obswl", 5500, "Angstroms"),
        ("distance", 0.009, "Mm"),
        ("distance", 9 / 6378.1, "earthRad"),  # the IAU's nominal radius, in km
        ("distance", 9 / 71492, "jupiterRad"),
        ("distance", 9000, "meters"),
        ("distance", 9000, "meters above Mean Sea Level"),
    ],
)
def test_usual_spellings_in_the_attribute(name, number, unit):
    given = WEATHER | dict(alt=20 * u.deg, distance=9 * u.km)
    assert_within(
        r72.refraction(**given | {name: labelled([number], unit)}), r72.refraction(**given), 1e-8
    )


@pytest.mark.parametrize(
    "twin", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_of_an_atmosphere_knows_its_dimensions(twin):
    air = paranal_air(pressure=labelled([740, 745], "hPa"))
    with pytest.raises(ValueError, match=r"pressure \('time',\), apparent_alt \('star',\)"):
        twin(air).observed_alt(labelled([10, 20], "deg", "star"))
    by_time = labelled([10, 20], "deg")
    assert np.all(twin(air).observed_alt(by_time) == air.observed_alt(by_time))


HOURS = pd.date_range("2024-03-01", periods=3, freq="h")


def series(values, unit, labels=HOURS):
    return labelled(values, unit).assign_coords(time=labels)


@our_entry_points
def test_labels_in_another_order_are_refused_until_they_are_aligned(entry_point):
    hpa, celsius = series([730, 740, 750], "hPa"), series([0, 10, 20], "degC")
    with pytest.raises(ValueError, match=r"pressure and temperature differ.*'time'.*xarray\.align"):
        entry_point(**WEATHER | dict(pressure=hpa, temperature=celsius[::-1]))
    mended = dict(zip(["pressure", "temperature"], xr.align(hpa, celsius[::-1]), strict=True))
    by_hand = dict(pressure=hpa.values * u.hPa, temperature=celsius.values * u.deg_C)
    assert_within(entry_point(**WEATHER | mended), by_function(**WEATHER | by_hand), 1e-6)


LABELS = [
    HOURS,
    HOURS[::-1],
    HOURS + pd.Timedelta("1s"),
    HOURS.as_unit("s"),
    HOURS.where([True, False, True]),
    [1, 2, 3],
    [1.0, 2.0, 3.0],
    [1.0, np.nan, 3.0],
    ["a", "b", "c"],
]


@pytest.mark.parametrize("first", LABELS)
def test_labels_are_equal_if_xarray_says_so(first):
    for second in LABELS:
        hpa, alt = series([730, 740, 750], "hPa", first), series([10, 20, 30], "deg", second)
        try:
            xr.align(hpa, alt, join="exact")
            outcome = nullcontext()
        except ValueError:
            outcome = pytest.raises(ValueError, match="labels of the weather's pressure and alt")
        with outcome:
            r72.refraction(alt=alt, **WEATHER | {"pressure": hpa})


def test_labels_are_checked_in_every_function():
    def backward(values, unit):
        return series(values, unit)[::-1]

    air = paranal_air(pressure=series([740, 745, 750], "hPa"), obswl=series([4, 5, 6], "cm"))
    for call in (
        lambda: air.observed_alt(backward([10, 20, 30], "deg")),
        lambda: air.observed_alt(series([10, 20], "deg", HOURS[:2])),
        lambda: pickle.loads(pickle.dumps(air)).observed_alt(backward([10, 20, 30], "deg")),
        lambda: air.dispersion(20 * u.deg, backward([1, 2, 3], "cm")),
        lambda: r72.paper.gravity(series([10, 20, 30], "deg"), backward([1, 2, 3], "km")),
        lambda: r72.effective_obswl(series([400, 500, 600], "nm"), backward([1, 1, 0], "1")),
        lambda: r72.Sounding(
            pressure=series([900, 500, 200], "hPa"), temperature=backward([280, 250, 219], "K")
        ),
        lambda: r72.moved_weather(
            dict(pressure=series([740, 745, 750], "hPa"), temperature=280 * u.K),
            backward([1, 2, 3], "m"),
        ),
    ):
        with pytest.raises(ValueError, match=r"labels of .* differ"):
            call()


def test_no_labels_or_one_value_pair_with_any_labels():
    alt = series([10, 20, 30], "deg")
    expected = paranal_air().observed_alt(alt.values * u.deg)
    for hpa in (
        labelled([743] * 3, "hPa"),
        series([743] * 3, "hPa").variable,
        series([743], "hPa", [7]),
    ):
        assert_within(paranal_air(pressure=hpa).observed_alt(alt), expected, 1e-5)  # the fit

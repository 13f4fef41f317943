"""The weather from sensors at another height."""

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astroplan import Observer
from astropy.coordinates import AltAz
from astropy.table import MaskedColumn, QTable, Table
from astropy.utils.masked import Masked
from hypothesis import given
from hypothesis import strategies as st

import astropy_refraction72 as r72

from . import reference_trace
from .common import HERE, ROUTE_ARCSEC, SITE, TIME, assert_within, no_warning, stars, warns
from .entry_points import all_entry_points, by_function

VALLEY = dict(pressure=900 * u.hPa, temperature=20 * u.deg_C)
HUMID = VALLEY | {"relative_humidity": 0.6}
RISE = 1600 * u.m  # from VALLEY to SITE, where 6.5 K/km give 9.6 deg_C
ROUNDING = 1e-12
# One equation of saturation is on both sides. Only its small term for the pressure may differ.
SATURATION = 1e-3


def numbers(weather):
    return [weather[name].value for name in ("pressure", "temperature", "relative_humidity")]


def saturation_hpa(celsius, hpa=900):
    return reference_trace.vapor_pa(100 * hpa, celsius + 273.15, 1) / 100


def integrated_hpa(hpa, rise_m, start_c, end_c):
    """The hydrostatic equation for dry air, in 1,000 steps."""
    kelvin = 273.15 + start_c + (end_c - start_c) * (np.arange(1000) + 0.5) / 1000
    return hpa * np.exp(-np.sum(9.80665 / (287.05 * kelvin) * rise_m / 1000))


def error_of_the_mean(rise_m, change_k, kelvin):
    """The first term in the series of 1/T that one mean temperature leaves out, and a fifth more.

    The 1e-5 is for the five digits of the table and of the gas constant.
    """
    return 1.2 * abs(rise_m) / (29.27 * kelvin) * (change_k / kelvin) ** 2 / 12 + 1e-5


# U.S. Standard Atmosphere (1976), by geopotential height: m, hPa, deg_C.
STANDARD = [(0, 1013.25, 15), (1000, 898.75, 8.5), (3000, 701.09, -4.5), (6000, 471.81, -24)]


@pytest.mark.parametrize("sensors", STANDARD)
@pytest.mark.parametrize("telescope", STANDARD)
@pytest.mark.parametrize("thermometers", ["sensors", "telescope", "both"])
def test_the_standard_atmosphere(sensors, telescope, thermometers):
    (start_m, start_hpa, start_c), (end_m, end_hpa, end_c) = sensors, telescope
    weather = {"pressure": start_hpa * u.hPa}
    if thermometers != "telescope":
        weather["temperature"] = start_c * u.deg_C
    own = None if thermometers == "sensors" else end_c * u.deg_C
    moved = r72.moved_weather(weather, (end_m - start_m) * u.m, temperature=own)
    tolerance = error_of_the_mean(end_m - start_m, end_c - start_c, 273.15 + (start_c + end_c) / 2)
    assert moved["pressure"].to_value(u.hPa) == pytest.approx(end_hpa, rel=tolerance)
    assert moved["temperature"].to_value(u.deg_C) == pytest.approx(end_c, abs=ROUNDING)


@pytest.mark.parametrize(("rise_m", "end_c"), [(1000, 28), (1000, 10), (-400, 5)])
def test_both_thermometers_set_the_pressure(rise_m, end_c):
    moved = r72.moved_weather(VALLEY, rise_m * u.m, temperature=end_c * u.deg_C)
    tolerance = error_of_the_mean(rise_m, end_c - 20, 290)
    truth = integrated_hpa(900, rise_m, 20, end_c)
    assert moved["pressure"].to_value(u.hPa) == pytest.approx(truth, rel=tolerance)
    assert moved["temperature"] == end_c * u.deg_C


@pytest.mark.parametrize(
    "measure",
    [
        {"relative_humidity": 100 * saturation_hpa(5) / saturation_hpa(20) * u.percent},
        {"vapor_pressure": 100 * saturation_hpa(5) * u.Pa},
        {"dew_point": 41 * u.imperial.deg_F},
    ],
    ids=lambda measure: next(iter(measure)),
)
@pytest.mark.parametrize(
    ("sensors_c", "own_c"), [(20, None), (None, 9.6), (20, 9.6), (20, 15), (20, 2)]
)
def test_the_thermometer_changes_the_relative_humidity_and_not_the_vapor(measure, sensors_c, own_c):
    sensors, own = (None if c is None else c * u.deg_C for c in (sensors_c, own_c))
    moved = r72.moved_weather(VALLEY | measure | {"temperature": sensors}, RISE, temperature=own)
    assert list(moved) == ["pressure", "temperature", "relative_humidity"]
    hpa, celsius, humidity = numbers(moved)
    vapor_hpa = saturation_hpa(5) / saturation_hpa(20) * saturation_hpa(9.6, hpa)
    assert humidity * saturation_hpa(celsius, hpa) == pytest.approx(vapor_hpa, rel=SATURATION)


@pytest.mark.parametrize("unit", [u.hPa, u.Pa, u.kPa, u.Torr])
@pytest.mark.parametrize(
    "measure",
    [{"vapor_pressure": saturation_hpa(5) * u.hPa}, {"dew_point": 5 * u.deg_C}],
    ids=lambda measure: next(iter(measure)),
)
def test_the_humidity_does_not_depend_on_the_unit_of_the_pressure(unit, measure):
    moved = r72.moved_weather(VALLEY | measure | {"pressure": VALLEY["pressure"].to(unit)}, RISE)
    truth = saturation_hpa(5) / saturation_hpa(20)
    assert moved["relative_humidity"].value == pytest.approx(truth, rel=SATURATION)


def test_a_cold_thermometer_does_not_push_the_humidity_past_saturation():
    wet = VALLEY | {"relative_humidity": [0.9, 1.03]}
    cold = r72.moved_weather(wet, RISE, temperature=0 * u.deg_C)
    assert cold["relative_humidity"].value.tolist() == [1, 1.03]  # The sensor's own excess stays.


def test_a_wet_sensors_dew_point_is_not_cut_to_saturation():
    moved = r72.moved_weather(VALLEY | {"dew_point": 20.5 * u.deg_C}, RISE)
    truth = saturation_hpa(20.5) / saturation_hpa(20)
    assert moved["relative_humidity"].value == pytest.approx(truth, rel=SATURATION)


@pytest.mark.parametrize(("rise_km", "warmest_c"), [(0, 10), (0.25, 15), (-0.25, 15), (1, 20)])
def test_a_dew_point_may_be_above_a_temperature_that_we_guessed(rise_km, warmest_c):
    def moved(dew_c):  # We guess 10 deg_C at the sensors.
        sensors = dict(pressure=900 * u.hPa, dew_point=dew_c * u.deg_C)
        return r72.moved_weather(
            sensors, rise_km * u.km, temperature=(10 - 6.5 * rise_km) * u.deg_C
        )

    assert moved(warmest_c + 0.5)["relative_humidity"] == 1  # 105 % is about 0.75 K above.
    with warns("^dew_point is too high for the sensors' temperature, which we guessed"):
        assert moved(warmest_c + 1)["relative_humidity"] == 1


# Real readings under an inversion, from Pilatus down to Luzern. Source: MeteoSwiss.
PILATUS = dict(pressure=781.1 * u.hPa)
TO_LUZERN = dict(rise=-1652 * u.m, temperature=1 * u.deg_C)
wet_measures = pytest.mark.parametrize(
    ("name", "wet"), [("dew_point", 2 * u.deg_C), ("vapor_pressure", saturation_hpa(2) * u.hPa)]
)


@wet_measures
def test_an_inversion_gets_saturated_air_and_a_hint_that_works(name, wet):
    with warns(f"^{name} is too high .* we guessed.* saturated.* temperature in weather"):
        guessed = r72.moved_weather(PILATUS | {name: wet}, **TO_LUZERN)
    assert guessed["relative_humidity"] == 1
    assert guessed["pressure"] == r72.moved_weather(PILATUS, **TO_LUZERN)["pressure"]
    with no_warning():  # The summit was at least as warm as its dew point.
        known = r72.moved_weather(PILATUS | {name: wet, "temperature": 2 * u.deg_C}, **TO_LUZERN)
    measured = 955.8 * u.hPa
    assert abs(known["pressure"] - measured) < abs(guessed["pressure"] - measured)


@wet_measures
def test_a_wet_row_is_named_and_leaves_the_others_alone(name, wet):
    dry = -20 * u.deg_C if name == "dew_point" else 1 * u.hPa
    column = Masked(u.Quantity([wet, wet, dry, wet, wet]), mask=[True, False, False, False, False])
    log = {"pressure": [781.1, 0, 781.1, 781.1, 781.1] * u.hPa, name: column}
    with warns("among real pressures"), warns(r"\(2 of 5 values, the first at index 3\) is too"):
        humidity = r72.moved_weather(log, **TO_LUZERN)["relative_humidity"]
    alone = r72.moved_weather(PILATUS | {name: dry}, **TO_LUZERN)["relative_humidity"]
    assert humidity.mask.tolist() == [True, False, False, False, False]
    assert humidity.unmasked.value[2:] == pytest.approx([alone.value, 1, 1], rel=ROUNDING)


@pytest.mark.parametrize(("rise_km", "warmest_c"), [(0, 25), (0.3, 28), (-1, 35)])
def test_a_dew_point_that_no_inversion_explains_is_refused(rise_km, warmest_c):
    def moved(dew_c):  # We guess 10 deg_C at the sensors.
        sensors = dict(pressure=900 * u.hPa, dew_point=dew_c * u.deg_C)
        own = (10 - 6.5 * rise_km) * u.deg_C
        return r72.moved_weather(sensors, rise_km * u.km, temperature=own)

    with warns("which we guessed"):
        moved(warmest_c - 0.01)
    with pytest.raises(ValueError, match=f"cannot be warmer than {warmest_c} deg_C"):
        moved(warmest_c + 0.01)


@pytest.mark.parametrize(
    ("name", "wrong", "meant", "hint"),
    [
        ("dew_point", 41 * u.deg_C, 41 * u.imperial.deg_F, "Fahrenheit"),
        ("vapor_pressure", 870 * u.hPa, 870 * u.Pa, "pascals"),
    ],
)
def test_a_humidity_in_the_wrong_unit_does_not_pass_as_an_inversion(name, wrong, meant, hint):
    def moved(wet, hpa=900):
        sensors = {"pressure": hpa * u.hPa, name: wet}
        return r72.moved_weather(sensors, 300 * u.m, temperature=12 * u.deg_C)

    with pytest.raises(ValueError, match=f"^{name} .* is too high.*Is it in {hint}"):
        moved(wrong)
    assert moved(wrong, hpa=0)["pressure"] == 0
    # Tables give 8.7 hPa at 5 deg_C, and 15.9 hPa at 13.95 deg_C, to about 0.5 %.
    assert moved(meant)["relative_humidity"].value == pytest.approx(8.7 / 15.9, rel=0.01)


def test_no_warning_advises_a_location():
    with warns("too low for a temperature") as caught:
        r72.moved_weather(dict(pressure=29.9 * u.hPa, temperature=12 * u.deg_C), 300 * u.m)
    assert "location" not in str(caught[0].message)


def test_the_warning_of_a_guess_does_not_depend_on_the_unit_of_the_pressure():
    sensors = dict(pressure=90000 * u.Pa, dew_point=11 * u.deg_C)  # 107 % at 10 deg_C
    with warns("which we guessed"):
        r72.moved_weather(sensors, 0 * u.m, temperature=10 * u.deg_C)


@wet_measures
def test_the_sensors_own_thermometer_still_refuses_a_wet_reading(name, wet):
    with pytest.raises(ValueError, match=rf"{name} gives a relative humidity above 1\.05"):
        r72.moved_weather(PILATUS | {name: wet, "temperature": 0 * u.deg_C}, **TO_LUZERN)


@wet_measures
def test_a_guess_does_not_excuse_more_vapor_than_air(name, wet):
    with pytest.raises(ValueError, match="a vapour pressure above the total pressure"):
        r72.moved_weather({"pressure": 781.1 * u.Pa / 2, name: wet}, **TO_LUZERN)


def test_with_no_humidity_the_radio_is_still_refused():
    obswl = 100 * u.GHz
    moved = r72.moved_weather(VALLEY | {"obswl": obswl, "dew_point": None}, RISE)
    assert list(moved) == ["pressure", "temperature", "obswl"]
    assert moved["obswl"] is obswl
    with pytest.raises(TypeError, match="there is no humidity"):
        by_function(**moved)


weathers = st.builds(
    lambda hpa, celsius, humidity: dict(
        pressure=hpa * u.hPa, temperature=celsius * u.deg_C, relative_humidity=humidity * u.one
    ),
    st.floats(400, 540),  # These stay within our ranges over 6 km either way.
    st.floats(-15, 0),
    st.floats(0, 1.05),
)


@given(weathers, st.floats(-6, 6))
def test_going_down_undoes_going_up(weather, rise_km):
    back = r72.moved_weather(r72.moved_weather(weather, rise_km * u.km), -rise_km * u.km)
    assert numbers(back) == pytest.approx(numbers(weather), rel=ROUNDING, abs=2 * ROUNDING)


@given(weathers)
def test_a_rise_of_zero_changes_nothing(weather):
    same = r72.moved_weather(weather, 0 * u.m)
    assert numbers(same) == pytest.approx(numbers(weather), rel=0, abs=ROUNDING)


def test_everything_broadcasts_and_nothing_is_shared():
    weather = dict(
        pressure=[900, 890] * u.hPa,
        temperature=20 * u.deg_C,
        relative_humidity=np.reshape([0.1, 0.2, 0.3], (3, 1)),
    )
    rise = np.reshape([0, 100, 200, 300], (4, 1, 1)) * u.m
    own = np.reshape([20, 15], (2, 1, 1, 1)) * u.deg_C
    moved = r72.moved_weather(weather, rise, temperature=own)
    one = r72.moved_weather(
        VALLEY | dict(pressure=890 * u.hPa, relative_humidity=0.3), 300 * u.m, temperature=own.min()
    )
    for name, values in moved.items():
        assert values.shape == (2, 4, 3, 2)
        assert values[-1, -1, -1, -1].value == pytest.approx(one[name].value, rel=ROUNDING)
    for name, values in r72.moved_weather(weather, 0 * u.m).items():
        assert not np.shares_memory(values, weather[name])


@pytest.mark.parametrize("name", [*HUMID, "rise", "own"])
@pytest.mark.parametrize("is_masked", [True, False])
def test_a_gap_stays_in_its_row(name, is_masked):
    def altitudes(rise, own, **weather):
        moved = r72.moved_weather(weather, rise, temperature=own)
        return by_function(**moved, obswl=1 * u.mm)

    whole = HUMID | dict(rise=RISE, own=12 * u.deg_C)
    good = u.Quantity(whole[name])
    column = [good.value, -99999 if is_masked else np.nan, good.value] * good.unit
    if is_masked:
        column = MaskedColumn(column, mask=[False, True, False])
    alt = altitudes(**whole | {name: column})
    if is_masked:
        assert alt.mask.tolist() == [False, True, False]
        alt = alt.unmasked
    assert np.isnan(alt[1])
    assert_within(alt[::2], altitudes(**whole)[::2], 1e-6)  # rounding


@pytest.mark.parametrize("kelvin", [np.nan, 0, 9999])
@pytest.mark.parametrize("measure", [{"relative_humidity": 7}, {"dew_point": 0 * u.K}])
def test_zero_pressure_stays_zero_and_its_row_is_not_checked(kelvin, measure):
    moved = r72.moved_weather(dict(pressure=0, temperature=kelvin * u.K, **measure), RISE)
    assert moved["pressure"] == 0 * u.hPa
    assert r72.refraction(alt=5 * u.deg, obswl=1 * u.um, **moved) == 0


def test_a_table_or_its_row_is_a_mapping():
    table = Table({name: [value.value] * 2 * value.unit for name, value in VALLEY.items()})
    expected = r72.moved_weather(VALLEY, RISE)["pressure"]
    for weather in table, QTable(table)[0]:
        assert u.allclose(r72.moved_weather(weather, RISE)["pressure"], expected, rtol=ROUNDING)
    with pytest.raises(TypeError, match="pressure needs a unit"):
        r72.moved_weather(pd.DataFrame({"pressure": [900], "temperature": [20]}), RISE)


@all_entry_points
@pytest.mark.parametrize("mask", [None, False])
def test_the_result_suits_every_entry_point(entry_point, mask):
    kelvin = 293.15 * u.K if mask is None else Masked(293.15 * u.K, mask=mask)
    sensors = dict(pressure=90 * u.kPa, temperature=kelvin, dew_point=5 * u.deg_C, obswl=3 * u.mm)
    moved = r72.moved_weather(sensors, RISE)
    assert_within(entry_point(**moved), by_function(**moved), ROUTE_ARCSEC)


def test_the_result_suits_astroplan():
    moved = r72.moved_weather(VALLEY | {"dew_point": 5 * u.deg_C}, RISE)
    with r72.refraction_model.set("saastamoinen"):
        seen = Observer(location=SITE, **moved).altaz(TIME, stars())
    air = r72.Atmosphere(location=SITE, obswl=1 * u.um, **moved)
    assert_within(seen.alt, air.observed_alt(stars().transform_to(AltAz(**HERE)).alt), ROUTE_ARCSEC)


@pytest.mark.parametrize(
    "bad",
    [
        {"pressure": 90000 * u.hPa},
        {"pressure": 900},
        {"temperature": 293 * u.deg_C},
        {"temperature": 20 * u.C},
        {"relative_humidity": 60},
        {"dew_point": 22 * u.deg_C},
        {"vapor_pressure": 1000 * u.hPa},
        {"relative_humidity": 0.5, "dew_point": 5 * u.deg_C},
    ],
    ids=str,
)
def test_the_errors_are_those_of_the_functions(bad):
    with pytest.raises((TypeError, ValueError)) as expected:
        r72.Atmosphere(**VALLEY | bad, obswl=1 * u.um)
    with pytest.raises(expected.type) as caught:
        r72.moved_weather(VALLEY | bad, RISE, temperature=30 * u.deg_C)
    assert str(caught.value) == str(expected.value)


@pytest.mark.parametrize(
    ("weather", "rise", "own", "words"),
    [
        (VALLEY | {"location": SITE}, RISE, None, "cannot have 'location'.* telescope's location"),
        (VALLEY | {"humidity": 0.2}, RISE, None, "cannot have 'humidity'.* relative_humidity"),
        ({"temperature": 20 * u.deg_C}, RISE, None, "weather has no pressure"),
        ({"pressure": 900 * u.hPa}, RISE, None, "got no temperature"),
        (RISE, VALLEY, None, "weather must be a mapping"),
        (VALLEY, 1600, None, "rise needs a unit"),
        (VALLEY, 6001 * u.m, None, "rise must be between -6 and 6 km, got 6001 m"),
        (VALLEY, -6001 * u.m, None, "rise must be between"),
        (VALLEY, RISE, 285 * u.deg_C, r"telescope's temperature must be .* 285 \* u.K"),
        (
            VALLEY | {"temperature": [1, 2] * u.deg_C},
            RISE,
            [1, 2, 3] * u.deg_C,
            r"temperature \(2,\), the telescope's temperature \(3,\)",
        ),
    ],
)
def test_its_own_errors(weather, rise, own, words):
    with pytest.raises((TypeError, ValueError), match=words):
        r72.moved_weather(weather, rise, temperature=own)


def labelled(value, units, dim="time"):
    return xr.DataArray([value, value], dims=dim, attrs={"units": units})


@pytest.mark.parametrize(
    ("suspect", "words"),
    [
        ({"pressure": labelled(900, "Pa")}, "pressure has the units attribute 'Pa'"),
        ({"vapor_pressure": labelled(9, "Pa")}, "vapor_pressure has the units attribute 'Pa'"),
        ({"relative_humidity": 0.6 * u.percent, "obswl": 3 * u.mm}, "Are these numbers fractions"),
        ({"relative_humidity": 0.6 * u.percent}, "Are these numbers fractions"),
    ],
)
def test_a_suspect_unit_gets_its_warning_before_it_is_lost(suspect, words):
    with warns(words):
        r72.moved_weather(VALLEY | suspect, RISE)


def only_warning(function, *arguments, **keywords):
    with warns(None) as caught:
        function(*arguments, **keywords)
    (warning,) = caught
    assert warning.filename == __file__
    return str(warning.message)


INCHES_AS_HPA = dict(pressure=29.92 * u.hPa, temperature=5 * u.deg_C)


@pytest.mark.parametrize(
    ("suspect", "words"),
    [
        (INCHES_AS_HPA, "pressure 29.9 hPa is too low"),
        (INCHES_AS_HPA | {"dew_point": 0 * u.deg_C}, "pressure 29.9 hPa is too low"),
        ({"pressure": [900, 0] * u.hPa}, "the first at index 1) is among real pressures"),
        ({"pressure": [90, 0] * u.hPa, "relative_humidity": 0.6 * u.percent}, "pressure 90 hPa"),
    ],
)
def test_the_warnings_are_those_of_the_functions(suspect, words):
    weather = VALLEY | {"relative_humidity": None if "dew_point" in suspect else 0.1} | suspect
    expected = only_warning(r72.Atmosphere, **weather, obswl=3 * u.mm)
    expected = expected.replace(" A location makes a better check.", "")  # It takes none.
    assert words in expected
    assert only_warning(r72.moved_weather, weather, 1 * u.km) == expected


def test_inches_get_their_warning_with_either_thermometer_and_no_humidity():
    with warns("pressure 29.9 hPa is too low.* inches"):
        r72.moved_weather(INCHES_AS_HPA, 1 * u.km)
    with warns("pressure 29.9 hPa is too low.* inches"):
        r72.moved_weather({"pressure": 29.92 * u.hPa}, 1 * u.km, temperature=-1.5 * u.deg_C)


@pytest.mark.parametrize(("rise_km", "limit_k"), [(0, 30), (2, 43), (-2, 43)])
@pytest.mark.parametrize("sign", [1, -1])
def test_thermometers_that_are_too_far_apart(rise_km, limit_k, sign):
    def move(apart_k, hpa=900):
        sensors = dict(pressure=hpa * u.hPa, temperature=[0, sign * apart_k] * u.deg_C)
        r72.moved_weather(sensors, rise_km * u.km, temperature=0 * u.deg_C)

    with warns(r"\(1 of 2 values, the first at index 1\)\. Is one in Fahrenheit, or is a sensor"):
        move(limit_k + 0.1)
    with no_warning():
        move(limit_k - 0.1)
        move(limit_k + 0.1, hpa=0)


@pytest.mark.parametrize(
    ("own_c", "rise_km", "place"),
    [
        (55, 0, "rise."),
        ([20, 20, 55], 0, "rise (1 of 3 values, the first at index 2)."),
        (55, [[2, 0]], "rise (1 of 2 values, the first at index (0, 1))."),
    ],
)
def test_the_row_of_two_thermometers_may_come_from_any_argument(own_c, rise_km, place):
    own = own_c * u.deg_C
    assert place in only_warning(r72.moved_weather, VALLEY, rise_km * u.km, temperature=own)


def test_very_dry_air_is_not_suspect_in_visible_light():
    with no_warning():
        moved = r72.moved_weather(
            VALLEY | dict(relative_humidity=u.percent * 1, obswl=1 * u.um), RISE
        )
    assert moved["relative_humidity"] == 0.01


def test_xarrays_dimensions_are_not_mispaired():
    weather = VALLEY | {"pressure": labelled(900, "hPa")}
    with pytest.raises(ValueError, match="The dimensions conflict"):
        r72.moved_weather(weather, labelled(100, "m", "antenna"))

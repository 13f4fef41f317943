"""Each hint in a message, followed literally, leads to the right answer."""

import inspect
import re
from functools import partial

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.table import MaskedColumn
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    HERE,
    MEASURED,
    SITE,
    WEATHER,
    assert_same_direction,
    assert_within,
    each_frame,
    no_warning,
    observed_stars,
    paranal_air,
    stars,
)
from ..entry_points import all_entry_points, by_frame, by_function, by_hook, our_entry_points


def test_missing_weather_points_to_the_guess():
    for call in (
        lambda: r72.Atmosphere(obswl=1 * u.um),
        lambda: r72.refraction(alt=5 * u.deg, pressure=1 * u.bar, obswl=1 * u.um),
        lambda: paranal_air(pressure=None),
    ):
        with pytest.raises(TypeError, match="standard_weather"):
            call()


@each_frame
def test_the_frames_have_source_and_hints(ours):
    assert inspect.getsource(ours).startswith(f"class {ours.__name__}")
    with pytest.raises(TypeError, match="it is refraction_model"):
        ours(model="raytrace")
    with pytest.raises(TypeError, match="only relative_humidity"):
        ours(dew_point=1 * u.deg_C)


def test_a_positional_angle_gets_a_hint():
    for call in paranal_air().refraction, lambda alt: r72.refraction(alt, **WEATHER):
        with pytest.raises(TypeError, match=r"alt=20 \* u\.deg or zen="):
            call(20 * u.deg)


def hint(call, pattern):
    """The part of an error's or a warning's text that a user would copy."""
    with pytest.raises((TypeError, ValueError, r72.RefractionWarning)) as caught:
        call()
    return re.search(pattern, str(caught.value))[1]


def typed(text, **names):
    return eval(text, dict(u=u, np=np, Masked=Masked, AltAz=AltAz, **names))


def test_the_route_for_a_measured_right_ascension_and_declination():
    measured = SkyCoord(r72.line_of_sight(observed_stars()).icrs.frame)
    route = hint(lambda: r72.observed_to_apparent(measured, **WEATHER), r"pass (coord.*\)\)) with")
    route = route.replace("obstime=..., location=...", "**here")
    corrected = r72.observed_to_apparent(typed(route, coord=measured, here=HERE), **WEATHER).icrs
    assert_same_direction(corrected, stars(), 1e-4)


@pytest.mark.parametrize("wrap", [SkyCoord, lambda coord: coord.frame])
def test_the_route_that_undoes_astropys_refraction(wrap):
    by_erfa = wrap(observed_stars(AltAz)[:4])
    route = hint(lambda: r72.observed_to_apparent(by_erfa), r"with (transform_to.*?\)\))")
    route = route.replace("obstime=..., location=...", "**here")
    assert_within(
        typed(f"coord.{route}", coord=by_erfa, here=HERE).alt, ALTS[:4], 0.1
    )  # ERFA's own


@our_entry_points
@pytest.mark.parametrize(
    ("name", "wrong", "right"),
    [
        ("pressure", 74300 * u.hPa, 743 * u.hPa),
        ("pressure", 74.3 * u.hPa, 743 * u.hPa),
        ("temperature", 285.15 * u.deg_C, 12 * u.deg_C),
        ("temperature", 77 * u.deg_C, 25 * u.deg_C),
        ("relative_humidity", 20, 0.2),
        ("pressure", pd.Series([743.0] * 3), 743 * u.hPa),
        ("pressure", np.ma.array([743.0] * 3), 743 * u.hPa),
        ("pressure", MaskedColumn([743.0] * 3), 743 * u.hPa),
    ],
)
def test_a_value_in_the_suggested_spelling(entry_point, name, wrong, right):
    text = hint(
        lambda: entry_point(**WEATHER | {name: wrong}),
        r"(?:, pass|fit as|example,) (.*?u\.[\w.]*\w)",
    )
    mended = entry_point(**WEATHER | {name: typed(text, column=wrong)})
    assert_within(np.asarray(mended) * mended.unit, by_function(**WEATHER | {name: right}), 1e-6)


def message(call):
    return hint(call, "(.*)")


@all_entry_points
@pytest.mark.parametrize(
    ("name", "odd"),
    [
        ("pressure", 74300),
        ("pressure", 74.3),
        ("temperature", 285),
        ("temperature", 77),
        ("relative_humidity", 20),
        ("relative_humidity", 1.06),
    ],
)
def test_one_odd_value_suggests_no_unit_but_a_mask(entry_point, name, odd):
    is_missing = np.array([False, True, False])
    good = u.Quantity(WEATHER[name])
    values = np.where(is_missing, odd, good.value) * good.unit
    text = message(lambda: entry_point(**WEATHER | {name: values}))
    assert "stands out" in text
    assert "* u." not in text
    masking = re.search(r"astropy's (Masked.*?\))\.", text)[1]
    result = entry_point(**WEATHER | {name: typed(masking, values=values, is_missing=is_missing)})
    assert_within(result.unmasked[::2], by_function(**WEATHER)[::2], 1e-6)


@pytest.mark.parametrize(
    ("call", "good", "odd", "words"),
    [
        (lambda x: paranal_air(pressure=x * u.hPa), 743, 74300, "pass 74300 * u.Pa"),
        (lambda x: paranal_air(pressure=x * u.hPa), 743, 74.3, "fit as 74.3 * u.kPa"),
        (lambda x: paranal_air(temperature=x * u.K), 285, 12, "pass 12 * u.deg_C"),
        (lambda x: paranal_air(relative_humidity=x), 0.2, 20, "pass 20 * u.percent"),
        (lambda x: paranal_air(obswl=x * u.nm), 550, 0.55, "pass 0.55 * u.um"),
        (lambda x: paranal_air().refraction(alt=x * u.rad), 0.5, 45, "pass 45 * u.deg"),
        (lambda x: paranal_air().refraction(zen=x * u.rad), 0.5, 45, "pass 45 * u.deg"),
        (lambda x: paranal_air().observed_alt_rad(x), 0.5, 45, "pass np.radians"),
    ],
)
def test_a_unit_is_suggested_for_more_than_half_of_the_values(call, good, odd, words):
    half = message(lambda: call(np.array([good, good, odd, odd])))
    assert ("stands out" in half, words in half) == (True, False)
    most = message(lambda: call(np.array([good, np.nan, odd, odd])))  # A gap does not count.
    assert ("stands out" in most, words in most) == (False, True)


def test_a_value_that_stands_out_still_casts_doubt_on_the_unit():
    """The rest may be in the wrong unit too, and only happen to be within the range."""
    assert "not degrees" in message(lambda: paranal_air().observed_alt_rad(np.arange(9.0)))
    assert "Fahrenheit?" in message(lambda: paranal_air(temperature=[41, 44, 67] * u.deg_C))


@pytest.mark.parametrize("entry_point", [by_function, by_frame, by_hook])
def test_an_evening_in_fahrenheit_that_is_mostly_within_the_range(entry_point):
    log = np.array([68, 66, 64, 62, 60, 58, 56, 54])[:, np.newaxis]
    text = message(lambda: entry_point(**WEATHER | {"temperature": log * u.deg_C}))
    assert text.endswith("For Fahrenheit, pass 68 * u.imperial.deg_F. That is 20 deg_C.")
    assert "mask" not in text


@pytest.mark.parametrize(
    ("celsius", "is_fahrenheit"),
    [
        ([70, 45, 45, 12], True),
        ([70, 44.9, 44.9, 12], False),
        ([70, 45, 12, 12], False),
        ([12, 11, 70, 12], False),
        ([46, 48, -999, 50], False),  # a hot desert, and a mark that Fahrenheit would not mend
    ],
)
def test_which_temperatures_count_as_fahrenheit(celsius, is_fahrenheit):
    text = message(lambda: paranal_air(temperature=celsius * u.deg_C))
    assert ("For Fahrenheit" in text, "stands out" in text) == (is_fahrenheit, not is_fahrenheit)


def test_rows_with_no_air_do_not_count_as_fahrenheit():
    log = dict(pressure=[743, 743, 743, 0, 0] * u.hPa, temperature=[70, 12, 12, 50, 50] * u.deg_C)
    assert "stands out" in message(lambda: paranal_air(**log))


def test_the_unit_is_judged_by_all_the_values_that_are_used():
    assert "285 * u.K" in message(lambda: paranal_air(temperature=[-999, 285, 286] * u.deg_C))
    assert "* u." not in message(lambda: paranal_air(temperature=[285, -999, -999] * u.deg_C))
    assert "* u." not in message(lambda: paranal_air(pressure=[74.3, 1013, 1013] * u.hPa))
    in_percent = message(lambda: paranal_air(relative_humidity=[1.1, 50, 60]))
    assert in_percent.endswith("50 * u.percent.")  # and no word of a wet sensor
    no_air = dict(pressure=[0, 0, 743] * u.hPa, temperature=[0, 0, 285] * u.deg_C)
    assert "285 * u.K" in message(lambda: paranal_air(**no_air))
    grid = dict(pressure=[[742], [743], [744]] * u.hPa, temperature=[12, 12, 285] * u.deg_C)
    assert "stands out" in message(lambda: paranal_air(**grid))


@pytest.mark.parametrize("humidity", [[0.4, 0.9, 1.06], [1.1, 1.1, 1], [1.06], np.float32([1.2])])
def test_a_wet_sensor_is_not_taken_for_a_percentage(humidity):
    def radio(**humid):
        cold = dict(pressure=550 * u.hPa, temperature=0 * u.deg_C, obswl=150 * u.GHz)
        return r72.refraction(alt=35 * u.deg, **cold, **humid)

    text = message(lambda: radio(relative_humidity=humidity))
    assert "u.percent" not in text
    saturated = typed(re.search(r"wet sensor.*or with (\d) as a fraction\.", text)[1])
    mended = radio(relative_humidity=np.where(np.greater(humidity, 1.05), saturated, humidity))
    assert_within(mended[-1], radio(dew_point=0 * u.deg_C), 1e-9)  # the same air, but for rounding


FILIPPENKO = dict(alt=45 * u.deg, pressure=600 * u.Torr, temperature=7 * u.deg_C, obswl=500 * u.nm)


def test_a_vapour_pressure_a_little_above_saturation():
    # Filippenko (1982, PASP 94, 715) has 8 Torr. Tables give 10.02 hPa for saturation at 7 C, and
    # air raises that by 0.4 %.
    text = message(lambda: r72.refraction(**FILIPPENKO, vapor_pressure=8 * u.Torr))
    assert float(re.search(r"That is (.*) %", text)[1]) == pytest.approx(106.1, abs=0.15)
    assert "unit" not in text
    saturated = u.Quantity(re.search(r"saturated air, replace that value with (.*)\.", text)[1])
    mended = r72.refraction(**FILIPPENKO, vapor_pressure=saturated)
    assert_within(mended, r72.refraction(**FILIPPENKO, relative_humidity=1), 1e-4)  # four digits


def test_the_advised_vapour_pressure_is_for_the_bad_row():
    # Tables give 10.02 hPa for saturation at 7 C, and air raises that by 0.4 %. At 20 C it is 23.4.
    two_rows = FILIPPENKO | {"temperature": [20, 7] * u.deg_C}
    text = message(lambda: r72.refraction(**two_rows, vapor_pressure=[11, 11] * u.hPa))
    saturated = u.Quantity(re.search(r"saturated air, replace that value with (.*)\.", text)[1])
    assert saturated.to_value(u.hPa) == pytest.approx(10.06, abs=0.015)  # two rounded numbers


@pytest.mark.parametrize("height_m", [None, 2788])
@pytest.mark.parametrize("column", [21.36, pd.Series([21.36]), np.ma.array([21.36], mask=False)])
def test_inches_of_mercury(height_m, column):
    site = height_m and EarthLocation(-105.8 * u.deg, 32.8 * u.deg, height_m * u.m)
    is_masked = isinstance(column, np.ma.MaskedArray)
    as_hpa = MaskedColumn(column, unit=u.hPa) if is_masked else column << u.hPa
    with pytest.warns(r72.RefractionWarning, match="Is it in inches of mercury") as caught:
        paranal_air(pressure=as_hpa, location=site)
    hint = re.search(r"It would fit as (.*?\))\.( |$)", str(caught[0].message))[1]
    mended = eval(hint, dict(u=u, np=np, Masked=Masked, column=column))
    # 1 inHg is 33.8639 hPa. The hint's own number is rounded to 21.4.
    assert np.asarray(mended.to_value(u.hPa)) == pytest.approx(723.3, abs=1.5)
    paranal_air(pressure=mended, location=site)  # Any warning fails the test.


@pytest.mark.parametrize("location", [None, SITE])
@pytest.mark.parametrize(("number", "unit"), [(74.3, "kPa"), (0.743, "bar")])
def test_only_inches_get_the_question_about_inches(location, number, unit):
    with pytest.warns(r72.RefractionWarning, match=rf"It would fit as .* u\.{unit}\.") as caught:
        paranal_air(pressure=number * u.hPa, relative_humidity=0, location=location)
    assert "inches" not in str(caught[0].message)


INCH = u.Unit(25.4 * u.Torr)  # as the manual writes it
each_inch = pytest.mark.parametrize("inch", [INCH, pint.UnitRegistry().inHg], ids=str)


@each_inch
@pytest.mark.parametrize(
    ("inches", "changes", "words"),
    [
        (29.92, {}, r"pressure 29\.9 inHg \(= 1013 hPa\) is far from"),
        (2.9, {"location": None}, r"pressure 2\.9 inHg is too low"),
        (29.92, {"location": None, "model": MEASURED}, r"pressure 29\.9 inHg puts the station"),
    ],
)
def test_inches_are_one_number_and_a_unit_in_a_warning(inch, inches, changes, words):
    with pytest.warns(r72.RefractionWarning, match=words):
        paranal_air(pressure=inches * inch, **changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pressure": 743 * INCH}, "got 743 inHg (= "),
        ({"temperature": 12 * INCH}, "got 12 inHg. "),
        ({"relative_humidity": None, "vapor_pressure": 0.46 * INCH}, "got 0.46 inHg. That is"),
        ({"pressure": 7430 * u.Unit(100 * u.Pa)}, "got 7430 hPa. "),
        ({"pressure": 74300 * u.Unit(10 * u.Pa)}, "got 74300 x 10 Pa (= 7430 hPa)"),
    ],
)
def test_a_scaled_unit_is_not_a_second_number_in_an_error(changes, words):
    with pytest.raises((TypeError, ValueError)) as caught:
        paranal_air(**changes)
    assert words in str(caught.value)
    assert "25.4" not in str(caught.value)


def test_a_dew_point_a_little_above_the_temperature():
    # Tables give 10.73 hPa for saturation at 8 C, which is 107.1 % of that at 7 C.
    text = message(lambda: r72.refraction(**FILIPPENKO, dew_point=[5, 8] * u.deg_C))
    assert "index 1). That is 107.1 %." in text
    assert text.endswith("For saturated air, replace that value with the temperature.")
    mended = r72.refraction(**FILIPPENKO, dew_point=FILIPPENKO["temperature"])
    assert_within(mended, r72.refraction(**FILIPPENKO, relative_humidity=1), 1e-9)  # rounding


@pytest.mark.parametrize(("hpa", "words"), [(12.0, "saturated air"), (12.1, "Check its unit")])
def test_the_advice_of_saturated_air_ends_at_120_percent(hpa, words):
    assert words in message(lambda: r72.refraction(**FILIPPENKO, vapor_pressure=hpa * u.hPa))


def test_a_wet_sensor_in_percent():
    text = message(lambda: paranal_air(relative_humidity=110 * u.percent))
    assert "replace that value with 100 %" in text
    assert "bare" not in text


def test_where_a_humidity_is_still_taken_for_a_percentage():
    text = message(lambda: paranal_air(relative_humidity=1.21))
    assert text.endswith("pass 1.21 * u.percent.")
    text = message(lambda: paranal_air().uncertainty(ALTS, relative_humidity=1.1))
    assert text.endswith("pass 1.1 * u.percent.")


@pytest.mark.parametrize(
    ("wrong", "hpa"),
    [(1013 * u.Pa, 1013), (101.3 * u.hPa, 1013), (1.013 * u.hPa, 1013), (52 * u.hPa, 520)],
)
def test_the_unit_that_fits_with_no_location(wrong, hpa):
    def refraction(pressure):
        return paranal_air(pressure=pressure, location=None, relative_humidity=0).refraction(
            alt=ALTS
        )

    text = hint(lambda: refraction(wrong), r"fit as (.*?u\.\w+)\. A location")
    assert_within(refraction(typed(text)), refraction(hpa * u.hPa), 1e-6)  # rounding


def test_under_the_hook_the_hint_gives_celsius():
    text = hint(lambda: by_hook(**WEATHER | {"temperature": 285.15 * u.deg_C}), r"That is (.*)\.")
    assert_within(
        by_hook(**WEATHER | {"temperature": u.Quantity(text)}), by_function(**WEATHER), 1e-6
    )


def test_the_bare_forms_say_that_they_take_no_unit():
    air, angle, length = paranal_air(), 0.2 * u.rad, 30 * u.km
    alt = hint(lambda: air.observed_alt_rad(angle), r"takes no unit.* or (angle.*)\.")
    metres = hint(
        lambda: air.observed_alt_rad(0.2, distance_m=length), r"no unit.* or (length.*)\."
    )
    result = air.observed_alt_rad(typed(alt, angle=angle), distance_m=typed(metres, length=length))
    assert_within(result * u.rad, air.observed_alt(angle, distance=length), 1e-8)


def test_a_star_by_its_distance():
    air = paranal_air()
    text = hint(lambda: air.observed_alt(ALTS, distance=-1 * u.km), r"or pass (.*)\.")
    assert np.all(air.observed_alt(ALTS, distance=typed(text)) == air.observed_alt(ALTS))


@pytest.mark.parametrize(
    ("wrong", "right"),
    [("humidity", "relative_humidity"), ("wavelength", "obswl"), ("refraction_model", "model")],
)
def test_a_misnamed_keyword(wrong, right):
    for function in r72.Atmosphere, r72.refraction:
        assert hint(partial(function, **{wrong: 1}), r"is (\w+)\.") == right


@all_entry_points
def test_really_dry_air_in_the_radio(entry_point):
    radio = dict(pressure=743 * u.hPa, temperature=12 * u.deg_C, obswl=1 * u.cm)
    text = hint(lambda: entry_point(**radio), r"really dry, pass (.*)\.")
    with no_warning():
        found = entry_point(**radio, relative_humidity=typed(text))
    assert_within(found, by_function(**radio, relative_humidity=0), 1e-5)  # what 1e-9 adds


@all_entry_points
@pytest.mark.parametrize(
    ("name", "mark"),
    [("pressure", -999), ("pressure", 0), ("temperature", -999), ("relative_humidity", -999)],
)
def test_a_mark_for_missing_data(entry_point, name, mark):
    is_missing = np.array([False, True, False])
    good = u.Quantity(WEATHER[name])
    values = np.where(is_missing, mark, good.value) * good.unit
    text = hint(lambda: entry_point(**WEATHER | {name: values}), r"astropy's (Masked.*\))\.")
    with no_warning():
        result = entry_point(**WEATHER | {name: typed(text, values=values, is_missing=is_missing)})
    assert result.mask.tolist() == is_missing.tolist()
    assert_within(result.unmasked[::2], by_function(**WEATHER)[::2], 1e-6)


def test_an_offset_frame_around_astropys_frame_goes_by_way_of_its_origin():
    r72.refraction_model.set("saastamoinen")
    origin = observed_stars(AltAz)[2]
    offsets = SkyCoord(0 * u.deg, 1 * u.deg, frame=origin.skyoffset_frame())
    route = hint(lambda: offsets.icrs, r"offset frame.*from its origin.*as in (.*)\.")
    with no_warning():
        found = typed(route, coord=offsets, origin=origin).icrs
    apparent_alt = paranal_air().apparent_alt(origin.alt + 1 * u.deg)
    assert_same_direction(found, SkyCoord(AltAz(origin.az, apparent_alt, **HERE)).icrs, 1e-4)


def test_a_lapse_rate_in_the_other_convention():
    usual = -6.5 * u.K / u.km
    with pytest.raises(ValueError, match="cools upward, as is usual, drop the minus sign"):
        r72.Model("raytrace", lapse_rate=usual)
    assert r72.Model("raytrace", lapse_rate=-usual) == "raytrace"

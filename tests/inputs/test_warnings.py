"""Suspect weather warns once. Warnings are errors here, so all other calls are quiet."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    AltAz,
    HADec,
)

import astropy_refraction72 as r72

from ..common import ALTS, AZS, HERE, WEATHER, no_warning, paranal_air, station, warns
from ..entry_points import all_entry_points, by_converter, by_frame, by_function, by_hook


@all_entry_points
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"pressure": 1013 * u.hPa},
            "1013 hPa is far from the 734.* 2635 m.*sea-level.*unit.*height",
        ),
        ({"pressure": [743, 557, 557] * u.hPa}, "557 hPa.*2 of 3 values"),
        ({"obswl": 0.25 * u.um}, "obswl.*extrapolated"),
        ({"obswl": 6 * u.um, "pressure": 557 * u.hPa}, "pressure.*obswl"),
    ],
)
def test_suspect_weather_warns_once_at_the_callers_line(entry_point, changes, words):
    with pytest.warns(r72.RefractionWarning, match=words) as caught:
        entry_point(**WEATHER | changes)
    assert [warning.filename for warning in caught] == [entry_point.__code__.co_filename]


def test_each_transform_warns_once_even_with_velocities():
    r72.refraction_model.set("saastamoinen")
    rate, sea_level = 1 * u.deg / u.hour, WEATHER | {"pressure": 1013 * u.hPa}
    moving = AltAz(AZS[0], ALTS[0], pm_az_cosalt=rate, pm_alt=rate, **HERE, **sea_level)
    # Under the hook, AltAz to HADec is two transforms, with ICRS between them.
    for frame, count in (HADec, 2), (r72.ObservedHADec, 1):
        with pytest.warns(r72.RefractionWarning) as caught:
            [moving.transform_to(frame(**HERE, **sea_level)) for _ in range(3)]
        assert [warning.filename for warning in caught] == [__file__] * 3 * count


@pytest.mark.parametrize(
    "weather",
    [
        (1075, 285, 0.5, 0.3, 31.5, -430),  # the Dead Sea in winter
        (645, 198, 0.6, 5, -90, 2835),  # the South Pole in a deep winter low
        (520, 262, 0.1, 350, -23, 5640),  # Cerro Chajnantor
        (950, 280, 1.01, 2e5, 53, 80),  # a storm, in fog
        (2.9, 250, 0, 0.5, -78, 40000),  # a balloon
    ],
)
def test_real_sites_pass_in_silence(weather):
    assert r72.refraction(alt=20 * u.deg, **station(*weather)) > 0  # Warnings are errors here.


@pytest.mark.parametrize("entry_point", [by_function, by_converter, by_frame, by_hook])
def test_the_radio_needs_a_humidity(entry_point):
    dry = {name: value for name, value in WEATHER.items() if name != "relative_humidity"}
    words = "radio.*no humidity"
    with warns(words) if entry_point is by_hook else pytest.raises(TypeError, match=words):
        entry_point(**dry | {"obswl": 21 * u.cm})
    entry_point(**dry)
    entry_point(**dry | {"obswl": 21 * u.cm, "pressure": 0 * u.hPa})
    entry_point(**dry | {"obswl": 21 * u.cm, "relative_humidity": 1e-9})
    chosen = dry | {"obswl": 21 * u.cm, "relative_humidity": [0.5, 0, 0.5]}
    if entry_point is not by_hook:
        entry_point(**chosen)
    else:
        with warns("no humidity"):
            entry_point(**chosen)


def test_dispersion_into_the_radio_needs_a_humidity_too():
    with pytest.raises(TypeError, match="no humidity"):
        paranal_air(relative_humidity=None).dispersion(45 * u.deg, 1.4 * u.GHz)
    paranal_air(relative_humidity=0).dispersion(45 * u.deg, 1.4 * u.GHz)


def test_zeros_and_gaps_alone_are_no_dropout():
    with no_warning():
        by_function(**WEATHER | {"pressure": [0, np.nan, 0] * u.hPa})


def test_a_pressure_in_the_wrong_unit_is_named():
    with warns(r"779 Torr \(= 1039 hPa\) is far from the 734.* hPa.*fit as 779 \* u\.hPa"):
        paranal_air(pressure=779 * u.Torr)
    with pytest.raises(ValueError, match=r"^pressure 0\.743 hPa is too low.*0\.743 \* u\.bar"):
        paranal_air(pressure=0.743 * u.hPa)


@pytest.mark.parametrize(
    ("hpa", "um", "is_suspect"),
    [
        *(
            (1013.25 * ratio, 1, odd)
            for ratio, odd in [(0.879, 1), (0.881, 0), (1.079, 0), (1.081, 1)]
        ),
        *((1013, um, 0) for um in (0.3, 2.5, 2.8, 4.2, 4.35, 5.3, 7.5, 14.1, 16, 24, 100.1)),
        *(
            (1013, um, 1)
            for um in (0.299, 2.51, 2.79, 4.21, 4.34, 5.31, 7.49, 14.2, 15.9, 24.1, 100)
        ),
    ],
)
def test_both_sides_of_each_limit(hpa, um, is_suspect, recwarn):
    r72.Atmosphere(**station(hpa, 288, 0.5, um, 45, 0))
    assert len(recwarn) == is_suspect


@pytest.mark.parametrize("end", [AltAz, HADec, r72.ObservedAltAz, r72.ObservedHADec])
def test_two_suspect_weathers_in_one_transform_are_both_reported(end):
    r72.refraction_model.set("saastamoinen")
    start = AltAz(AZS, ALTS, **HERE, **WEATHER | {"pressure": 1013 * u.hPa})
    with pytest.warns(r72.RefractionWarning) as caught:
        start.transform_to(end(**HERE, **WEATHER | {"pressure": 557 * u.hPa}))
    assert sorted(str(warning.message).split()[1] for warning in caught) == ["1013", "557"]
    assert {warning.filename for warning in caught} == {__file__}


def test_a_converter_that_reads_its_weather_twice_warns_once():
    weather = {"relative_humidity": None, "dew_point": 0 * u.deg_C, "pressure": 1013 * u.hPa}
    with warns("is far from") as caught:
        by_converter(**WEATHER | weather)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("km", "standard_hpa", "quiet", "suspect"),
    [
        (5, 540.2, [0.881, 1.079], [0.879, 1.081]),
        (12, 193.3, [0.847, 1.117], [0.75, 1.333]),
        (28, 15.86, [0.737, 1.113], [0.6, 1.333]),
    ],
)
def test_the_usual_pressures_widen_with_height(km, standard_hpa, quiet, suspect):
    # Aloft, the quiet ratios are the extremes of 388 ascents on 2008-12-08. 1.333 is hPa for Torr.
    r72.Atmosphere(**station(standard_hpa * np.array(quiet), 230, 0, 0.55, 0, 1000 * km))
    for ratio in suspect:
        with warns("is far from"):
            r72.Atmosphere(**station(standard_hpa * ratio, 230, 0, 0.55, 0, 1000 * km))


def test_the_check_for_two_models_does_not_repeat_the_weathers_warning():
    reading = AltAz(0 * u.deg, 60 * u.deg, **HERE, **WEATHER | {"pressure": 1013 * u.hPa})
    with warns("is far from") as caught:
        r72.observed_to_apparent(reading)
    assert len(caught) == 1


def with_no_location(pressure, temperature=15 * u.deg_C):
    return r72.refraction(
        alt=5 * u.deg, pressure=pressure, temperature=temperature, obswl=550 * u.nm
    )


@pytest.mark.parametrize(
    ("pressure", "is_suspect"),
    [
        (299, True),
        (300, False),
        ([10, 299], True),
        ([10, np.nan], True),
        ([10, 200, 1013], False),  # a sweep that reaches the ground
        (0, False),
        (np.nan, False),
    ],
)
def test_warm_air_is_not_so_thin(pressure, is_suspect):
    with warns("too low for a temperature above 0") if is_suspect else no_warning():
        with_no_location(pressure * u.hPa)


def test_thin_air_is_suspect_only_if_it_is_warm_and_has_no_location():
    with warns("too low for a temperature.*wrong unit\\? A location makes a better check"):
        with_no_location(200 * u.hPa, [-50, 0.01] * u.deg_C)  # No other unit would fit.
    with no_warning():
        with_no_location(200 * u.hPa, 0 * u.deg_C)
        with_no_location(200 * u.hPa, 32 * u.imperial.deg_F)
        with_no_location([200, np.nan] * u.hPa, [-50, 15] * u.deg_C)
        r72.Atmosphere(**station(0.8, 275, 0, 0.55, 45, 50_000 - 1))  # the warm stratopause

"""Weather as people record it: the same answer, or a message that names the cause."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import ICRS, ITRS, AltAz, Angle, EarthLocation, HADec, SkyCoord
from astropy.table import Column, MaskedColumn, QTable, Table
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from . import reference_trace
from .common import (
    ALTS,
    AZS,
    HERE,
    MODELS,
    SITE,
    TIME,
    WEATHER,
    assert_within,
    paranal_air,
    stars,
    station,
)

THREE = [40, 3, -4] * u.deg


def by_function(location=SITE, **weather):
    return r72.Atmosphere(location=location, **weather).observed_alt(THREE)


def by_converter(location=SITE, **weather):
    return r72.apparent_to_observed(AltAz(0 * THREE, THREE, location=location), **weather).alt


def by_frame(location=SITE, **weather):
    apparent = SkyCoord(0 * THREE, THREE, frame="altaz", location=location)
    return apparent.transform_to(r72.ObservedAltAz(**weather)).alt


def by_hook(location=SITE, **weather):
    with r72.refraction_model.set("saastamoinen"):
        return (
            AltAz(0 * THREE, THREE, location=location)
            .transform_to(AltAz(location=location, **weather))
            .alt
        )


our_doors = pytest.mark.parametrize("door", [by_function, by_converter, by_frame])
all_doors = pytest.mark.parametrize("door", [by_function, by_converter, by_frame, by_hook])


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


@our_doors
@pytest.mark.parametrize(("name", "value"), SPELLINGS)
def test_other_spellings(door, name, value):
    result = door(**WEATHER | {name: value})
    assert result.dtype == np.float64
    assert_within(result, by_function(**WEATHER), 1e-6)  # float32 arithmetic would lose 1e-4"


def test_other_humidities():
    vapor = reference_trace.vapor_pa(74300, 275.15, 1) * u.Pa  # saturated at 2 °C
    fraction = vapor.value / reference_trace.vapor_pa(74300, 285.15, 1)
    radio = WEATHER | {"obswl": 1 * u.cm, "relative_humidity": None}
    expected = by_function(**radio | {"relative_humidity": fraction})
    assert_within(by_function(vapor_pressure=vapor, **radio), expected, 1e-6)
    assert_within(by_function(dew_point=2 * u.deg_C, **radio), expected, 1e-6)
    with pytest.warns(r72.RefractionWarning, match="no humidity"):
        assert np.all(by_function(**radio) == by_function(**radio | {"relative_humidity": 0}))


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


GEOCENTRE = EarthLocation(0, 0, 0, unit=u.m)
IMPOSSIBLE = [
    ("pressure", -1 * u.hPa, "pressure must be between 0 and 1200 hPa, got -1 hPa"),
    ("pressure", 74300 * u.hPa, r"got 74300 hPa\. For pascals, pass 74300 \* u\.Pa"),
    ("pressure", np.inf * u.hPa, "pressure .* got inf"),
    (
        "pressure",
        [743, 9999, -9999] * u.hPa,
        r"got 9999 hPa \(2 of 3 values, the first at index 1\)",
    ),
    ("temperature", 285 * u.deg_C, r"temperature .* got 285 deg_C.*kelvin, pass 285 \* u\.K"),
    ("temperature", -99.9 * u.deg_C, r"got -99\.9 deg_C.*mask it"),
    ("temperature", -np.inf * u.deg_C, "temperature .* got -inf"),
    (
        "relative_humidity",
        69,
        r"relative_humidity .* got 69\. For a percentage, pass 69 \* u\.percent",
    ),
    ("relative_humidity", -0.01, r"relative_humidity .* got -0\.01"),
    ("relative_humidity", 1.06, r"between 0 and 1\.05, got 1\.06"),
    ("pressure", 1 * u.hPa, "relative_humidity gives a vapour pressure above the total"),
    ("obswl", 0.55 * u.nm, "obswl must be finite and at least 200 nm"),
    ("obswl", np.inf * u.m, "obswl must be finite"),
    ("location", GEOCENTRE, "location's height must be between -1 and 50 km.*centre"),
    ("location", EarthLocation(0 * u.deg, 0 * u.deg, 2635 * u.km), "got 2635 km"),
    ("location", EarthLocation(np.inf, 0, 0, unit=u.m), "location's height .* got inf"),
]


@all_doors
@pytest.mark.parametrize(("name", "value", "words"), IMPOSSIBLE)
def test_impossible_weather(door, name, value, words):
    with pytest.raises(ValueError, match=words):
        door(**WEATHER | {name: value})


@our_doors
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
def test_unreadable_weather(door, name, value, error, words):
    with pytest.raises(error, match=words):
        door(**WEATHER | {name: value})


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"alt": 90.001 * u.deg}, ValueError, r"alt must be between -90 and 90 deg, got 90\.001"),
        ({"alt": 45 * u.rad}, ValueError, r"For degrees, pass 45 \* u\.deg"),
        ({"alt": 45}, TypeError, "alt needs a unit"),
        ({"alt": None}, TypeError, "exactly one of alt and zen, got neither"),
        ({"zen": 1 * u.deg}, TypeError, "exactly one of alt and zen, got alt="),
        ({"alt": None, "zen": -1 * u.deg}, ValueError, "zen must be between 0 and 180"),
        (
            {"dew_point": 0 * u.deg_C},
            TypeError,
            "one measure of humidity, got relative_humidity=0.2 and dew",
        ),
        (
            {"relative_humidity": None, "dew_point": 20 * u.deg_C},
            ValueError,
            "dew_point gives a relative",
        ),
        ({"relative_humidity": None, "vapor_pressure": 800 * u.hPa}, ValueError, "above the total"),
        ({"model": "erfa"}, ValueError, "model must be one of 'saastamoinen', .*, got 'erfa'"),
        ({"location": "paranal"}, TypeError, "location must be an EarthLocation, got 'paranal'"),
        (
            {"pressure": [1, 2] * u.hPa, "obswl": [1, 2, 3] * u.um},
            ValueError,
            r"pressure \(2,\), obswl \(3,\)",
        ),
    ],
)
def test_bad_calls(changes, error, words):
    with pytest.raises(error, match=words):
        r72.refraction(**{"alt": 20 * u.deg, **WEATHER, **changes})


def test_bad_radians():
    for degrees in 45.0, np.array([0.1, 45]), np.inf:
        with pytest.raises(ValueError, match="apparent_alt must be between -pi/2 and pi/2"):
            paranal_air().observed_alt_rad(degrees)
    with pytest.raises(TypeError, match="bare radians"):
        paranal_air().apparent_alt_rad(0.3 * u.rad)


def test_bad_frames():
    with pytest.raises(ValueError, match="refraction_model must be one of"):
        r72.ObservedAltAz(refraction_model="bennett")
    with pytest.raises(ValueError, match=r"alt \(8,\), pressure \(2,\)"):
        r72.ObservedAltAz(az=0 * u.deg, alt=ALTS, pressure=[1, 2] * u.hPa)
    r72.refraction_model.set("raytrace")
    for kind in r72.ObservedAltAz, r72.ObservedHADec, AltAz:
        for missing in HERE:
            with pytest.raises(ValueError, match=f"{missing} is None"):
                stars().transform_to(kind(**HERE | {missing: None}, **WEATHER))


@pytest.mark.filterwarnings("ignore::astropy_refraction72.RefractionWarning")
@pytest.mark.parametrize(
    "limits",
    [
        dict(
            pressure=120 * u.kPa,
            temperature=-95 * u.deg_C,
            relative_humidity=105 * u.percent,
            obswl=200 * u.nm,
            location=None,
        ),
        dict(
            temperature=149 * u.imperial.deg_F,
            location=EarthLocation(0 * u.deg, 33 * u.deg, -1 * u.km),
        ),
    ],
)
def test_the_limits_themselves_pass(limits):
    assert np.all(by_function(**WEATHER | limits) > THREE)


@all_doors
def test_with_no_pressure_nothing_else_is_checked(door):
    junk = dict(
        temperature=-500 * u.deg_C, relative_humidity=69, obswl=0 * u.um, location=GEOCENTRE
    )
    assert np.all(door(pressure=0 * u.hPa, **junk) == THREE)
    rows = dict(pressure=[743, 0, 0] * u.hPa, temperature=[12, 999, np.nan] * u.deg_C)
    with pytest.warns(r72.RefractionWarning, match=r"0 hPa \(2 of 3 .* among real pressures"):
        mixed = door(**WEATHER | rows)
    assert_within(mixed, u.Quantity([by_function(**WEATHER)[0], *THREE[1:]]), 1e-6)


@all_doors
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
def test_suspect_weather_warns_once_at_the_callers_line(door, changes, words):
    with pytest.warns(r72.RefractionWarning, match=words) as caught:
        door(**WEATHER | changes)
    assert [warning.filename for warning in caught] == [__file__]


def test_each_transform_warns_once_even_with_velocities():
    r72.refraction_model.set("saastamoinen")
    rate, sea_level = 1 * u.deg / u.hour, WEATHER | {"pressure": 1013 * u.hPa}
    moving = AltAz(AZS[0], ALTS[0], pm_az_cosalt=rate, pm_alt=rate, **HERE, **sea_level)
    for frame in HADec, r72.ObservedHADec:
        with pytest.warns(r72.RefractionWarning) as caught:
            [moving.transform_to(frame(**HERE, **sea_level)) for _ in range(3)]
        assert [warning.filename for warning in caught] == [__file__] * 3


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


def three_rows(name, middle):
    if name == "location":
        return EarthLocation(*([xyz.value, middle, xyz.value] for xyz in SITE.geocentric), unit=u.m)
    good = u.Quantity(WEATHER[name])
    return [good.value, middle, good.value] * good.unit


@all_doors
@pytest.mark.parametrize("name", [*WEATHER, "location"])
def test_nan_weather_spoils_its_row_only(door, name):
    result = door(**WEATHER | {name: three_rows(name, np.nan)})
    assert np.isnan(result[1])
    assert_within(result[::2], by_function(**WEATHER)[::2], 1e-6)
    assert np.isnan(door(**WEATHER | {name: three_rows(name, np.nan)[1]})).all()


@all_doors
@pytest.mark.parametrize("name", [*WEATHER, "location"])
def test_masked_weather_is_not_checked(door, name):
    result = door(**WEATHER | {name: Masked(three_rows(name, -999), mask=[False, True, False])})
    assert result.mask.tolist() == [False, True, False]
    assert_within(result.unmasked[::2], by_function(**WEATHER)[::2], 1e-6)


@our_doors
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("temperature", MaskedColumn([12, -999, 12], unit="deg_C", mask=[0, 1, 0])),
        ("pressure", np.ma.array([743, -999, 743] * u.hPa, mask=[0, 1, 0])),
        ("pressure", [743 * u.hPa, np.ma.masked, 743 * u.hPa]),
        ("relative_humidity", np.ma.array([0.2, 69, 0.2], mask=[0, 1, 0])),
    ],
)
def test_every_kind_of_mask(door, name, value):
    result = door(**WEATHER | {name: value})
    assert result.mask.tolist() == [False, True, False]
    assert_within(result.unmasked[::2], by_function(**WEATHER)[::2], 1e-6)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("pressure", [743, [743] * 3, 0])
def test_gaps_in_the_altitude(model, pressure):
    air = paranal_air(model=model, pressure=pressure * u.hPa)
    alt = Masked([5, 999, np.nan] * u.deg, mask=[0, 1, 0])
    for result in (
        air.refraction(zen=alt),
        air.observed_alt(alt),
        air.apparent_alt(alt),
        air.rate_factor(alt),
        air.dispersion(alt, 1 * u.um),
        air.uncertainty(alt, pressure=1 * u.hPa),
        air.coefficients(alt)[1],
        air.observed_alt_rad(alt.to_value(u.rad)),
    ):
        assert result.mask.tolist() == [False, True, False]
        assert np.isnan(result.unmasked).tolist() == [False, True, True]
    assert np.isnan(air.observed_alt_rad(np.nan)).all()
    assert air.apparent_alt_rad(np.ma.array([0.1, 9, 0.1], mask=[0, 1, 0])).count() == 2


@pytest.mark.parametrize("kind", [r72.ObservedAltAz, r72.ObservedHADec, AltAz, HADec])
@pytest.mark.parametrize(
    "source", [ICRS(), ITRS(**HERE), HADec(**HERE)], ids=["ICRS", "ITRS", "HADec"]
)
def test_gaps_through_the_frames_and_back(kind, source):
    r72.refraction_model.set("saastamoinen")
    row = np.arange(ALTS.size)
    start = stars().frame.transform_to(source).represent_as("unitspherical")
    lon = np.where(row == 0, np.nan, 1) * start.lon
    gappy = source.realize_frame(type(start)(Masked(lon, mask=row == 1), start.lat))
    temperature = Masked(np.where(row == 2, -999, 12) * u.deg_C, mask=row == 2)
    pressure = np.where(row == 3, np.nan, 743) * u.hPa
    frame = kind(
        obstime=TIME, location=SITE, **WEATHER | dict(temperature=temperature, pressure=pressure)
    )
    seen = gappy.transform_to(frame)
    for result in seen, seen.transform_to(source):
        assert np.flatnonzero(result.mask).tolist() == [1, 2]
        assert np.flatnonzero(np.isnan(result.spherical.lat.unmasked)).tolist()[-1] == 3
        assert np.isnan(result.spherical.lat.unmasked[0])

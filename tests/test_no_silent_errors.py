"""Ordinary jobs that could end in a wrong angle: each is right, or warns.

Warnings are errors in these tests, so every call outside ``warns`` is shown to be quiet.
"""

import inspect
import pickle

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy.coordinates import (
    ICRS,
    AltAz,
    EarthLocation,
    HADec,
    SkyCoord,
    SkyOffsetFrame,
    frame_transform_graph,
)

import astropy_refraction72 as r72
from astropy_refraction72._inputs import units

from .common import (
    ALTS,
    AZS,
    HERE,
    SITE,
    TIME,
    WEATHER,
    WEATHER_ROWS,
    assert_same_direction,
    assert_within,
    paranal_air,
    stars,
    station,
)
from .test_frames import STOCK, each_frame
from .test_inputs import by_converter, by_frame, by_function, by_hook, our_doors

PINT = pint.UnitRegistry()


def warns(words):
    return pytest.warns(r72.RefractionWarning, match=words)


def seen(kind=r72.ObservedAltAz, **changes):
    return stars().transform_to(kind(**HERE | WEATHER | changes))


@each_frame
def test_our_frame_with_no_pressure_warns(ours):
    with warns("given no pressure.*standard_weather"):
        forgotten = stars().transform_to(ours(**HERE, temperature=5 * u.deg_C))
    for start, end in [
        (forgotten, "icrs"),
        (pickle.loads(pickle.dumps(forgotten))[1:], "galactic"),
        (forgotten.frame, AltAz(**HERE)),
        (stars().frame, ours(**HERE)),
        (stars(), ours(**HERE, pressure=None)),
        (stars(**HERE), ours.name),
        (stars().transform_to(AltAz(**HERE)), ours()),
        (SkyCoord(AZS, ALTS, frame="altaz", **HERE), ours()),
        (SkyCoord(AZS, ALTS, frame=ours.name, **HERE), ICRS()),
    ]:
        with warns("given no pressure") as caught:
            start.transform_to(end)
        assert len(caught) == 1


@each_frame
def test_a_pressure_by_keyword_or_inheritance_is_quiet(ours):
    vacuum = stars().transform_to(STOCK[ours](**HERE))
    for start, end in [
        (stars(), ours(**HERE, pressure=0)),
        (stars(pressure=0 * u.hPa), ours(**HERE)),
        (SkyCoord(AZS, ALTS, frame="altaz", pressure=0 * u.hPa, **HERE), ours()),
        (vacuum, ours(pressure=0)),
    ]:
        assert_same_direction(start.transform_to(end).icrs, stars(), 1e-4)
        assert_same_direction(start.transform_to(end), vacuum, 1e-4)
    assert_same_direction(stars(**WEATHER).transform_to(ours(**HERE)), seen(ours), 1e-8)


def test_missing_weather_points_to_the_guess():
    for call in (
        lambda: r72.Atmosphere(obswl=1 * u.um),
        lambda: r72.refraction(alt=5 * u.deg, pressure=1 * u.bar, obswl=1 * u.um),
        lambda: paranal_air(pressure=None),
    ):
        with pytest.raises(TypeError, match="standard_weather"):
            call()


@pytest.mark.parametrize("door", [by_function, by_converter, by_frame, by_hook])
def test_radio_with_no_humidity_warns(door):
    dry = {name: value for name, value in WEATHER.items() if name != "relative_humidity"}
    with warns("radio.*no humidity"):
        door(**dry | {"obswl": 21 * u.cm})
    door(**dry)
    door(**dry | {"obswl": 21 * u.cm, "pressure": 0 * u.hPa})
    door(**dry | {"obswl": 21 * u.cm, "relative_humidity": 1e-9})
    chosen = dry | {"obswl": 21 * u.cm, "relative_humidity": [0.5, 0, 0.5]}
    if door in (by_function, by_converter):
        door(**chosen)
    else:
        with warns("no humidity"):
            door(**chosen)


def test_dispersion_into_the_radio_needs_a_humidity_too():
    with warns("no humidity"):
        paranal_air(relative_humidity=None).dispersion(45 * u.deg, 1.4 * u.GHz)
    paranal_air(relative_humidity=0).dispersion(45 * u.deg, 1.4 * u.GHz)


def test_zeros_and_gaps_alone_are_no_dropout():
    by_function(**WEATHER | {"pressure": [0, np.nan, 0] * u.hPa})


@each_frame
@pytest.mark.parametrize("stock", [AltAz, HADec])
def test_passing_to_astropys_model_in_the_same_weather_warns(ours, stock):
    with warns(rf"'saastamoinen', and 'erfa'.*refraction_model\.set.*{stock.__name__} pressure=0"):
        seen(ours).transform_to(stock(**HERE))
    seen(ours).transform_to(stock(**HERE, pressure=0))
    seen(ours).transform_to(stock(**HERE, temperature=5 * u.deg_C))  # another weather is a choice
    with r72.refraction_model.set("saastamoinen"):
        assert_same_direction(seen(ours).transform_to(stock(**HERE)).icrs, stars(), 1e-4)
    with r72.refraction_model.set(r72.Model("raytrace", lapse_rate=0 * u.K / u.km)), warns("lapse"):
        seen(ours).transform_to(stock(**HERE))


def test_the_models_must_differ_by_an_arcsecond():
    def at(alt_deg):
        return SkyCoord(r72.ObservedAltAz(0 * u.deg, alt_deg * u.deg, **HERE, **WEATHER)).altaz.alt

    assert 0.7 < abs(at(9) - 9 * u.deg).arcsec < 1
    with warns(r"up to 1\.\d arcsec"):
        assert 1 < abs(at(8.5) - 8.5 * u.deg).arcsec < 1.4


def test_a_frame_that_hangs_on_altaz():
    star = seen()[4]
    camera = SkyOffsetFrame(origin=AltAz(star.az, star.alt, **HERE, **WEATHER))
    with warns("Two refraction models"):
        assert abs(star.transform_to(camera).lat) > 10 * u.arcmin
    with r72.refraction_model.set("saastamoinen"):
        assert_within(star.transform_to(camera).lat, 0 * u.deg, 1e-4)


def test_a_named_model_that_a_stock_frame_ignores():
    named = dict(refraction_model="raytrace", **HERE, **WEATHER)
    with warns("'raytrace', and 'erfa'.*ObservedAltAz") as caught:
        _ = stars(**named).altaz
    assert [warning.filename for warning in caught] == [__file__]
    with warns("Two refraction models"):
        _ = SkyCoord(AZS, ALTS, frame="altaz", **named).icrs
    assert stars(**named)[:2].altaz.shape == (2,)  # High up, the two agree.
    assert_same_direction(stars(**named).observedaltaz.galactic.icrs, stars(), 1e-4)
    stars(**named).transform_to(AltAz(pressure=0))
    assert stars(**named | {"relative_humidity": 69}).altaz.size == 8  # astropy's to refuse
    with r72.refraction_model.set("raytrace"):
        assert_same_direction(stars(**named).altaz, seen(refraction_model="raytrace"), 1e-8)


def test_the_converters_follow_the_hook_on_a_stock_frame():
    model = r72.Model("raytrace", lapse_rate=2 * u.K / u.km)
    apparent = SkyCoord(AZS, ALTS, frame="altaz", **HERE)
    with r72.refraction_model.set(model):
        assert_within(r72.observed_to_apparent(seen(AltAz)).alt, ALTS, 1e-4)
        assert_within(r72.observed_to_apparent(seen()).alt, ALTS, 1e-4)  # Ours ignores it.
        named = stars(refraction_model="raytrace")[:2].transform_to(AltAz(**HERE, **WEATHER))
        assert_within(r72.observed_to_apparent(named).alt, ALTS[:2], 1e-7)  # The hook refracted it.
        lifted = r72.apparent_to_observed(apparent, **WEATHER)
        chosen = r72.apparent_to_observed(apparent, model="raytrace", **WEATHER)
    assert_within(lifted.alt, paranal_air(model=model).observed_alt(ALTS), 1e-8)
    assert (lifted.refraction_model, chosen.refraction_model) == (model, "raytrace")


def test_our_converter_does_not_undo_astropys_refraction():
    with warns(r"transform_to\(AltAz\(pressure=0\)\).*model="):
        r72.observed_to_apparent(seen(AltAz))
    assert_within(seen(AltAz)[:3].transform_to(AltAz(pressure=0)).alt, ALTS[:3], 0.01)  # ERFA's own
    r72.observed_to_apparent(seen(AltAz), model="saastamoinen")


def test_a_subclass_with_its_parents_edges():
    class Mount(r72.ObservedAltAz):
        pass

    (edge,) = frame_transform_graph.get_transform(ICRS, r72.ObservedAltAz).transforms
    assert_same_direction(edge(stars().frame, Mount(**HERE, **WEATHER)), seen(), 1e-8)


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


@pytest.mark.parametrize("stock", [AltAz, HADec])
@pytest.mark.parametrize("distance", [10 * u.kpc, None])
@pytest.mark.parametrize("rate", [1 * u.mas / u.yr, 10 * u.arcsec / u.s])
def test_refraction_leaves_the_radial_velocity(stock, distance, rate):
    names = stock().get_representation_component_names("s")
    speeds = dict(zip(names, [0 * rate, rate, 20 * u.km / u.s], strict=True))
    speeds |= {"distance": distance} if distance is not None else {}
    pole = EarthLocation(0 * u.deg, 90 * u.deg, 2635 * u.m)  # Declination is altitude there.
    moving = SkyCoord(stock(30 * u.deg, 3 * u.deg, location=pole, **speeds))
    there = r72.apparent_to_observed(moving, **WEATHER)
    with r72.refraction_model.set("saastamoinen"):
        hooked = moving.transform_to(stock(**WEATHER))
    factor = paranal_air(location=pole).rate_factor(there.data.lat)
    for result, expected in [
        (there, rate * factor),
        (hooked, rate * factor),
        (moving.transform_to(type(there.frame)(**WEATHER)), rate * factor),
        (r72.observed_to_apparent(there), rate),
        (there.transform_to(stock(pressure=0)), rate),
    ]:
        rates = result.data.differentials["s"]
        assert rates.d_distance == 20 * u.km / u.s
        assert u.isclose(rates.d_lat, expected, rtol=1e-6)  # the finite difference
        assert abs(rates.d_lon_coslat) < 1e-6 * rate


def test_a_radial_velocity_alone_survives():
    star = AltAz(0 * u.deg, 3 * u.deg, radial_velocity=20 * u.km / u.s, location=SITE)
    assert r72.apparent_to_observed(star, **WEATHER).radial_velocity == 20 * u.km / u.s


def test_velocities_from_the_sky_need_an_obstime():
    moving = ICRS(1 * u.deg, 2 * u.deg, pm_ra_cosdec=0 * u.deg / u.s, pm_dec=0 * u.deg / u.s)
    with pytest.raises(ValueError, match="obstime is None"):
        moving.transform_to(r72.ObservedAltAz(location=SITE, **WEATHER))


@each_frame
@pytest.mark.parametrize("distance", [None, 1 * u.au])
@pytest.mark.parametrize("weather", [WEATHER_ROWS, WEATHER | {"pressure": [743] * 8 * u.hPa}])
def test_the_rows_of_a_result_share_no_memory(ours, distance, weather):
    star = stars(distance=distance)[1].frame
    vacuum = star.transform_to(STOCK[ours](**HERE))
    for result in (
        star.transform_to(ours(**HERE, **weather)),
        r72.apparent_to_observed(vacuum, **weather),
        r72.observed_to_apparent(vacuum, **weather),
    ):
        for name in result.data.components:
            part = getattr(result.data, name)
            part[0] = 0 * part.unit
            assert np.count_nonzero(part) == 7


def test_an_explicit_zero_celsius_is_weather():
    cold = WEATHER | {"temperature": 0 * u.deg_C}
    expected = paranal_air(**cold).observed_alt(ALTS)
    rest = {name: value for name, value in cold.items() if name != "temperature"}
    for kind in AltAz, r72.ObservedAltAz:
        for carried, keywords in [
            ({"temperature": 0 * u.deg_C}, rest),
            (cold | {"pressure": 0}, {"pressure": 743 * u.hPa}),
        ]:
            coord = SkyCoord(kind(AZS, ALTS, **HERE, **carried))
            assert_within(r72.apparent_to_observed(coord, **keywords).alt, expected, 1e-8)


def test_which_defaults_count_for_a_frame_with_air():
    only_pressure = dict(location=SITE, pressure=743 * u.hPa)
    # Our frame refracted with its defaults, so they are what must be taken out again.
    defaults = paranal_air(temperature=0 * u.deg_C, relative_humidity=0, obswl=1 * u.um)
    undone = r72.observed_to_apparent(r72.ObservedAltAz(AZS, ALTS, **only_pressure))
    assert_within(undone.alt, defaults.apparent_alt(ALTS), 1e-8)
    # A reading in astropy's frame has only what was written there, even if that is the default.
    with pytest.raises(TypeError, match="no temperature or obswl"):
        r72.observed_to_apparent(AltAz(AZS, ALTS, **only_pressure))
    spelled = AltAz(AZS, ALTS, **only_pressure, temperature=0 * u.deg_C, obswl=1 * u.um)
    assert_within(r72.observed_to_apparent(spelled).alt, undone.alt, 1e-8)


@each_frame
def test_another_site_at_the_same_time_is_another_sky(ours):
    there = ours(
        obstime=TIME, location=EarthLocation(-60 * u.deg, -10 * u.deg, 2.6 * u.km), **WEATHER
    )
    assert_same_direction(seen(ours).transform_to(there), stars().transform_to(there), 1e-4)


@each_frame
def test_the_frames_have_source_and_hints(ours):
    assert inspect.getsource(ours).startswith(f"class {ours.__name__}")
    with pytest.raises(TypeError, match="it is refraction_model"):
        ours(model="raytrace")
    with pytest.raises(TypeError, match="only relative_humidity"):
        ours(dew_point=1 * u.deg_C)


def test_a_positional_angle_gets_a_hint():
    for call in paranal_air().refraction, lambda alt: r72.refraction(alt, **WEATHER):
        with pytest.raises(TypeError, match=r"alt=20 \* u\.deg .* zen="):
            call(20 * u.deg)


def test_the_paper_refuses_more_vapour_than_air():
    with pytest.raises(ValueError, match="above the total"):
        r72.paper.refractivity(10 * u.hPa, 280 * u.K, 11 * u.hPa)


@our_doors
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
def test_pandas_xarray_and_pint(door, name, value):
    assert_within(door(**WEATHER | {name: value}), by_function(**WEATHER), 1e-6)


def test_foreign_units_are_never_dropped():
    air = paranal_air()
    assert_within(air.observed_alt(PINT.Quantity(20, "degree")), air.observed_alt(20 * u.deg), 1e-8)
    gappy = PINT.Quantity(np.ma.array([743, -999], mask=[0, 1]), "hPa")
    assert paranal_air(pressure=gappy).refraction(alt=5 * u.deg).mask.tolist() == [False, True]
    for angle in PINT.Quantity(1, "degree"), xr.DataArray([1] * u.deg):
        with pytest.raises(TypeError, match="bare radians"):
            air.observed_alt_rad(angle)
    for odd in PINT.Quantity(0.2, "coulomb"), xr.DataArray(0.2, attrs={"units": "gibberish"}):
        with pytest.raises(TypeError, match="wrong kind of unit"):
            paranal_air(relative_humidity=odd)
    with pytest.raises(TypeError, match=r"column << u\.hPa"):
        paranal_air(pressure=pd.Series([743.0]) * u.hPa)
    with pytest.raises(ValueError, match=r"column << u\.percent"):
        paranal_air(relative_humidity=pd.Series([20.0]) * u.percent)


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

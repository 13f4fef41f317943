"""Continuity, monotony and exact inversion: properties that need no reference."""

import itertools
import pickle

import astropy.units as u
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import astropy_refraction72 as r72

from . import reference_trace
from .common import ALTS, MODELS, WEATHER_ROWS, assert_within, paranal_air, station

ROUND_TRIP_ARCSEC = 1e-6  # the project's promises
BATCH_ARCSEC = 1e-5
SKY = np.unique(np.r_[-90:91:3, -7:1:0.04, 1:11:0.25].round(6)) * u.deg
CLEAR_ERRORS = ("traps or folds rays", "vapour pressure above the total pressure")
suspect_weather_is_meant = pytest.mark.filterwarnings(
    "ignore::astropy_refraction72.RefractionWarning"
)


def assert_sound(model, weather):
    air = r72.Atmosphere(model=model, **station(*weather))
    apparent = air.apparent_alt(SKY)
    assert np.all(np.diff(apparent) > 0)
    assert np.all(air.rate_factor(SKY) > 0)
    assert_within(air.observed_alt(apparent), SKY, ROUND_TRIP_ARCSEC)
    assert_within(air.apparent_alt(air.observed_alt(SKY)), SKY, ROUND_TRIP_ARCSEC)
    # A weather for each row is traced and solved directly, not fitted.
    rows = r72.Atmosphere(model=model, **station(np.full(SKY[::5].size, weather[0]), *weather[1:]))
    assert_within(rows.apparent_alt(SKY[::5]), apparent[::5], BATCH_ARCSEC)
    assert_within(rows.observed_alt(rows.apparent_alt(SKY[::5])), SKY[::5], ROUND_TRIP_ARCSEC)


def refusal(model, weather):
    """None if the result is sound, or else the clear error that was given."""
    try:
        assert_sound(model, weather)
    except ValueError as error:
        (reason,) = (text for text in CLEAR_ERRORS if text in str(error))
        return reason
    return None


@suspect_weather_is_meant
@given(
    model=st.sampled_from(MODELS),
    height_m=st.floats(-430, 5600),
    pressure_ratio=st.floats(0.9, 1.05),
    sea_level_k=st.floats(230, 305),
    humidity=st.floats(0, 1),
    um=st.floats(0.3, 5) | st.floats(300, 1e7),
    lat_deg=st.floats(-90, 90),
)
def test_real_sites_are_sound(model, height_m, pressure_ratio, sea_level_k, humidity, um, lat_deg):
    hpa = pressure_ratio * 1013.25 * (1 - height_m / 44330) ** 5.256
    assert_sound(model, (hpa, sea_level_k - 0.0065 * height_m, humidity, um, lat_deg, height_m))


@suspect_weather_is_meant
@settings(max_examples=250)
@given(
    model=st.sampled_from(MODELS),
    weather=st.tuples(
        st.floats(0, 1200),
        st.floats(178.15, 338.15),
        st.floats(0, 1.05),
        st.floats(0.2, 3) | st.floats(3, 1e9),
        st.floats(-90, 90),
        st.floats(-1000, 12000) | st.floats(12000, 50000),
    ),
)
def test_all_accepted_input_is_sound_or_clearly_refused(model, weather):
    assert refusal(model, weather) in (None, *CLEAR_ERRORS)


@suspect_weather_is_meant
@pytest.mark.parametrize("model", MODELS)
def test_the_corners_are_sound_or_clearly_refused(model):
    corners = itertools.product(
        [5e-324, 1e-150, 1200],
        [178.15, 338.15],
        [0, 1.05],
        [0.2, 1e300],
        [90],
        [-1000, 11000, 50000],
    )
    assert {refusal(model, corner) for corner in corners} == {None, *CLEAR_ERRORS}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "weather",
    [(1013, 288, 0.5, 0.55, 45, 0), (615, 273, 0.2, 0.55, 20, 4200), (1000, 308, 0.9, 2e5, 25, 5)],
)
def test_no_step_and_no_kink(model, weather):
    air = r72.Atmosphere(model=model, **station(*weather))
    edge = reference_trace.edge_deg(*weather)
    for joint in 10, 0, edge, -6:
        step = 1e-5
        observed = (joint + step * np.arange(-1000, 1000)) * u.deg
        slope = np.diff(air.apparent_alt(observed).deg) / step
        # Smooth curvature changes the slope by under 2e-4 a step, even in the Gulf. A step
        # of 2e-5" would double that, as would a kink of 0.1 % of the slope at the edge.
        assert np.abs(np.diff(slope)).max() < 2e-4


@pytest.mark.parametrize("model", MODELS)
def test_exact_zeros(model):
    air = paranal_air(model=model)
    assert not air.refraction(alt=[90, -6, -6.001, -18, -90] * u.deg).value.any()
    assert air.refraction(alt=-5.99 * u.deg) > 0
    assert air.observed_alt(90 * u.deg) == 90 * u.deg
    for pressure in 0, 0 * u.Pa, np.zeros(SKY.size) * u.hPa:
        vacuum = paranal_air(model=model, pressure=pressure)
        assert not vacuum.refraction(alt=SKY).value.any()
        assert np.all(vacuum.observed_alt(SKY) == SKY)
        assert np.all(vacuum.apparent_alt_rad(0.01) == 0.01)


@suspect_weather_is_meant
@pytest.mark.parametrize(
    ("kelvin", "um", "height_m"), [(338, 0.2, 11000), (320, 1e4, 20), (283, 1e4, 5000)]
)
def test_weather_on_the_brink_of_refusal_is_sound(kelvin, um, height_m):
    accepted, refused = 0.0, 1.05
    for _ in range(12):  # refusal() checks whatever it does not refuse.
        humidity = (accepted + refused) / 2
        if refusal("raytrace", (1200, kelvin, humidity, um, 89, height_m)):
            refused = humidity
        else:
            accepted = humidity
    assert 0 < accepted < refused < 1.05


def test_a_trapped_radio_ray_is_refused():
    # Saturated at 50 °C, dN/dh is about -170 per km; a ray follows the Earth at -157.
    sauna = (1000, np.array([300, 323.15]), 1.0)
    with pytest.raises(ValueError, match=r"traps.*temperature 50 deg_C.*index 1.*hot and wet"):
        r72.Atmosphere(**station(*sauna, 2e5, 0, 0))
    light = r72.Atmosphere(**station(*sauna, 0.55, 0, 0))
    with pytest.raises(ValueError, match="traps"):
        light.dispersion(45 * u.deg, 1.4 * u.GHz)


@pytest.mark.parametrize("model", MODELS)
def test_floats_arrays_and_quantities_agree(model):
    air = paranal_air(model=model)
    for bare, dressed in (
        (air.observed_alt_rad, air.observed_alt),
        (air.apparent_alt_rad, air.apparent_alt),
    ):
        floats = [bare(alt) for alt in ALTS.to_value(u.rad).tolist()]
        assert {type(alt) for alt in floats} == {type(bare(0))} == {float}
        assert_within(floats * u.rad, dressed(ALTS), 1e-9)  # rounding
        assert_within(bare(ALTS.to_value(u.rad)) * u.rad, dressed(ALTS), 1e-9)


@pytest.mark.parametrize("model", MODELS)
def test_everything_broadcasts(model):
    hpa, kelvin = np.array([[[1000.0]], [[990]]]), np.array([[270.0], [280], [290]])
    um, lat, height = (
        np.array([[0.4], [2], [3000]]),
        np.linspace(-80, 80, 8),
        np.linspace(0, 500, 8),
    )
    grid = r72.Atmosphere(model=model, **station(hpa, kelvin, 0.3, um, lat, height)).observed_alt(
        ALTS
    )
    assert grid.shape == (2, 3, 8)
    for i, j, k in np.ndindex(grid.shape):
        weather = station(hpa[i, 0, 0], kelvin[j, 0], 0.3, um[j, 0], lat[k], height[k])
        alone = r72.Atmosphere(model=model, **weather).observed_alt(ALTS[k])
        assert_within(grid[i, j, k], alone, BATCH_ARCSEC)


def test_one_weather_in_an_array_keeps_its_shape():
    air = paranal_air(pressure=[[743]] * u.hPa)
    assert air.refraction(alt=20 * u.deg).shape == air.observed_alt_rad(0.3).shape == (1, 1)


def test_rows_do_not_depend_on_their_block():
    rng = np.random.default_rng(1)
    alt, pressure = rng.uniform(-8, 20, 40000) * u.deg, rng.uniform(730, 750, 40000) * u.hPa
    for hpa in pressure[0], pressure:
        whole = paranal_air(pressure=hpa).observed_alt(alt)
        few = paranal_air(pressure=hpa[::997] if hpa.shape else hpa).observed_alt(alt[::997])
        assert_within(whole[::997], few, BATCH_ARCSEC)


def test_atmosphere_is_immutable_and_picklable():
    pressure = WEATHER_ROWS["pressure"].copy()
    air = paranal_air(pressure=pressure, model="raytrace")
    before = air.refraction(alt=ALTS)
    pressure[:] = 0 * u.hPa
    assert np.all(air.refraction(alt=ALTS) == before)
    assert np.all(pickle.loads(pickle.dumps(air)).refraction(alt=ALTS) == before)
    assert "'raytrace'" in repr(air)
    with pytest.raises(AttributeError, match="immutable"):
        air.pressure = pressure
    with pytest.raises(AttributeError, match="immutable"):
        del air._batch

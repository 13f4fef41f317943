"""The three models against the paper, published tables and an independent ray trace."""

import astropy.units as u
import numpy as np
import pytest

import astropy_refraction72 as r72
from astropy_refraction72._core.air import moist, refractivity

from .. import reference_trace
from ..common import MODELS, assert_within, paranal_air, station

ZENS = np.array([10, 45, 70, 75, 80, 85, 88, 90])
# The project's goals for the trace: arcsec up to 85°, then 0.06 % of the refraction.
TRACE_ATOL = np.array([0.005, 0.005, 0.005, 0.02, 0.02, 0.15, 0, 0])
TRACE_RTOL = np.array([0, 0, 0, 0, 0, 0, 0.0006, 0.0006])
# An independent computation at ZENS: Ciddor or Rüeger refractivity on 40,001 levels to
# 100 km; hydrostatic moist air; gravity falling with height; 6.5 K/km to 11 km, isothermal
# above; vapour pressure as T**18.36. Keys: hPa, K, humidity, µm, latitude, height in m.
TRACED = {
    (1013.25, 283.15, 0, 0.574, 45, 0):
        [10.2540, 58.0885, 158.4185, 213.6876, 318.6251, 590.5188, 1090.5983, 2037.8632],
    (1008, 303, 0.8, 1, 5, 10):
        [9.3748, 53.1016, 144.7084, 195.0583, 290.3249, 534.4292, 970.9449, 1752.2463],
    (1008, 303, 0.8, 10000, 5, 10):
        [14.3896, 81.5392, 222.7875, 301.0439, 451.0349, 853.8247, 1695.8626, 4204.5065],
    (1030, 248, 0.7, 0.35, 65, 100):
        [12.2828, 69.5944, 190.0290, 256.6147, 383.7540, 719.2961, 1366.1469, 2705.7450],
    (743, 285, 0.15, 1, -24.6, 2635):
        [7.3792, 41.8005, 113.9594, 153.6701, 228.9534, 423.0819, 775.5043, 1422.3590],
    (555, 266, 0.1, 10000, -23, 5060):
        [5.9569, 33.7461, 92.0457, 124.1763, 185.2297, 343.8822, 637.6300, 1195.3535],
}  # fmt: skip
OTHER_WEATHER = {
    "South Pole winter": (680, 205, 0.5, 0.55, -90, 2835),
    "Siberia, ultraviolet": (1050, 223, 0.7, 0.32, 63, 100),
    "Dead Sea": (1065, 318, 0.3, 0.5, 31, -430),
    "Gulf summer, radio": (1000, 308, 0.9, 2e5, 25, 5),
    "Mauna Kea": (615, 273, 0.2, 0.55, 19.8, 4200),
    "summit, submillimetre": (518, 260, 0.1, 800, -23, 5640),
    "aircraft": (190, 217, 0.1, 1.6, 40, 12500),
    "balloon": (5.7, 237, 0, 0.5, 30, 35000),
}


def assert_meets_trace_goals(weather, truth):
    ours = r72.refraction(zen=ZENS * u.deg, model="raytrace", **station(*weather)).arcsec
    np.testing.assert_array_less(np.abs(ours - truth), TRACE_ATOL + TRACE_RTOL * truth)


def paper_weather(lat_deg, height_m, hpa, kelvin=280.0):
    return station(hpa, kelvin, None, 0.574, lat_deg, height_m) | {"vapor_pressure": 8 * u.hPa}


def equation_30a(zen, first, second, hpa, kelvin=280.0):
    q, tan = (hpa - 0.156 * 8) / kelvin, np.tan(zen).value
    bracket = 1 + 0.0000394 * tan**2 * q
    return (first * tan * bracket * q - second * (tan**3 + tan) * hpa / 1000) * u.arcsec


@pytest.mark.parametrize(
    ("height_m", "hpa", "table_iii"),
    [(0, 1000, [0, 0.04, 0.48, 1.14]), (3000, 700, [0, 0.03, 0.33, 0.79])],
)
def test_standard_model_is_equation_30a_by_hand(height_m, hpa, table_iii):
    zen = [45, 70, 78, 80] * u.deg
    ours = r72.refraction(
        zen=zen, model="saastamoinen-standard", **paper_weather(10, height_m, hpa)
    )
    by_hand = equation_30a(zen, 16.271, 0.0749, hpa)
    assert_within(ours, by_hand + table_iii * u.arcsec, 0.006)  # Table III has two decimals.
    # With delta unrounded, only eq. 38's 1 + 2e-7 at 0.574 µm is left.
    assert_within(ours, by_hand + r72.paper.delta(zen, height_m * u.m), 1e-4)


@pytest.mark.parametrize(
    ("lat_deg", "height_km", "hpa"), [(0, 0, 1013), (90, 0, 1013), (-25, 4, 620)]
)
def test_default_model_is_the_local_modification_by_hand(lat_deg, height_km, hpa):
    zen, t1 = [20, 60, 80] * u.deg, 280.0
    z = reference_trace._compressibility
    first = 16.2707 * z(101325, 288.15, 0) / z(100 * hpa, t1, 0) * (1 + 0.00001315 * hpa / t1)
    second = 0.07485 * (1 + 0.0060 * np.cos(np.radians(2 * lat_deg)) + 0.00012 * height_km)
    t0, t = t1 - 6.5 * (11 - height_km), np.tan(zen).value
    p0 = hpa * (t0 / t1) ** 5.26
    delta = (
        0.000288e-6 * (3 * t**5 + 5 * t**3) * (hpa * t1 + 0.190 * p0 * t0)
        - 0.013e-6 * t**5 * hpa**2 / t1
        - 0.014e-12 * t**7 * (hpa * t1**2 + 0.64 * p0 * t0**2)
        + 0.0003e-15 * t**9 * (hpa * t1**3 + 2 * p0 * t0**3)
    )
    ours = r72.refraction(zen=zen, **paper_weather(lat_deg, 1000 * height_km, hpa))
    # Eq. 38 is 1 + 2e-7 at 0.574 µm. The height term, 0.004" at 80°, is well resolved.
    assert_within(ours, equation_30a(zen, first, second, hpa) + delta * u.arcsec, 1e-4)


@pytest.mark.parametrize("model", MODELS[:2])
def test_published_saastamoinen_values(model):
    # The notes of ERFA's refco, after Hohenkerk and Sinclair (1985). They stop at tan**5,
    # which leaves out 0.05" at 80°, and print two decimals.
    zen = [10, 20, 30, 40, 45, 50, 55, 60, 65, 70, 72, 74, 76, 78, 80] * u.deg
    published = [10.27, 21.19, 33.60, 48.81, 58.16, 69.27, 82.95, 100.50, 124.20, 158.61]
    published += [177.31, 200.32, 229.42, 267.41, 319.10]
    ours = r72.refraction(zen=zen, model=model, **station(1005, 280.15, 0.8, 0.574, 50, 0))
    assert_within(ours, published * u.arcsec, 0.06)


@pytest.mark.parametrize(
    ("celsius", "humidity", "hpa", "um", "index"),
    [
        (20, 0, 1013.25, 0.633, 1.000271800),
        (20, 0, 600, 0.633, 1.000160924),
        (-40, 0, 1200, 0.3, 1.000427233),
        (50, 1, 1200, 0.633, 1.000287924),
        (40, 1, 1100, 1.7, 1.000270247),
        (40, 1, 1100, 0.3, 1.000289000),
    ],
)
def test_ciddor_refractivity(celsius, humidity, hpa, um, index):
    # NIST Engineering Metrology Toolbox, documentation Table 1; printed to 1e-9.
    kelvin = celsius + 273.15
    vapor = humidity * moist.saturation_hpa(hpa, kelvin)
    weather = moist.Weather(hpa, kelvin, vapor, um, 0.0, 0.0)
    assert 1 + refractivity.refractivity_of(weather) == pytest.approx(index, rel=0, abs=2e-9)


@pytest.mark.parametrize("weather", TRACED)
def test_trace_matches_the_independent_computation(weather):
    truth = np.array(TRACED[weather])
    assert_meets_trace_goals(weather, truth)
    # The tests' own trace must be several times closer, to serve as the truth below.
    error = np.abs(reference_trace.refraction_arcsec(ZENS, *weather) - truth)
    np.testing.assert_array_less(error, (TRACE_ATOL + TRACE_RTOL * truth) / 4)


@pytest.mark.parametrize("name", OTHER_WEATHER)
def test_trace_in_other_weather(name):
    weather = OTHER_WEATHER[name]
    assert_meets_trace_goals(weather, reference_trace.refraction_arcsec(ZENS, *weather))


@pytest.mark.parametrize("name", ["Mauna Kea", "summit, submillimetre", "aircraft", "balloon"])
def test_trace_runs_down_to_the_edge(name):
    weather = OTHER_WEATHER[name]
    alt = reference_trace.edge_deg(*weather) * np.array([0.05, 0.5, 0.99])
    ours = r72.refraction(alt=alt * u.deg, model="raytrace", **station(*weather)).arcsec
    truth = reference_trace.refraction_arcsec(90 - alt, *weather)
    np.testing.assert_allclose(ours, truth, rtol=0.001)  # the goal at the sea horizon


@pytest.mark.parametrize(("lapse", "tropopause_km"), [(0, 11), (5, 16), (9.8, 8), (6.5, 2)])
@pytest.mark.parametrize(
    "weather", [(1008, 303, 0.8, 0.574, 5, 10), (743, 285, 0.5, 1e4, -25, 2635)]
)
def test_another_lapse_rate_and_tropopause(weather, lapse, tropopause_km):
    model = r72.Model(
        "raytrace", lapse_rate=lapse * u.K / u.km, tropopause_height=tropopause_km * u.km
    )
    zen = np.array([45, 80, 85, 90, 90 + 1.1 * (weather[-1] > 1000)])
    ours = r72.refraction(zen=zen * u.deg, model=model, **station(*weather)).arcsec
    truth = reference_trace.refraction_arcsec(
        zen, *weather, lapse=lapse, tropopause_km=tropopause_km
    )
    # The vapour's weight is in closed form only at 6.5 K/km. The options move these by 1-10 %.
    np.testing.assert_array_less(np.abs(ours / truth - 1), [2e-5, 1e-4, 3e-4, 1e-3, 1e-3])


@pytest.mark.parametrize(
    ("weather", "zen"),
    [
        ((555, 283.15, 0.8, 1303, -23, 5050), [45, 90, 91]),
        ((1013, 323.15, 1, 2e5, 0, 0), [45, 85, 89]),
        ((1013, 317.15, 1, 2e5, 0, 0), [89.9, 90]),  # A level ray curves 0.8 as fast as the Earth.
    ],
)
def test_rays_clear_of_a_duct_are_right(weather, zen):
    ours = r72.refraction(zen=zen * u.deg, **station(*weather)).arcsec
    truth = reference_trace.refraction_arcsec(zen, *weather)
    np.testing.assert_allclose(ours, truth, rtol=0.001)  # the goal at the sea horizon


def test_the_troposphere_ends_where_it_has_cooled_to_100_k():
    weather, steep = OTHER_WEATHER["South Pole winter"], 10 * u.K / u.km
    model = r72.Model("raytrace", lapse_rate=steep, tropopause_height=20 * u.km)
    ours = r72.refraction(zen=[85, 88] * u.deg, model=model, **station(*weather)).arcsec
    truth = reference_trace.refraction_arcsec([85, 88], *weather, lapse=10, tropopause_km=13.335)
    np.testing.assert_allclose(ours, truth, rtol=2e-4)  # The compressibility is the station's.


@pytest.mark.parametrize(("um", "is_radio"), [(31, False), (100, False), (100.1, True)])
@pytest.mark.filterwarnings("ignore:obswl .* extrapolated")
def test_the_radio_begins_where_erfas_does(um, is_radio):
    # In humid heat, the radio refraction at 45° is 82" and the optical 54" (TRACED).
    arcsec = r72.refraction(alt=45 * u.deg, **station(1008, 303, 0.8, um, 5, 10)).arcsec
    assert (arcsec > 81) if is_radio else (arcsec < 54)


@pytest.mark.parametrize("model", MODELS[:2])
def test_past_80_degrees_is_the_scaled_trace(model):
    zen = [80, 80.001, 85, 90, 91] * u.deg
    ratio = paranal_air(model=model).refraction(zen=zen) / paranal_air(model="raytrace").refraction(
        zen=zen
    )
    assert ratio[0] != 1
    np.testing.assert_allclose(ratio, ratio[0], rtol=1e-9)  # the fits' precision


@pytest.mark.parametrize("model", MODELS[:2])
def test_radio_is_always_traced(model):
    alt, obswl = [60, 5] * u.deg, [[0.101], [210]] * u.mm
    traced = paranal_air(model="raytrace", obswl=obswl).refraction(alt=alt)
    assert_within(paranal_air(model=model, obswl=obswl).refraction(alt=alt), traced, 1e-9)


@pytest.mark.parametrize(
    ("hpa", "height_m"), [(1013.25, 0), (701.08, 3000), (226.32, 11000), (8.68, 32000)]
)
def test_without_a_location_the_height_is_the_standard_one(hpa, height_m):
    # U.S. Standard Atmosphere (1976), good to a metre here. At -1° a metre is 0.01" or less.
    weather = station(hpa, 250, 0.1, 0.55, 45, height_m)
    located = r72.refraction(alt=[20, 1] * u.deg, **weather)
    assert_within(
        r72.refraction(alt=[20, 1] * u.deg, **weather | {"location": None}), located, 0.01
    )

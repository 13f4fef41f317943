"""Rates, controller constants, dispersion and the error budget."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import AltAz
from astropy.tests.helper import assert_quantity_allclose

import astropy_refraction72 as r72

from .. import reference_trace
from ..common import (
    ALTS,
    HERE,
    MODELS,
    WEATHER,
    WEATHER_ROWS,
    assert_within,
    paranal_air,
    stars,
    station,
    warns,
)

each_model = pytest.mark.parametrize("model", MODELS)
ORDINARY = [
    (1013, 288, 0.5, 0.55, 45, 0),
    (743, 285, 0.2, 0.4, -25, 2635),
    (1005, 280, 0.8, 2, 50, 0),
]


@each_model
@pytest.mark.parametrize("weather", [WEATHER, WEATHER_ROWS, {"obswl": 1 * u.cm}])
def test_rate_factor_is_a_central_difference(model, weather):
    air, step = paranal_air(model=model, **weather), 1 * u.arcsec
    difference = (air.observed_alt(ALTS + step) - air.observed_alt(ALTS - step)) / (2 * step)
    # The project's goal.
    assert_quantity_allclose(air.rate_factor(air.observed_alt(ALTS)), difference, rtol=0, atol=1e-6)


def test_rate_factor_at_the_zenith_is_one_over_n():
    # Snell's law for flat air, with NIST's index; the Earth's curve adds 0.13 % of n - 1.
    air = r72.Atmosphere(model="raytrace", **station(1013.25, 293.15, 0, 0.633, 45, 0))
    assert_quantity_allclose(air.rate_factor(90 * u.deg), 1 / 1.000271800, rtol=0, atol=4e-7)


@each_model
def test_tracking_rates_agree_with_the_frames(model):
    still = np.zeros(ALTS.size) * u.mas / u.yr
    moving = stars(pm_ra_cosdec=still, pm_dec=still)
    vacuum = moving.transform_to(AltAz(**HERE))
    seen = moving.transform_to(r72.ObservedAltAz(refraction_model=model, **HERE, **WEATHER))
    tracking = vacuum.pm_alt * paranal_air(model=model).rate_factor(seen.alt)
    assert_within(seen.pm_alt * u.s, tracking * u.s, 1.5e-5)  # 1e-6 of the sidereal rate


def two_term_error(air, max_zen):
    a, b = air.coefficients(max_zen)
    zen = np.linspace(0, 1, 3000) * max_zen
    return (air.refraction(zen=zen) - a * np.tan(zen) - b * np.tan(zen) ** 3).arcsec


@each_model
@pytest.mark.parametrize("weather", ORDINARY)
def test_coefficients_meet_the_goal(model, weather):
    air = r72.Atmosphere(model=model, **station(*weather))
    assert np.abs(two_term_error(air, 75 * u.deg)).max() < 0.01


@each_model
@pytest.mark.parametrize("max_zen", [30, 75, 85, 89] * u.deg)
def test_coefficients_are_minimax(model, max_zen):
    # By Chebyshev's theorem the best two-term fit reaches its worst error three times, with
    # alternating signs. The fit sees 100 points, which find a peak to 1 %.
    error = two_term_error(paranal_air(model=model), max_zen)
    trough = np.argmin(error)
    peaks = [error[:trough].max(), -error[trough], error[-1]]
    np.testing.assert_allclose(peaks, np.abs(error).max(), rtol=0.01)


@each_model
def test_erfa_takes_the_coefficients(model):
    air = paranal_air(model=model)
    a, b = air.coefficients()
    at_pole = erfa.apio(0, 0, 0, np.pi / 2, 0, 0, 0, a.radian, b.radian)  # Dec is altitude.
    apparent = np.linspace(15, 89, 75) * u.deg
    _, zen, *_ = erfa.atioq(0, apparent.to_value(u.rad), at_pole)
    # 0.01" for the fit, and 0.003" for ERFA's single Newton step.
    assert_within(90 * u.deg - zen * u.rad, air.observed_alt(apparent), 0.013)


def test_coefficients_broadcast():
    a, b = paranal_air(**WEATHER_ROWS).coefficients([[60], [75]] * u.deg)
    last = {name: WEATHER_ROWS[name][-1] for name in ("pressure", "temperature")}
    assert a.shape == b.shape == (2, 8)
    assert_within(
        u.Quantity([a[0, -1], b[0, -1]]),
        u.Quantity(paranal_air(**last).coefficients(60 * u.deg)),
        1e-9,
    )
    with pytest.raises(ValueError, match="max_zen must be between"):
        paranal_air().coefficients(90 * u.deg)


@each_model
def test_dispersion_against_the_reference_trace(model):
    zen = np.array([30.0, 60, 75])

    def lift(um):  # at the apparent zen, by fixed-point iteration
        arcsec = 0
        for _ in range(3):
            arcsec = reference_trace.refraction_arcsec(
                zen - arcsec / 3600, 743, 285, 0, um, -25, 2635
            )
        return arcsec * u.arcsec

    air = r72.Atmosphere(model=model, **station(743, 285, 0, 0.55, -25, 2635))
    shift = air.dispersion((90 - zen) * u.deg, [[400], [900]] * u.nm)
    # At 75° the trace is good to 0.001". The paper adds 0.013", as eq. 38 parts from Ciddor by
    # 8e-5 at 400 nm, and 0.004", as eq. 37 scales the term in (n - 1)² only once.
    slack = 0.001 if model == "raytrace" else 0.018
    assert_within(shift, u.Quantity([lift(0.4), lift(0.9)]) - lift(0.55), slack)
    assert air.dispersion(5 * u.deg, 0.55 * u.um) == 0


SIGMAS = dict(pressure=1 * u.hPa, temperature=0.5 * u.K, relative_humidity=0.03, obswl=5 * u.nm)


@each_model
@pytest.mark.parametrize(
    "weather",
    [
        {"temperature": 285 * u.K},
        {"temperature": 285 * u.K, "obswl": 1 * u.cm, "relative_humidity": 0.5},
        {
            "temperature": 285 * u.K,
            "obswl": 1 * u.cm,
            "relative_humidity": None,
            "dew_point": 275 * u.K,
        },
    ],
    ids=["optical", "radio", "dew point"],
)
def test_uncertainty_against_a_monte_carlo(model, weather):
    rng, alt, weather = np.random.default_rng(72), [[45], [12], [2]] * u.deg, WEATHER | weather
    sigmas = {name: sigma for name, sigma in SIGMAS.items() if weather[name] is not None}
    noise = {name: rng.standard_normal(5000) * sigma for name, sigma in sigmas.items()}
    for names in [*([name] for name in sigmas), list(sigmas)]:
        noisy = weather | {name: weather[name] + noise[name] for name in names}
        scatter = paranal_air(model=model, **noisy).refraction(alt=alt).std(axis=1, keepdims=True)
        predicted = paranal_air(model=model, **weather).uncertainty(
            alt, **{n: sigmas[n] for n in names}
        )
        # The scatter of 5000 draws is known to 1 %: allow four sigma.
        assert_quantity_allclose(predicted, scatter, rtol=0.04, atol=1e-9 * u.arcsec)


def test_the_tilt_adds_in_quadrature():
    air, gradient = paranal_air(), 0.015 * u.K / u.km
    assert_within(
        air.uncertainty(10 * u.deg, temperature_gradient=gradient), 0.36 * u.arcsec, 0.005
    )  # the paper
    tilt, sensor = (
        r72.paper.tilt_error(70 * u.deg, gradient),
        air.uncertainty(20 * u.deg, pressure=0.3 * u.hPa),
    )
    both = air.uncertainty(20 * u.deg, pressure=0.3 * u.hPa, temperature_gradient=gradient)
    assert_quantity_allclose(both, np.hypot(tilt, sensor))
    low = air.uncertainty([10, 9.9999, 0, -6] * u.deg, temperature_gradient=gradient).arcsec
    assert low[1] == pytest.approx(low[0], rel=1e-4)
    assert low[1] < low[2] < 60
    assert low[3] == 0


@pytest.mark.parametrize(
    ("name", "spelling"),
    [
        ("temperature", 0.5 * u.deg_C),
        ("temperature", 0.9 * u.imperial.deg_F),
        ("temperature", 500 * u.mK),
        ("relative_humidity", 3 * u.percent),
        ("obswl", 5 / 550 * (550 * u.nm).to(u.THz, u.spectral())),
    ],
)
def test_errors_in_other_units(name, spelling):
    air = paranal_air()
    assert_quantity_allclose(
        air.uncertainty(ALTS, **{name: spelling}), air.uncertainty(ALTS, **{name: SIGMAS[name]})
    )


def test_uncertainty_at_its_limits():
    assert paranal_air().uncertainty(20 * u.deg) == 0
    assert paranal_air(pressure=0, temperature=0 * u.K).uncertainty(5 * u.deg, **SIGMAS) == 0
    assert paranal_air().uncertainty(ALTS, pressure=[[1], [2]] * u.hPa).shape == (2, 8)
    with pytest.raises(ValueError, match="temperature must be finite and not negative"):
        paranal_air().uncertainty(20 * u.deg, temperature=-1 * u.K)
    with pytest.raises(ValueError, match=r"pass 5 \* u.percent"):
        paranal_air().uncertainty(20 * u.deg, relative_humidity=5)


def test_an_error_in_the_wavelength_does_not_cross_to_the_radio():
    alt, sigma = 20 * u.deg, 0.1 * u.um
    with warns("refractivity"):
        edge, below = (paranal_air(obswl=um * u.um) for um in (100, 99.9))
    change = abs(edge.refraction(alt=alt) - below.refraction(alt=alt))
    # The slope goes as the wavelength to the power -3, so it changes by 0.3 % over this step.
    assert_quantity_allclose(edge.uncertainty(alt, obswl=sigma), change, rtol=0.02)
    radio = paranal_air(obswl=np.nextafter(100, 101) * u.um)
    assert radio.uncertainty(alt, obswl=sigma) == 0

"""Transforms that a program registers itself, such as a pointing model.

Truth is the model's offset on the known apparent places, and then `Atmosphere`.
"""

import functools

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    CIRS,
    GCRS,
    ICRS,
    ITRS,
    AltAz,
    CompositeTransform,
    DynamicMatrixTransform,
    FunctionTransform,
    FunctionTransformWithFiniteDifference,
    Galactic,
    HADec,
    StaticMatrixTransform,
    Supergalactic,
    UnitSphericalRepresentation,
)
from astropy.coordinates import frame_transform_graph as graph
from astropy.coordinates.builtin_frames.icrs_observed_transforms import icrs_to_observed

import astropy_refraction72 as r72
from astropy_refraction72._coordinates import route

from ..common import (
    ALTS,
    AZS,
    HERE,
    ROUTE_ARCSEC,
    SITE,
    WEATHER,
    assert_same_direction,
    assert_within,
    no_warning,
    observed_stars,
    paranal_air,
    stars,
    warns,
)

OFFSET = 100 * u.arcsec
each_kind = pytest.mark.parametrize(
    "kind", [FunctionTransformWithFiniteDifference, FunctionTransform]
)


def raised(coord):
    data = coord.represent_as("unitspherical")
    return coord.realize_frame(UnitSphericalRepresentation(data.lon, data.lat + OFFSET))


def pointing_model(coord, frame):
    return raised(icrs_to_observed(coord, frame))


def assert_offset_and_then_refracted():
    assert_within(
        observed_stars(AltAz).alt, paranal_air().observed_alt(ALTS + OFFSET), ROUTE_ARCSEC
    )


@each_kind
@pytest.mark.parametrize("borrows_name", [False, True])
def test_a_pointing_model_is_called_with_no_air_and_then_refracted(register, kind, borrows_name):
    astropys = graph.get_transform(ICRS, AltAz)
    pressures = []

    def model(coord, frame):
        pressures.append(frame.pressure)
        return raised(astropys(coord, frame))

    if borrows_name:
        model = functools.wraps(icrs_to_observed)(model)
    by_erfa = observed_stars(AltAz)
    transform = register(kind, model, ICRS, AltAz)
    r72.refraction_model.set("saastamoinen")
    r72.refraction_model.set("saastamoinen")
    assert type(transform) is kind
    assert_offset_and_then_refracted()
    assert pressures == [0]
    assert_within(observed_stars().alt, paranal_air().observed_alt(ALTS), ROUTE_ARCSEC)
    r72.refraction_model.set("erfa")
    assert_within(observed_stars(AltAz).alt, by_erfa.alt + OFFSET, ROUTE_ARCSEC)


@each_kind
def test_the_way_back_is_called_after_the_refraction_is_removed(register, kind):
    expected = AltAz(AZS, ALTS + OFFSET, **HERE).transform_to(ICRS())
    astropys = graph.get_transform(AltAz, ICRS)
    reading = AltAz(AZS, paranal_air().observed_alt(ALTS), **HERE, **WEATHER)
    register(kind, lambda coord, frame: astropys(raised(coord), frame), AltAz, ICRS)
    r72.refraction_model.set("saastamoinen")
    assert_same_direction(reading.transform_to(ICRS()), expected, ROUTE_ARCSEC)


@each_kind
@pytest.mark.parametrize("end", [AltAz, HADec])
def test_a_function_between_horizon_frames_at_one_place_is_not_skipped(register, kind, end):
    expected = AltAz(AZS, ALTS + OFFSET, **HERE).transform_to(end(**HERE))
    astropys = graph.get_transform(AltAz, end)
    reading = AltAz(AZS, paranal_air().observed_alt(ALTS), **HERE, **WEATHER)
    register(kind, lambda coord, frame: astropys(raised(coord), frame), AltAz, end)
    r72.refraction_model.set("saastamoinen")
    assert_same_direction(reading.transform_to(end(**HERE)), expected, ROUTE_ARCSEC)


def test_a_function_that_adds_its_own_weather_gets_a_warning(register):
    def with_weather(coord, frame):
        return icrs_to_observed(coord, frame.replicate_without_data(**WEATHER))

    register(FunctionTransform, with_weather, ICRS, AltAz)
    r72.refraction_model.set("saastamoinen")
    with warns("refracted twice.*add none in your transform"):
        observed_stars(AltAz)
    with no_warning():  # Then the hook adds nothing.
        observed_stars(AltAz, pressure=0)


def test_a_chain_of_transforms_is_not_skipped(register):
    steps = [FunctionTransform(pointing_model, ICRS, AltAz)]
    register(CompositeTransform, steps, ICRS, AltAz)
    r72.refraction_model.set("saastamoinen")
    assert_offset_and_then_refracted()


@each_kind
def test_a_class_of_the_users_keeps_its_own_call(register, kind):
    class Pointing(kind):
        def __call__(self, coord, frame):
            assert self.func is icrs_to_observed
            return raised(icrs_to_observed(coord, frame))

    by_erfa = observed_stars(AltAz)
    register(Pointing, icrs_to_observed, ICRS, AltAz)
    r72.refraction_model.set("saastamoinen")
    assert_offset_and_then_refracted()
    r72.refraction_model.set("erfa")
    assert_within(observed_stars(AltAz).alt, by_erfa.alt + OFFSET, ROUTE_ARCSEC)


def test_a_route_that_the_program_holds_is_hooked_too(register):
    register(FunctionTransformWithFiniteDifference, pointing_model, ICRS, AltAz)
    held_route = graph.get_transform(ICRS, AltAz)
    r72.refraction_model.set("saastamoinen")
    assert_offset_and_then_refracted()
    seen = held_route(stars().frame, AltAz(**HERE, **WEATHER))
    assert_same_direction(seen, observed_stars(AltAz), ROUTE_ARCSEC)


@each_kind
def test_a_turn_at_one_place_keeps_the_radial_velocity_and_needs_no_time(register, kind):
    rates = dict(pm_az_cosalt=5 * u.mas / u.yr, pm_alt=3 * u.mas / u.yr)
    rates["radial_velocity"] = 20 * u.km / u.s
    star = AltAz(30 * u.deg, 20 * u.deg, 1 * u.kpc, **rates, location=SITE, **WEATHER)
    register(kind, lambda coord, frame: frame.realize_frame(coord.data), AltAz, HADec)
    r72.refraction_model.set("saastamoinen")
    turned = star.transform_to(HADec(location=SITE))
    assert turned.radial_velocity == 20 * u.km / u.s
    expected = 3 / paranal_air().rate_factor(20 * u.deg).value
    assert turned.pm_dec.to_value(u.mas / u.yr) == pytest.approx(expected, rel=1e-6)  # as promised


class Subclass(FunctionTransformWithFiniteDifference):
    pass


@pytest.mark.parametrize(
    ("kind", "hook"),
    [
        (FunctionTransform, "saastamoinen"),
        (FunctionTransformWithFiniteDifference, "saastamoinen"),
        (FunctionTransformWithFiniteDifference, "erfa"),
        (Subclass, "saastamoinen"),
        (Subclass, "erfa"),
    ],
)
def test_the_users_step_for_velocities_is_used(register, kind, hook):
    times = []

    def model(coord, frame):
        times.append(frame.obstime)
        return pointing_model(coord, frame)

    moving = stars(pm_ra_cosdec=ALTS / u.day, pm_dec=ALTS / u.day)
    register(kind, model, ICRS, AltAz)
    r72.refraction_model.set(hook)
    with graph.impose_finite_difference_dt(8 * u.s):
        moving.transform_to(AltAz(**HERE, **WEATHER))
    assert (max(times) - min(times)).sec == pytest.approx(8)


@each_kind
def test_a_hooked_transform_can_be_drawn_and_registered_again(register, kind):
    transform = register(kind, pointing_model, ICRS, AltAz)
    r72.refraction_model.set("saastamoinen")
    assert "ICRS -> AltAz" in graph.to_dot_graph()
    transform.register(graph)
    r72.refraction_model.set("saastamoinen")
    assert_offset_and_then_refracted()


@each_kind
def test_velocities_are_refracted_too(register, kind):
    drift = np.ones(ALTS.size) * u.arcsec / u.s
    moving = stars(pm_ra_cosdec=drift, pm_dec=drift)
    expected = moving.transform_to(r72.ObservedAltAz(**HERE, **WEATHER))
    register(kind, lambda coord, frame: icrs_to_observed(coord, frame), ICRS, AltAz)
    r72.refraction_model.set("saastamoinen")
    seen = moving.transform_to(AltAz(**HERE, **WEATHER))
    assert_within(seen.pm_alt * u.s, expected.pm_alt * u.s, ROUTE_ARCSEC)


@each_kind
@pytest.mark.parametrize("other", [ICRS, CIRS, ITRS, GCRS, AltAz, HADec])
@pytest.mark.parametrize("horizon", [AltAz, HADec])
def test_a_function_is_removed_as_the_manual_says(register, kind, horizon, other):
    for start, end in (other, horizon), (horizon, other):
        register(kind, pointing_model, start, end)
        r72.refraction_model.set("saastamoinen")
        graph.remove_transform(start, end, None)
        assert route.one_step_transform(start, end) is None


def test_a_dynamic_matrix_is_not_skipped(register):
    register(DynamicMatrixTransform, lambda *_: np.eye(3), AltAz, HADec)
    r72.refraction_model.set("saastamoinen")
    reading = AltAz(AZS, paranal_air().observed_alt(ALTS), **HERE, **WEATHER)
    assert_same_direction(reading.transform_to(HADec(**HERE)), AltAz(AZS, ALTS), ROUTE_ARCSEC)


def test_a_static_matrix_is_not_skipped_and_is_removed_as_the_manual_says(register):
    register(StaticMatrixTransform, np.eye(3), AltAz, HADec)
    r72.refraction_model.set("saastamoinen")
    reading = AltAz(AZS, paranal_air().observed_alt(ALTS), **HERE, **WEATHER)
    assert_same_direction(reading.transform_to(HADec(**HERE)), AltAz(AZS, ALTS), ROUTE_ARCSEC)
    graph.remove_transform(AltAz, HADec, None)
    expected = AltAz(AZS, ALTS, **HERE).transform_to(r72.ObservedHADec(**HERE, pressure=0))
    assert_same_direction(reading.transform_to(HADec(**HERE)), expected, ROUTE_ARCSEC)


def test_a_static_matrix_is_not_merged_with_the_next(register):
    register(StaticMatrixTransform, np.eye(3), AltAz, Galactic)
    r72.refraction_model.set("saastamoinen")
    reading = AltAz(AZS, paranal_air().observed_alt(ALTS), **HERE, **WEATHER)
    expected = Galactic(AZS, ALTS).transform_to(Supergalactic())  # That step is a matrix too.
    assert_same_direction(reading.transform_to(Supergalactic()), expected, ROUTE_ARCSEC)

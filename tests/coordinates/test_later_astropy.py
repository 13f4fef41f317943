"""Changes that a later astropy may bring. Truth is our own frames, and today's astropy."""

import subprocess
import sys

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    GCRS,
    ICRS,
    AltAz,
    BaseCoordinateFrame,
    DynamicMatrixTransform,
    FunctionTransform,
    FunctionTransformWithFiniteDifference,
    HADec,
    SkyOffsetFrame,
    SphericalRepresentation,
)
from astropy.coordinates import frame_transform_graph as graph

import astropy_refraction72 as r72
from astropy_refraction72._coordinates import attributes, direct, refract, route

from ..common import (
    ALTS,
    AZS,
    HERE,
    ROUTE_ARCSEC,
    SITE,
    TIME,
    WEATHER,
    assert_same_direction,
    observed_stars,
    stars,
)


def as_astropys(function):
    function.__module__ = "astropy.coordinates.builtin_frames.later"
    return function


@as_astropys
def by_way_of_icrs(coord, frame):
    """astropy's own refraction, as a direct transform of astropy's would have it."""
    with r72.refraction_model.set("erfa"):
        return coord.transform_to(ICRS()).transform_to(frame)


def to_hadec_matrix(*_):
    sin, cos = np.sin(SITE.lat.rad), np.cos(SITE.lat.rad)
    return np.array([[-sin, 0, cos], [0, -1, 0], [cos, 0, sin]])


@pytest.mark.parametrize("kind", [FunctionTransformWithFiniteDifference, FunctionTransform])
@pytest.mark.parametrize("horizon", [AltAz, HADec])
def test_a_new_direct_transform_is_hooked(register, kind, horizon):
    ours = r72.ObservedAltAz if horizon is AltAz else r72.ObservedHADec
    gcrs = stars().frame.transform_to(GCRS(obstime=TIME))
    register(kind, by_way_of_icrs, GCRS, horizon)
    register(kind, by_way_of_icrs, horizon, GCRS)
    with r72.refraction_model.set("saastamoinen"):
        hooked = gcrs.transform_to(horizon(**HERE, **WEATHER))
        back = hooked.transform_to(GCRS(obstime=TIME))
    assert_same_direction(hooked, observed_stars(ours), ROUTE_ARCSEC)
    assert_same_direction(back, gcrs, ROUTE_ARCSEC)
    unhooked = gcrs.transform_to(horizon(**HERE, **WEATHER))
    assert_same_direction(unhooked, observed_stars(horizon), ROUTE_ARCSEC)


def test_a_new_matrix_from_altaz_to_hadec_is_hooked(register):
    register(DynamicMatrixTransform, to_hadec_matrix, AltAz, HADec)
    rates = dict.fromkeys(["pm_az_cosalt", "pm_alt"], np.ones(ALTS.size) * u.arcsec / u.s)
    timeless = AltAz(AZS, ALTS, location=SITE, **rates)  # Finite differences would need a time.
    before = timeless.transform_to(HADec(location=SITE))
    with r72.refraction_model.set("saastamoinen"):
        hooked = AltAz(AZS, ALTS, **HERE).transform_to(HADec(**HERE, **WEATHER))
    assert_same_direction(hooked, observed_stars(r72.ObservedHADec), ROUTE_ARCSEC)
    assert np.all(timeless.transform_to(HADec(location=SITE)).pm_dec == before.pm_dec)


def test_offset_frames_and_those_of_other_packages_are_left_alone(register):
    class GCRS(BaseCoordinateFrame):  # It only has the name of one of astropy's.
        name = "camera"
        default_representation = SphericalRepresentation

    to_camera = register(DynamicMatrixTransform, lambda *_: np.eye(3), AltAz, GCRS)
    offsets = type(SkyOffsetFrame(origin=AltAz(AZS[0], ALTS[0])))
    with r72.refraction_model.set("saastamoinen"):
        in_camera = observed_stars(AltAz).transform_to(GCRS())
    assert_same_direction(in_camera, observed_stars(), ROUTE_ARCSEC)
    assert route.one_step_transform(AltAz, GCRS) is to_camera
    assert type(route.one_step_transform(AltAz, offsets)) is DynamicMatrixTransform


def test_a_transform_that_is_registered_again_is_wrapped_once(register):
    @as_astropys
    def no_refraction(coord, frame):
        return frame.realize_frame(AltAz(AZS, ALTS).data)

    stock = register(FunctionTransformWithFiniteDifference, no_refraction, GCRS, AltAz, priority=3)
    for _ in range(2):
        r72.refraction_model.set("saastamoinen")
        wrapped = route.one_step_transform(GCRS, AltAz)
        r72.refraction_model.set("saastamoinen")
        assert route.one_step_transform(GCRS, AltAz) is wrapped
        assert (wrapped.func.args, wrapped.priority) == ((no_refraction,), 3.01)
        hooked = GCRS(AZS, ALTS, obstime=TIME).transform_to(AltAz(**HERE, **WEATHER))
        assert_same_direction(hooked, observed_stars(), ROUTE_ARCSEC)
        stock.register(graph)


def test_a_wrapped_transform_keeps_its_finite_differences(register):
    settings = dict(
        finite_difference_frameattr_name=None,
        finite_difference_dt=5 * u.s,
        symmetric_finite_difference=False,
    )
    register(FunctionTransformWithFiniteDifference, by_way_of_icrs, GCRS, AltAz, **settings)
    with graph.impose_finite_difference_dt(1 * u.hour):
        r72.refraction_model.set("saastamoinen")
        wrapped = route.one_step_transform(GCRS, AltAz)
        assert isinstance(wrapped, route.RefractingTransform)
        assert wrapped.finite_difference_dt == 1 * u.hour
    assert {name: getattr(wrapped, name) for name in settings} == settings


class StandIn:
    """A frame that has the attributes of an AltAz, but not its class."""

    def __init__(self, frame):
        self.frame = frame

    def __getattr__(self, name):
        return getattr(self.frame, name)


def test_an_unknown_kind_of_horizon_frame_is_an_error():
    frame = StandIn(AltAz(AZS, ALTS, **HERE, **WEATHER))
    air = attributes.air_of(frame, "saastamoinen", ())
    for call in (
        lambda: attributes.vacuum_frame(frame),
        lambda: direct.to_horizon(stars().frame, frame, air),
        lambda: direct.from_horizon(frame, ICRS(), air),
        lambda: refract.refracted(frame.data, frame, air, add=True),
        lambda: route.turn_in_place_or(None, StandIn(AltAz(AZS, ALTS, **HERE)), HADec(**HERE)),
    ):
        with pytest.raises(TypeError, match=r"StandIn is neither an AltAz nor an HADec.*too new"):
            call()


def import_after(change):
    script = f"from astropy.coordinates import *\n{change}\nimport astropy_refraction72 as r72\n"
    script += "r72.refraction_model.set('raytrace')"
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)


def test_the_import_says_that_a_transform_has_gone():
    last_line = import_after("frame_transform_graph.remove_transform(CIRS, HADec, None)").stderr
    last_line = last_line.splitlines()[-1]
    assert last_line.startswith("ImportError: We need astropy's function from CIRS to HADec")
    assert "too new for this release" in last_line


def test_the_import_needs_no_table_of_colours():
    run = import_after(
        "import astropy.coordinates.transformations.graph as g; del g.trans_to_color"
    )
    assert (run.returncode, run.stderr) == (0, "")

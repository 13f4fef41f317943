"""astropy's graph, and the packages that use it, work with this package loaded."""

import itertools
import subprocess
import sys

import astropy.units as u
import pytest
from astropy.coordinates import ICRS, AltAz, CartesianDifferential, FunctionTransform
from astropy.coordinates import frame_transform_graph as graph

import astropy_refraction72 as r72

from ..common import HERE, TIME, WEATHER, each_frame, stars, warns

SUN_BY_SUNPY = """
import astropy.units as u
from astropy.coordinates import AltAz, EarthLocation, SkyCoord, frame_transform_graph
from astropy.utils import iers
iers.conf.auto_download, iers.conf.auto_max_age = False, None
frame_transform_graph.to_dot_graph()
here = dict(obstime="2024-03-01 22:50", location=EarthLocation(-70.4 * u.deg, -24.6 * u.deg))
weather = dict(pressure=1000 * u.hPa, temperature=12 * u.deg_C, obswl=550 * u.nm)
sun = SkyCoord(0 * u.deg, 0 * u.deg, frame="helioprojective", observer="earth", **here)
apparent = sun.transform_to(AltAz(**here))
air = r72.Atmosphere(location=here["location"], **weather)
expected = air.observed_alt(apparent.alt, distance=apparent.distance)
print((sun.transform_to(r72.ObservedAltAz(**here, **weather)).alt - expected).arcsec)
with r72.refraction_model.set("saastamoinen"):
    print((sun.transform_to(AltAz(**here, **weather)).alt - expected).arcsec)
"""


@pytest.mark.parametrize("order", [1, -1], ids=["we first", "sunpy first"])
@pytest.mark.parametrize("hook", ["", "with r72.refraction_model.set('raytrace'): pass"])
def test_sunpy_in_either_order_of_import(order, hook):
    imports = [f"import astropy_refraction72 as r72\n{hook}", "import sunpy.coordinates"]
    script = "\n".join([*imports[::order], SUN_BY_SUNPY])
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    errors_arcsec = list(map(float, run.stdout.split()))
    assert errors_arcsec == pytest.approx([0, 0], abs=1e-4)  # ERFA's round trips


@pytest.mark.parametrize("model", ["erfa", "saastamoinen"])
def test_the_methods_of_the_graph(model):
    r72.refraction_model.set(model)
    assert "ICRS -> ObservedAltAz" in graph.to_dot_graph()
    assert graph.to_networkx_graph().has_edge(ICRS, r72.ObservedAltAz)
    assert {graph.lookup_name(name) for name in graph.get_names()} >= {r72.ObservedHADec, AltAz}
    assert "refraction_model" in graph.frame_attributes.keys() - graph.frame_component_names
    for start, end in itertools.product(graph.frame_set, [r72.ObservedAltAz, AltAz]):
        path, _ = graph.find_shortest_path(start, end)
        assert len(graph.get_transform(start, end).transforms) == len(path) - 1

    (ours,) = graph.get_transform(ICRS, r72.ObservedAltAz).transforms
    graph.transform(FunctionTransform, ICRS, r72.ObservedAltAz)(lambda *_: None)
    graph.remove_transform(ICRS, r72.ObservedAltAz, None)
    graph.add_transform(ICRS, r72.ObservedAltAz, ours)
    assert graph.get_transform(ICRS, r72.ObservedAltAz).transforms == (ours,)


@pytest.mark.parametrize("kind", [AltAz, r72.ObservedAltAz])
def test_the_graph_sets_the_step_for_velocities(kind):
    r72.refraction_model.set("saastamoinen")
    still = CartesianDifferential([0, 0, 0] * u.km / u.s)
    place = stars(distance=0.01 * u.pc)[1].cartesian
    star = ICRS(place.with_differentials(still))
    frame, half = kind(**HERE, **WEATHER), 1 * u.hour
    with graph.impose_finite_difference_dt(2 * half):
        found = star.transform_to(frame).velocity.to_cartesian()
    before, after = (
        ICRS(place).transform_to(kind(**HERE | WEATHER | {"obstime": TIME + step})).cartesian
        for step in (-half, half)
    )
    # The same difference, but for rounding. With the usual step of 1 s it is 1 % larger.
    assert (found * 2 * half - (after - before)).norm() < 1e-11 * u.pc


@each_frame
def test_a_result_does_not_silence_the_next_transform(ours):
    frame = ours(**HERE, **WEATHER | {"pressure": 1013 * u.hPa})
    with warns("is far from"):
        back = stars().frame.transform_to(frame).transform_to(ICRS())
    with warns("is far from"):
        back.transform_to(frame)

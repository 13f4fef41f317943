"""The import and the hook change none of astropy's routes. Truth is astropy, before the import."""

import importlib.util
import subprocess
import sys

import pytest

ROUTES = """
import itertools
import astropy.units as u
from astropy.coordinates import *
graph = frame_transform_graph
for kind in AltAz, HADec:
    SkyOffsetFrame(origin=kind(0 * u.deg, 0 * u.deg))  # This adds a frame that hangs on it.
{other_import}

def all_routes():
    pairs = itertools.product(graph.frame_set, repeat=2)
    return {{pair: graph.find_shortest_path(*pair)[0] for pair in pairs}}

def assert_as_before(before):
    after = all_routes()
    for pair, old_path in before.items():
        path = after[pair]
        if path != old_path:  # A direct transform of the hook stands for astropy's route.
            steps = [before[step][1:] for step in itertools.pairwise(path)]
            assert [pair[0], *itertools.chain(*steps)] == old_path, (old_path, path)

astropys = all_routes()
import astropy_refraction72 as r72
for kind in r72.ObservedAltAz, r72.ObservedHADec:
    SkyOffsetFrame(origin=kind(0 * u.deg, 0 * u.deg))
with_ours = all_routes()
assert astropys.items() <= with_ours.items()
r72.refraction_model.set("saastamoinen")
assert_as_before(with_ours)
print(len(astropys))
"""

RESULTS = """
import astropy.units as u
from astropy.coordinates import *
from astropy.utils import iers
iers.conf.auto_download, iers.conf.auto_max_age = False, None
here = dict(obstime="2024-03-01", location=EarthLocation(0 * u.deg, 0 * u.deg))
ends = ["icrs", "cirs", "itrs", "teme", "tete", "gcrs", "precessedgeocentric", "altaz", "hadec"]
ends += ["geocentrictrueecliptic"]

def snapshot(pressure):
    rates = dict(pm_dec=[1, 1] * u.deg / u.day, pm_ra_cosdec=[0, 0] * u.deg / u.day)
    bodies = SkyCoord([1, 250] * u.deg, [2, 3] * u.deg, [7e3, 1e8] * u.km, frame="gcrs", **rates,
                      radial_velocity=[1, 1] * u.km / u.s, pressure=pressure, **here)
    results = [bodies.altaz.transform_to(AltAz(obstime="2024-03-02"))]
    for horizon in "altaz", "hadec":
        for end in set(ends) - {"altaz", "hadec"} if pressure == 0 else ends:
            results += [getattr(getattr(bodies, a), b) for a, b in [(horizon, end), (end, horizon)]]
    return [q.value.tobytes() for c in results for q in (c.cartesian.xyz, c.velocity.d_xyz)]

in_air, with_no_air = snapshot(1 * u.bar), snapshot(0 * u.bar)
import astropy_refraction72 as r72
assert snapshot(1 * u.bar) == in_air
with r72.refraction_model.set("saastamoinen"):
    assert snapshot(1 * u.bar) != in_air
    assert snapshot(0 * u.bar) == with_no_air
assert snapshot(1 * u.bar) == in_air
"""


def output_of(script):
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.mark.parametrize("package", ["astropy", "sunpy", "ctapipe"])
def test_every_pair_of_frames_keeps_its_route(package):
    if not importlib.util.find_spec(package):
        pytest.skip(f"needs {package}")
    assert int(output_of(ROUTES.format(other_import=f"import {package}.coordinates"))) > 700


def test_no_bit_changes_with_the_hook_off_or_with_no_pressure():
    output_of(RESULTS)

"""Coordinates in our frames keep their weather and model wherever astropy takes them."""

import copy
import pickle
import subprocess
import sys
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Longitude, SkyCoord
from astropy.table import QTable, Table, vstack

import astropy_refraction72 as r72

from .common import (
    ALTS,
    HERE,
    WEATHER,
    WEATHER_ROWS,
    assert_same_direction,
    assert_within,
    paranal_air,
    stars,
)

# FITS has no deg_C. astropy says so, and keeps the unit in its own header cards.
pytestmark = pytest.mark.filterwarnings("ignore:The unit .* could not be saved in native FITS")
STORED = Path(__file__).parent / "stored"


@pytest.fixture(params=[r72.ObservedAltAz, r72.ObservedHADec])
def kind(request):
    return request.param


@pytest.fixture(
    params=[WEATHER, WEATHER_ROWS | {"refraction_model": "raytrace"}], ids=["one", "rows"]
)
def seen(request, kind):
    return stars().transform_to(kind(**HERE, **request.param))


def assert_whole(restored, original):
    assert restored.is_equivalent_frame(original)
    assert restored.representation_component_units == original.representation_component_units
    # The way back needs every attribute. ERFA's round trip loses up to 1e-5".
    assert_same_direction(restored.icrs, stars(), 1e-4)


def test_slicing_copying_and_pickling(seen):
    assert_same_direction(seen[2:5].icrs, stars()[2:5], 1e-4)
    assert_same_direction(seen.reshape(2, 4)[1, 0].icrs, stars()[4], 1e-4)
    for twin in seen.copy(), copy.copy(seen), copy.deepcopy(seen), pickle.loads(pickle.dumps(seen)):
        assert_whole(twin, seen)
    bare = stars().frame.transform_to(seen.frame)
    assert_whole(SkyCoord(bare.replicate(copy=True)), seen)


@pytest.mark.parametrize("model", [None, "raytrace"])
def test_stacking(kind, model):
    seen = stars().transform_to(kind(refraction_model=model, **HERE, **WEATHER))
    assert_whole(vstack([QTable({"c": seen[:3]}), QTable({"c": seen[3:]})])["c"], seen)
    assert_whole(seen[:3].insert(3, seen[3:]), seen)


@pytest.mark.parametrize("suffix", ["ecsv", "fits"])
def test_tables(seen, suffix, tmp_path):
    QTable({"coord": seen, "bare": seen.frame}).write(tmp_path / f"t.{suffix}")
    for column in QTable.read(tmp_path / f"t.{suffix}").itercols():
        assert_whole(column, seen)


def test_the_hour_angle_is_still_astropys(tmp_path):
    ha = stars().transform_to(r72.ObservedHADec(**HERE, **WEATHER)).ha
    assert (type(ha), ha.unit, ha.wrap_angle) == (Longitude, u.hourangle, 180 * u.deg)
    assert not hasattr(r72.ObservedHADec(1, 2, 3, representation_type="cartesian"), "ha")
    assert b"refraction72" not in pickle.dumps(ha)
    QTable({"ha": ha}).write(tmp_path / "t.ecsv")
    assert np.all(Table.read(tmp_path / "t.ecsv")["ha"] == ha)


def test_plain_astropy_reads_what_went_back_to_icrs(tmp_path):
    seen = stars().transform_to(r72.ObservedAltAz(**HERE, **WEATHER))
    converted = r72.apparent_to_observed(r72.observed_to_apparent(seen), **WEATHER)
    for suffix in "ecsv", "fits":
        QTable({"a": seen.icrs, "b": converted.icrs}).write(tmp_path / f"t.{suffix}")
    script = (
        "import sys; from astropy.table import QTable\n"
        "print(*(QTable.read(f't.{s}')[c].frame.name for s in ['ecsv', 'fits'] for c in 'ab'))\n"
        "assert 'astropy_refraction72' not in sys.modules"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert (run.returncode, run.stdout.split()) == (0, ["icrs"] * 4), run.stderr


@pytest.mark.parametrize("folder", sorted(STORED.iterdir()), ids=lambda path: path.name)
def test_files_stored_by_each_format_still_open(folder):
    air, *coords = pickle.loads((folder / "objects.pickle").read_bytes())
    for suffix in "ecsv", "fits":
        coords += QTable.read(folder / f"table.{suffix}").itercols()
    assert [coord.frame.name for coord in coords] == ["observedaltaz", "observedhadec"] * 3
    assert [coord.refraction_model for coord in coords] == [None, "raytrace"] * 3
    for coord, weather in zip(coords, [WEATHER, WEATHER_ROWS] * 3, strict=True):
        assert all(np.all(u.isclose(getattr(coord, name), weather[name])) for name in weather)
        # Later Earth-rotation tables may differ by milliarcseconds; refraction is far more.
        assert_same_direction(coord.icrs, stars(), 0.01)
    expected = paranal_air(model="raytrace", **WEATHER_ROWS).refraction(alt=ALTS)
    assert_within(air.refraction(alt=ALTS), expected, 1e-9)

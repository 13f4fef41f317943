"""Coordinates in our frames keep their weather and model wherever astropy takes them."""

import copy
import pickle
import re
import subprocess
import sys
import traceback
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
import xarray as xr
from astropy.coordinates import Longitude, SkyCoord
from astropy.table import QTable, Table, vstack
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    HERE,
    MEASURED,
    TROPICAL,
    WEATHER,
    WEATHER_ROWS,
    assert_same_direction,
    assert_within,
    paranal_air,
    stars,
)

# FITS has no deg_C. astropy says so, and keeps the unit in its own header cards.
pytestmark = pytest.mark.filterwarnings("ignore:The unit .* could not be saved in native FITS")
STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture(params=[r72.ObservedAltAz, r72.ObservedHADec])
def kind(request):
    return request.param


@pytest.fixture(
    params=[
        WEATHER,
        WEATHER_ROWS | {"refraction_model": "raytrace"},
        WEATHER | {"refraction_model": MEASURED},
    ],
    ids=["one", "rows", "sounding"],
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


@pytest.mark.parametrize("model", [None, "raytrace", MEASURED])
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


def stored_coordinates(name):
    """What a format's folder holds: the Atmospheres, and each coordinate from all three files."""
    objects = pickle.loads((STORED / name / "objects.pickle").read_bytes())
    coords = [item for item in objects if not isinstance(item, r72.Atmosphere)]
    for suffix in "ecsv", "fits":
        coords += QTable.read(STORED / name / f"table.{suffix}").itercols()
    return [item for item in objects if isinstance(item, r72.Atmosphere)], coords


def assert_stored_whole(coords, name, models):
    assert [coord.frame.name for coord in coords] == ["observedaltaz", "observedhadec"] * 3
    assert [coord.refraction_model for coord in coords] == models * 3
    lines = (STORED / name / "table.ecsv").read_text().splitlines()
    written = np.loadtxt([line for line in lines if line[0] != "#"][1:]).T * u.deg
    for coord, weather, angles in zip(
        coords, [WEATHER, WEATHER_ROWS] * 3, [written[:2], written[2:4]] * 3, strict=True
    ):
        assert all(np.all(u.isclose(getattr(coord, name), weather[name])) for name in weather)
        assert_same_direction(coord, SkyCoord(*angles), 1e-8)  # the file's own text
        # Later Earth-rotation tables may differ by milliarcseconds; refraction is far more.
        # Near the horizon a later release may correct the model itself.
        assert_same_direction(coord.icrs[:4], stars()[:4], 0.01)


def test_format_1_still_opens():
    (air,), coords = stored_coordinates("format-1")
    assert_stored_whole(coords, "format-1", [None, "raytrace"])
    expected = paranal_air(model="raytrace", **WEATHER_ROWS)
    assert_within(air.refraction(alt=ALTS), expected.refraction(alt=ALTS), 1e-9)
    assert_within(air.horizon(), expected.horizon(), 1e-9)  # and it knows that it has a location


def test_format_2_still_opens():
    (air,), coords = stored_coordinates("format-2")
    as_stored = r72.Model("raytrace", sounding=MEASURED.sounding, use_distance=False)
    assert_stored_whole(coords, "format-2", [TROPICAL, as_stored])
    expected = paranal_air(model=MEASURED, **WEATHER_ROWS)
    assert_within(air.refraction(alt=ALTS), expected.refraction(alt=ALTS), 1e-9)


def test_a_pickled_table_with_a_bare_frame_still_opens():
    content = (STORED / "format-2" / "frame_table.pickle").read_bytes()  # written by 0.4.1
    assert b"_coordinates.storage" in content
    frame = pickle.loads(content)["c"]
    assert (type(frame), frame.refraction_model) == (r72.ObservedHADec, TROPICAL)
    assert all(u.isclose(getattr(frame, name), WEATHER[name]) for name in WEATHER)
    # The tolerance and the choice of stars are as in assert_stored_whole.
    assert_same_direction(SkyCoord(frame).icrs[:4], stars()[:4], 0.01)


def test_a_pickled_atmosphere_from_xarray_still_knows_its_dimensions():
    content = (STORED / "format-2" / "xarray_atmosphere.pickle").read_bytes()  # written by 0.4.2
    air = pickle.loads(content)
    expected = paranal_air(pressure=[740, 745] * u.hPa)
    assert_within(air.refraction(alt=ALTS[:2]), expected.refraction(alt=ALTS[:2]), 1e-9)  # rounding
    by_star = xr.DataArray([10.0, 20.0], dims="star", attrs={"units": "deg"})
    with pytest.raises(ValueError, match=r"pressure \('time',\), apparent_alt \('star',\)"):
        air.observed_alt(by_star)
    assert air.__getstate__()["axes"] == {"pressure": ("time",)}  # and we still write that name


def test_a_pickle_that_was_refracted_with_defaults_goes_back():
    content = (STORED / "format-2" / "weather_left_out.pickle").read_bytes()  # written by 0.5.1
    *coords, empty_frame = pickle.loads(content)
    assert len(coords) == 4  # no pressure, only a pressure, no humidity in the radio, a bare frame
    for coord in coords:
        for twin in coord, coord[:], pickle.loads(pickle.dumps(coord)):
            # The tolerance and the choice of stars are as in assert_stored_whole.
            assert_same_direction(SkyCoord(twin).icrs[:4], stars()[:4], 0.01)
            apparent = SkyCoord(r72.observed_to_apparent(twin))
            assert_same_direction(apparent.icrs[:4], stars()[:4], 0.01)
    with pytest.raises(TypeError, match="given no temperature or obswl"):
        stars().transform_to(empty_frame)  # Nothing was refracted with this one.


def test_pickled_offsets_with_no_weather_of_their_own_are_not_refracted_twice():
    content = (STORED / "format-2" / "offsets.pickle").read_bytes()  # written by 0.5.1
    centre, bare_offsets, offsets_with_a_site = pickle.loads(content)
    for offsets in bare_offsets, offsets_with_a_site:  # Each is 0.5 deg above the centre.
        assert_within(offsets.transform_to(centre).alt - centre.alt, 0.5 * u.deg, 1e-8)  # rounding
        with pytest.raises(TypeError, match="given no pressure"):
            offsets.transform_to("icrs")


def test_pickled_offsets_that_were_refracted_with_defaults_go_back():
    content = (STORED / "format-2" / "offsets_left_out.pickle").read_bytes()  # written by 0.5.1
    with_no_weather, with_only_a_pressure = pickle.loads(content)
    for offsets in with_no_weather, with_only_a_pressure:
        assert_same_direction(offsets.icrs, stars()[3], 0.01)  # as in assert_stored_whole

    reading = r72.ObservedAltAz(ALTS[0], ALTS[0], **HERE, pressure=WEATHER["pressure"])
    new = SkyCoord(0 * u.deg, 0 * u.deg, frame=SkyCoord(reading).skyoffset_frame())
    with pytest.raises(TypeError, match="given no temperature or obswl"):
        pickle.loads(pickle.dumps(new)).transform_to("icrs")


def test_the_columns_have_the_names_of_the_stored_files(tmp_path):
    coord = stars().transform_to(r72.ObservedHADec(**HERE, **WEATHER_ROWS))
    QTable({"hadec": coord}).write(tmp_path / "t.ecsv")
    new, stored = (
        re.findall(r"- \{name: (hadec[\w.]+)", path.read_text())
        for path in (tmp_path / "t.ecsv", STORED / "format-2" / "table.ecsv")
    )
    assert "hadec.ha.value" in new
    assert new == stored


def test_every_format_has_its_test():
    assert sorted(path.name for path in STORED.iterdir()) == ["format-1", "format-2"]


def test_a_format_1_atmosphere_with_no_location_is_still_known_for_one():
    state = paranal_air(location=None).__getstate__()
    del state["has_location"], state["zero_is_dry"]
    air = r72.Atmosphere.__new__(r72.Atmosphere)
    air.__setstate__(state | {"model": "raytrace"})
    with pytest.raises(ValueError, match="has no location"):
        air.horizon()


def test_a_stored_atmosphere_with_vapor_has_a_humidity_for_the_radio():
    # Under a sounding with no humidity, 0.5.1 stored False here, whatever the station's was.
    air = r72.Atmosphere.__new__(r72.Atmosphere)
    air.__setstate__(paranal_air().__getstate__() | {"zero_is_dry": False})
    assert air.dispersion(20 * u.deg, 21 * u.cm) == paranal_air().dispersion(20 * u.deg, 21 * u.cm)


def test_a_pickled_atmosphere_keeps_its_mask_and_its_kind_of_humidity():
    pressure = Masked([743, -999] * u.hPa, mask=[False, True])
    errors = []
    for humidity in {}, {"relative_humidity": None, "vapor_pressure": 2.8 * u.hPa}:
        air = paranal_air(pressure=pressure, obswl=1 * u.cm, **humidity)
        before, after = (
            twin.uncertainty(20 * u.deg, temperature=1 * u.K)
            for twin in (air, pickle.loads(pickle.dumps(air)))
        )
        assert (after.mask.tolist(), after[0]) == ([False, True], before[0])
        errors.append(after[0])
    assert errors[1] > 2 * errors[0]  # so the kind of humidity does show


@pytest.mark.parametrize("wrap", [SkyCoord, lambda frame: frame], ids=["SkyCoord", "bare"])
def test_to_table_rebuilds_as_astropys_does(kind, wrap):
    seen = wrap(stars().frame.transform_to(kind(refraction_model=MEASURED, **HERE, **WEATHER)))
    table = seen.to_table()
    assert_whole(SkyCoord(type(seen)(*table.itercols(), **table.meta)), SkyCoord(seen))


def test_the_hour_angle_keeps_its_info():
    seen = stars().transform_to(r72.ObservedHADec(**HERE, **WEATHER))
    seen.ha.info.description = "as tracked"
    assert seen.ha.info.description == "as tracked"
    assert pickle.loads(pickle.dumps(seen.ha)).info.description == "as tracked"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("lapse_k_per_km: 5.0", "lapse_k_per_km: .nan", "lapse_rate must be one value"),
        ("lapse_k_per_km: 5.0", "lapse_k_per_km: -5.0", "lapse_rate must be between"),
        ("lapse_k_per_km: 5.0", "lapse_k_per_km: null", "Model is not valid"),
        ("lapse_k_per_km: 5.0", "lapse: 5.0", "must have the entries"),
        ("tropopause_km: 16.0", "tropopause_km: 16000.0", "tropopause_height must be"),
        ("name: raytrace", "name: bennett", "name must be one of"),
        ("name: raytrace", "name: saastamoinen", "for 'raytrace' only"),
        ("use_distance: true", "use_distance: 'no'", "True or False"),
    ],
)
def test_an_edited_model_is_refused(old, new, words):
    text = (STORED / "format-2" / "table.ecsv").read_text()
    assert old in text
    # astropy reports any error in the header as its own, and gives ours as the cause.
    with pytest.raises(ValueError, match=r"unable to parse yaml|stored Model") as caught:
        QTable.read(text.replace(old, new), format="ascii.ecsv")
    assert words in "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("pressure_hpa", np.nan, "by falling pressure"),
        ("pressure_hpa", 800, "by falling pressure"),
        ("temperature_k", np.nan, "each with a temperature"),
        ("temperature_k", 13, "temperature must be"),
        ("temperature_k", 173.25, "temperature must be"),
        ("water_fraction", 0, "water fraction"),
        ("water_fraction", 0.5, "relative humidity above"),
        ("height_km", 3136, "height must be"),
    ],
)
def test_an_edited_sounding_is_refused(column, value, words):
    state = copy.deepcopy(MEASURED.sounding.__getstate__())
    state[column][2] = value
    for edited, cause in (state, words), (state | {column: state[column][:3]}, ""):
        with pytest.raises(ValueError, match=f"stored Sounding is not valid.*{cause}"):
            r72.Sounding.__new__(r72.Sounding).__setstate__(edited)

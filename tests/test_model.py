"""Model as a value."""

import pickle

import astropy.units as u
import numpy as np
import pytest

import astropy_refraction72 as r72

from .common import ALTS, MEASURED, MODELS, TROPICAL, paranal_air


def test_a_model_is_a_value():
    same = r72.Model(
        "raytrace",
        lapse_rate=0.005 * u.deg_C / u.m,
        tropopause_height=16e3 * u.m,
    )
    assert len({TROPICAL, same, pickle.loads(pickle.dumps(same))}) == 1
    assert (same.name, same.lapse_rate, same.tropopause_height) == (
        "raytrace",
        5 * u.K / u.km,
        16 * u.km,
    )
    assert {r72.Model("raytrace"), r72.Model("raytrace", lapse_rate=6.5 * u.K / u.km)} == {
        "raytrace"
    }
    others = [
        "raytrace",
        TROPICAL,
        MEASURED,
        r72.Model("raytrace", use_distance=False),
        "erfa",
        None,
    ]
    assert [others.count(other) for other in others] == [1] * len(others)
    assert repr(same) == "Model('raytrace', lapse_rate=5 K / km, tropopause_height=16 km)"
    assert repr(others[3]) == "Model('raytrace', use_distance=False)"
    with pytest.raises(AttributeError, match="immutable"):
        same.name = "saastamoinen"
    assert np.all(
        paranal_air(model=r72.Model(MODELS[1])).refraction(alt=ALTS)
        == paranal_air(model=MODELS[1]).refraction(alt=ALTS)
    )


@pytest.mark.parametrize(
    ("name", "options", "error", "words"),
    [
        ("erfa", {}, ValueError, "name must be one of"),
        ("saastamoinen", {"lapse_rate": 5 * u.K / u.km}, ValueError, "for 'raytrace' only"),
        ("raytrace", {"lapse_rate": -6.5 * u.K / u.km}, ValueError, "an inversion.*Sounding"),
        ("raytrace", {"lapse_rate": 10.1 * u.K / u.km}, ValueError, "between 0 and 10"),
        ("raytrace", {"lapse_rate": 0.0065}, TypeError, "needs a unit"),
        ("raytrace", {"lapse_rate": [5, 6] * u.K / u.km}, ValueError, "one value"),
        ("raytrace", {"tropopause_height": np.nan * u.km}, ValueError, "one value"),
        ("raytrace", {"tropopause_height": 11000 * u.km}, ValueError, "between 0 and 20"),
        ("raytrace", {"sounding": "perth.txt"}, TypeError, "Sounding.read"),
        ("raytrace", {"use_distance": 5 * u.km}, TypeError, "True or False"),
    ],
)
def test_bad_models(name, options, error, words):
    with pytest.raises(error, match=words):
        r72.Model(name, **options)

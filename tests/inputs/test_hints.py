"""Each hint in a message, followed literally, leads to the right answer."""

import inspect

import astropy.units as u
import pytest

import astropy_refraction72 as r72

from ..common import WEATHER, each_frame, paranal_air


def test_missing_weather_points_to_the_guess():
    for call in (
        lambda: r72.Atmosphere(obswl=1 * u.um),
        lambda: r72.refraction(alt=5 * u.deg, pressure=1 * u.bar, obswl=1 * u.um),
        lambda: paranal_air(pressure=None),
    ):
        with pytest.raises(TypeError, match="standard_weather"):
            call()


@each_frame
def test_the_frames_have_source_and_hints(ours):
    assert inspect.getsource(ours).startswith(f"class {ours.__name__}")
    with pytest.raises(TypeError, match="it is refraction_model"):
        ours(model="raytrace")
    with pytest.raises(TypeError, match="only relative_humidity"):
        ours(dew_point=1 * u.deg_C)


def test_a_positional_angle_gets_a_hint():
    for call in paranal_air().refraction, lambda alt: r72.refraction(alt, **WEATHER):
        with pytest.raises(TypeError, match=r"alt=20 \* u\.deg or zen="):
            call(20 * u.deg)

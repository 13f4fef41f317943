"""Atmosphere as an object."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.utils.masked import Masked

from .common import ALTS, TROPICAL, WEATHER_ROWS, paranal_air


def test_atmosphere_is_immutable_and_picklable():
    pressure = WEATHER_ROWS["pressure"].copy()
    air = paranal_air(pressure=pressure, model="raytrace")
    before = air.refraction(alt=ALTS)
    pressure[:] = 0 * u.hPa
    assert np.all(air.refraction(alt=ALTS) == before)
    assert np.all(pickle.loads(pickle.dumps(air)).refraction(alt=ALTS) == before)
    assert "'raytrace'" in repr(air)
    with pytest.raises(AttributeError, match="immutable"):
        air.pressure = pressure
    with pytest.raises(AttributeError, match="immutable"):
        del air._batch


def test_an_atmosphere_shows_its_weather():
    air = paranal_air(temperature=[285.15, np.nan] * u.K, obswl=230 * u.GHz, model=TROPICAL)
    assert (air.pressure, air.temperature[0], air.model) == (743 * u.hPa, 12 * u.deg_C, TROPICAL)
    assert air.relative_humidity[0] == 0.2
    assert repr(air).startswith(
        "<Atmosphere pressure=743 hPa, temperature=[12 nan] deg_C, relative_humidity=[0.2 nan], "
        "obswl=230 GHz, latitude=-24.6272 deg, height=2635 m, model=Model('raytrace', lapse"
    )
    assert repr(paranal_air(location=None)).endswith("obswl=550 nm, model='saastamoinen'>")
    assert paranal_air(relative_humidity=None, dew_point=12 * u.deg_C).relative_humidity == 1
    with pytest.raises(ValueError, match="read-only"):
        air.temperature[0] = 0 * u.deg_C
    gappy = paranal_air(pressure=Masked([743, 0] * u.hPa, mask=[0, 1]))
    assert gappy.pressure.mask.tolist() == [False, True]
    assert "743" in repr(gappy)
    assert "-273.15" in repr(paranal_air(pressure=0, temperature=0 * u.K))

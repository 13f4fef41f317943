"""What must hold over the whole sky in any weather: a rising map, and an exact inverse."""

import astropy.units as u
import numpy as np
import pytest
from hypothesis import strategies as st

import astropy_refraction72 as r72

from .common import MODELS, assert_within, station

ROUND_TRIP_ARCSEC = 1e-6  # the project's promises

BATCH_ARCSEC = 1e-5

SKY = np.unique(np.r_[-90:91:3, -11:2:0.02, 2:11:0.25].round(6)) * u.deg

suspect_weather_is_meant = pytest.mark.filterwarnings(
    "ignore::astropy_refraction72.RefractionWarning"
)

any_model = st.sampled_from(MODELS) | st.builds(
    r72.Model,
    st.just("raytrace"),
    lapse_rate=st.floats(0, 10).map(lambda x: x * u.K / u.km),
    tropopause_height=st.floats(0, 20).map(lambda x: x * u.km),
)


def assert_sound(model, weather):
    air = r72.Atmosphere(model=model, **station(*weather))
    apparent = air.apparent_alt(SKY)
    assert np.all(np.diff(apparent) > 0)
    assert np.all(air.rate_factor(SKY) > 0)
    assert_within(air.observed_alt(apparent), SKY, ROUND_TRIP_ARCSEC)
    assert_within(air.apparent_alt(air.observed_alt(SKY)), SKY, ROUND_TRIP_ARCSEC)
    # A weather for each row is traced and solved directly, not fitted.
    few = SKY[::11]
    rows = r72.Atmosphere(model=model, **station(np.full(few.size, weather[0]), *weather[1:]))
    assert_within(rows.apparent_alt(few), apparent[::11], BATCH_ARCSEC)
    assert_within(rows.observed_alt(rows.apparent_alt(few)), few, ROUND_TRIP_ARCSEC)

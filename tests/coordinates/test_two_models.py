"""The error and the warning for one coordinate under two models."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    AltAz,
    HADec,
    SkyCoord,
    SkyOffsetFrame,
)

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    ELSEWHERE,
    HERE,
    WEATHER,
    assert_same_direction,
    assert_within,
    each_frame,
    observed_stars,
    stars,
    warns,
)


@each_frame
@pytest.mark.parametrize("stock", [AltAz, HADec])
def test_passing_to_astropys_model_in_the_same_weather_is_refused(ours, stock):
    gappy = observed_stars(ours, temperature=[np.nan, *[12] * 7] * u.deg_C)
    for start, end in [
        (observed_stars(ours), stock(**HERE)),
        (observed_stars(ours)[0], stock.name),  # where the models agree
        (observed_stars(ours), stock(**ELSEWHERE)),
        (observed_stars(ours).frame, stock(**HERE, **WEATHER | {"pressure": 74300 * u.Pa})),
        (gappy, stock(**HERE)),
    ]:
        with pytest.raises(ValueError, match=r"pressure=0.*observed_to_apparent.*ObservedAltAz"):
            start.transform_to(end)
    vacuum = stars().transform_to(stock(**HERE))
    assert_same_direction(observed_stars(ours).transform_to(stock(pressure=0)), vacuum, 1e-4)
    apart = stars().separation(observed_stars(ours), origin_mismatch="ignore")
    assert_within(apart, 0 * u.deg, 1e-4)
    observed_stars(ours).transform_to(
        stock(**HERE, temperature=5 * u.deg_C)
    )  # another weather is a choice
    with r72.refraction_model.set("saastamoinen"):
        assert_same_direction(observed_stars(ours).transform_to(stock(**HERE)).icrs, stars(), 1e-4)
    with r72.refraction_model.set(r72.Model("raytrace", lapse_rate=0 * u.K / u.km)), warns("lapse"):
        observed_stars(ours).transform_to(stock(**HERE))


def test_the_models_must_differ_by_an_arcsecond():
    def at(alt_deg):
        return SkyCoord(AltAz(0 * u.deg, alt_deg * u.deg, **HERE, **WEATHER)).observedaltaz.alt

    assert 0.7 < abs(at(9) - 9 * u.deg).arcsec < 1
    with warns("more than 1 arcsec"):
        assert 1 < abs(at(8.5) - 8.5 * u.deg).arcsec < 1.4
    with warns("more than 10 arcsec"):
        assert 10 < abs(at(5) - 5 * u.deg).arcsec < 100


def test_a_frame_that_hangs_on_altaz():
    star = observed_stars()[4]
    camera = SkyOffsetFrame(origin=AltAz(star.az, star.alt, **HERE, **WEATHER))
    with pytest.raises(ValueError, match=r"such as a camera's, call refraction_model\.set"):
        star.transform_to(camera)
    with r72.refraction_model.set("saastamoinen"):
        assert_within(star.transform_to(camera).lat, 0 * u.deg, 1e-4)


def test_only_our_frames_read_a_named_model():
    named = stars(refraction_model="raytrace", **HERE, **WEATHER)
    assert np.all(named.altaz.alt == observed_stars(AltAz).alt)
    assert_same_direction(named.observedaltaz, observed_stars(refraction_model="raytrace"), 1e-8)


def test_our_converter_does_not_undo_astropys_refraction():
    with warns(r"transform_to\(AltAz\(.*pressure=0\)\).*model="):
        r72.observed_to_apparent(observed_stars(AltAz))
    assert_within(
        observed_stars(AltAz)[:3].transform_to(AltAz(pressure=0)).alt, ALTS[:3], 0.01
    )  # ERFA's own
    r72.observed_to_apparent(observed_stars(AltAz), model="saastamoinen")


def test_only_rows_in_the_same_weather_are_compared():
    def convert(celsius):
        start = r72.ObservedAltAz([0, 0] * u.deg, [60, 2] * u.deg, **HERE, **WEATHER)
        return start.transform_to(AltAz(**HERE, **WEATHER | {"temperature": celsius * u.deg_C}))

    convert([12, 5])  # The models agree at 60°, and the low row has another weather.
    with warns("Two refraction models"):
        convert([5, 12])

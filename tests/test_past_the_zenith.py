"""A mount from 0 to 180 deg. Truth is symmetry: level layers are alike on both sides."""

import re

import astropy.units as u
import numpy as np
import pytest
from astropy.utils.masked import Masked

from .common import MODELS, assert_within, paranal_air

NEAR_SIDE_DEG = np.array([89.999, 85, 20, 6, 0.5, -1.2, -4, -30, -90])
FAR_SIDE_RAD = np.radians(180 - NEAR_SIDE_DEG)
INVERSE_ARCSEC = 1e-6  # the manual's promise for a star. For a near target it is ten times that.


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("distance_m", [None, 30e3])
@pytest.mark.parametrize("hpa", [743, [[743], [735]], 0])
def test_the_far_side_mirrors_the_near_side_and_inverts(model, distance_m, hpa):
    air = paranal_air(model=model, pressure=hpa * u.hPa)
    distance = None if distance_m is None else distance_m * u.m
    slack = INVERSE_ARCSEC if distance is None else 10 * INVERSE_ARCSEC
    near = air.observed_alt(NEAR_SIDE_DEG * u.deg, distance=distance)
    both_sides = np.r_[FAR_SIDE_RAD, np.radians(NEAR_SIDE_DEG)]
    observed = air.observed_alt_rad(both_sides, distance_m=distance_m)
    assert_within(observed * u.rad, np.concatenate([180 * u.deg - near, near], axis=-1), slack)
    back = air.apparent_alt_rad(observed, distance_m=distance_m)
    assert_within(back * u.rad, both_sides * u.rad, slack)
    for i, alt in enumerate(FAR_SIDE_RAD.tolist()):
        one = air.observed_alt_rad(alt, distance_m=distance_m)
        assert isinstance(one, float) == np.isscalar(hpa)
        assert_within(np.ravel(one) * u.rad, observed[..., i] * u.rad, slack)
        assert_within(air.apparent_alt_rad(one, distance_m=distance_m) * u.rad, alt * u.rad, slack)


@pytest.mark.parametrize("model", MODELS)
def test_no_step_and_no_kink_at_the_zenith(model):
    air = paranal_air(model=model)
    offsets = np.linspace(-1e-5, 1e-5, 21)
    slope = air.refraction(zen=1 * u.arcmin) / (1 * u.arcmin)  # R is proportional to a small z.
    expected = (np.pi / 2 + offsets * (1 + slope)) * u.rad
    assert_within(air.apparent_alt_rad(np.pi / 2 + offsets) * u.rad, expected, INVERSE_ARCSEC)


def test_gaps_on_the_far_side():
    air, values, mask = paranal_air(), np.array([2.8, 2.8, np.nan]), [False, True, False]
    for gappy in Masked(values, mask=mask), np.ma.array(values, mask=mask):
        result = air.observed_alt_rad(gappy)
        assert result.mask.tolist() == mask
        assert float(result[0]) == pytest.approx(air.observed_alt_rad(2.8), abs=1e-15)
        assert np.isnan(result[2])
    assert values[0] == 2.8  # The caller's array is unchanged.


@pytest.mark.parametrize("wrap", [float, np.atleast_1d])
def test_the_range_ends_at_the_nadir_on_each_side(wrap):
    air = paranal_air()
    for nadir, outward in (-np.pi / 2, -1), (3 * np.pi / 2, 1):
        assert air.observed_alt_rad(wrap(nadir)) == nadir
        with pytest.raises(ValueError, match=r"between -pi/2 and 3 pi/2.*For degrees"):
            air.observed_alt_rad(wrap(nadir + outward * 1e-5))


@pytest.mark.parametrize("angle", [160 * u.deg, np.radians(160) * u.rad])
def test_a_quantity_is_refused_and_the_hint_leads_to_the_answer(angle):
    air = paranal_air()
    with pytest.raises(ValueError, match=r"past the zenith, pass 180 deg minus") as caught:
        air.observed_alt(angle)
    by_hand = 180 * u.deg - air.observed_alt(180 * u.deg - angle)
    method = getattr(air, re.search(r"The methods (\w+)", str(caught.value))[1])
    assert_within(method(angle.to_value(u.rad)) * u.rad, by_hand, INVERSE_ARCSEC)
    assert_within(by_hand - angle, -115.2 * u.arcsec, 0.1)  # as at 20 deg, but toward the zenith


def test_the_hint_is_only_for_angles_that_a_mount_can_have():
    air = paranal_air()
    with pytest.raises(ValueError, match="past the zenith, drop the minus sign"):
        air.refraction(zen=-0.001 * u.deg)
    for alt in 271 * u.deg, -91 * u.deg, 45 * u.rad:
        with pytest.raises(ValueError, match="must be between") as caught:
            air.observed_alt(alt)
        assert "mount" not in str(caught.value)

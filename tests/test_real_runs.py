"""Rows from two real pointing runs, and refraction that was measured on stars."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import AltAz, Angle, HADec

import astropy_refraction72 as r72

from .common import MODELS, assert_same_direction, station
from .measured_stars import observations


def test_tpoints_refracted_places():
    # TPOINT in TheSky 10.5, before and after its refraction step; from the test fixtures of
    # github.com/jhitchco/PhotonScript (MIT). Apparent RA, Dec, LST; observed -HA, Dec.
    rows = [
        ("20:27:20.0656", "40:45:43.222", "19:49.130", "00:38:11.594167", "40:45:35.30099"),
        ("21:57:49.3979", "11:50:30.177", "19:55.480", "02:02:18.704793", "11:50:53.81047"),
        ("01:37:59.4506", "35:01:55.078", "20:08.403", "05:29:26.152012", "35:02:44.07200"),
        ("03:26:50.6395", "64:08:44.955", "20:17.940", "07:08:36.436057", "64:09:50.44142"),
    ]
    units = (u.hourangle, u.deg, u.hourangle, u.hourangle, u.deg)
    ra, dec, lst, minus_ha, seen_dec = map(Angle, np.transpose(rows), units)
    weather = station(1000, 273.15 + 32.56, 0.5, 0.55, Angle("31d54m25s").deg, 1300)
    apparent = HADec(lst - ra, dec, location=weather["location"])
    # The run itself gave TPOINT a sea-level pressure, at 1300 m.
    with pytest.warns(r72.RefractionWarning, match="sea-level"):
        seen = apparent.transform_to(r72.ObservedHADec(**weather))
    # The project's goal. TPOINT has two terms, and another water-vapour constant.
    assert_same_direction(seen, HADec(-minus_ha, seen_dec), 0.2)


def test_mmt_encoders():
    # Every fifth of 80 stars of 2021-08-21: MMT Observatory, github.com/MMTObservatory/
    # pytelpoint (BSD-3). Azimuth, unrefracted altitude and encoder altitude, in degrees.
    az, alt, encoder = np.array([
        [347.2778767, 77.3452677, 77.3484799],
        [12.0132830, 31.6971378, 31.7124998],
        [53.0125428, 71.7208946, 71.7215864],
        [110.5013862, 50.2465761, 50.2507519],
        [180.5879955, 23.0907268, 23.1136172],
        [198.2841521, 68.0441462, 68.0478340],
        [263.8285546, 38.7965312, 38.8103980],
        [312.8627213, 19.1801068, 19.2121090],
        [300.1621026, 58.4634584, 58.4715994],
        [87.9394869, 27.0958111, 27.1121293],
        [104.8761221, 67.4855299, 67.4864164],
        [184.7272765, 46.9125451, 46.9202547],
        [242.6079175, 32.2800431, 32.2971393],
        [271.7085603, 60.4748326, 60.4825993],
        [151.9622157, 75.3454821, 75.3456176],
        [41.2068520, 74.7932198, 74.7940701],
    ]).T * u.deg  # fmt: skip
    weather = station(741, 286.15, 0.75, 0.55, Angle("31d41m19.6s").deg, 2608)
    seen = r72.apparent_to_observed(AltAz(az, alt), **weather)
    mount = np.column_stack([np.ones(len(az)), np.cos(alt), np.cos(az), np.sin(az)]).value

    def rms_arcsec(predicted):
        _, (squares,), _, _ = np.linalg.lstsq(
            mount, (encoder - predicted).to_value(u.arcsec), rcond=None
        )
        return np.sqrt(squares / len(az))

    assert rms_arcsec(seen.alt) < 0.75  # the project's goal; the rest is the mount and the seeing
    assert rms_arcsec(alt) > 5  # The mount's terms cannot stand in for refraction.


def errors_arcsec(place, model):
    errors = [
        r72.Atmosphere(model=model, **station(*weather)).observed_alt(apparent) - observed
        for observed, apparent, weather in observations(place)
    ]
    return u.Quantity(errors).to_value(u.arcsec).ravel()


@pytest.mark.parametrize("model", MODELS)
def test_groombridges_stars_at_blackheath(model):
    # PAL's ray trace, run on these rows, is 8.0" off. That is 1 % of the refraction, or 3 K.
    assert np.sqrt(np.mean(errors_arcsec("Blackheath", model) ** 2)) < 8.0


@pytest.mark.parametrize("model", MODELS)
def test_parry_and_fosters_stars_at_port_bowen(model):
    # We cannot explain this offset: PAL's ray trace is 21.2" too low as well. Our models and PAL
    # differ by under 1" at these altitudes.
    assert errors_arcsec("Port Bowen", model).mean() == pytest.approx(-21.2, abs=1)

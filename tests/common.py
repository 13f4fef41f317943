"""A site, a night and some weather that the tests share."""

import warnings

import astropy.units as u
import numpy as np
import pytest
import skyfield.api
from astropy.coordinates import (
    CIRS,
    FK5,
    GCRS,
    ICRS,
    ITRS,
    TEME,
    TETE,
    AltAz,
    CartesianDifferential,
    CartesianRepresentation,
    EarthLocation,
    Galactic,
    HADec,
    SkyCoord,
)
from astropy.time import Time
from sgp4.api import Satrec

import astropy_refraction72 as r72

MODELS = ["saastamoinen", "saastamoinen-standard", "raytrace"]
SITE = EarthLocation(lat=-24.6272 * u.deg, lon=-70.4042 * u.deg, height=2635 * u.m)
TIME = Time("2024-03-01 04:00")
HERE = dict(obstime=TIME, location=SITE)
WEATHER = dict(
    pressure=743 * u.hPa, temperature=12 * u.deg_C, relative_humidity=0.2, obswl=550 * u.nm
)
# An altitude in every part of the model: formula, trace, trace below level, fade, nothing.
ALTS = [85, 40, 11, 6, 0.5, -1.2, -4, -30] * u.deg
AZS = np.linspace(10, 350, ALTS.size) * u.deg
WEATHER_ROWS = WEATHER | dict(
    pressure=np.linspace(735, 750, ALTS.size) * u.hPa,
    temperature=np.linspace(-5, 20, ALTS.size) * u.deg_C,
)
# A made-up night over SITE, with an inversion at the ground.
LEVELS = dict(
    pressure=[743, 730, 700, 500, 300, 200, 100, 30] * u.hPa,
    temperature=[12, 15, 13, -7, -35, -54, -72, -55] * u.deg_C,
    dew_point=[-10, -14, -18, -35, -55, np.nan, np.nan, np.nan] * u.deg_C,
    height=[2635, 2783, 3136, 5860, 9650, 12370, 16570, 23800] * u.m,
)
MEASURED = r72.Model("raytrace", sounding=r72.Sounding(**LEVELS))
TROPICAL = r72.Model("raytrace", lapse_rate=5 * u.K / u.km, tropopause_height=16 * u.km)


def paranal_air(**changes):
    return r72.Atmosphere(**{"location": SITE, **WEATHER, **changes})


def station(hpa, kelvin, humidity, um, lat_deg, height_m):
    """The keywords of Atmosphere, from the numbers that the reference trace takes."""
    return dict(
        pressure=hpa * u.hPa,
        temperature=kelvin * u.K,
        relative_humidity=humidity,
        obswl=um * u.um,
        location=EarthLocation(lat=lat_deg * u.deg, lon=0 * lat_deg * u.deg, height=height_m * u.m),
    )


def stars(**extra):
    """ICRS stars whose apparent places at SITE and TIME are AZS and ALTS."""
    icrs = SkyCoord(AZS, ALTS, frame="altaz", **HERE).icrs
    return SkyCoord(icrs.ra, icrs.dec, **extra)


def assert_within(actual, expected, arcsec):
    """Angles agree, and neither side is NaN."""
    difference = (actual - expected).to_value(u.arcsec)
    np.testing.assert_allclose(difference, 0, rtol=0, atol=arcsec, equal_nan=False)


def assert_same_direction(actual, expected, arcsec):
    """The numbers of two coordinates agree, whatever their frames say."""
    a, b = (c.represent_as("unitspherical", s=None).to_cartesian() for c in (actual, expected))
    assert_within((a - b).norm() * u.rad, 0 * u.rad, arcsec)


ROUTE_ARCSEC = 1e-4  # the project's promise; ERFA's own round trips lose up to 1e-5"
ELSEWHERE = dict(
    obstime=TIME + 1 * u.hour, location=EarthLocation(-69 * u.deg, -30 * u.deg, 2.5 * u.km)
)
SOURCES = {
    "ICRS": ICRS(),
    "FK5": FK5(equinox="J1975"),
    "Galactic": Galactic(),
    "GCRS": GCRS(obstime=TIME),
    "CIRS": CIRS(obstime=TIME),
    "TETE": TETE(**HERE),
    "ITRS": ITRS(**HERE),
    "TEME": TEME(obstime=TIME),
    "AltAz": AltAz(**HERE),
    "HADec": HADec(**HERE),
    "AltAz elsewhere": AltAz(**ELSEWHERE),
    "HADec elsewhere": HADec(**ELSEWHERE),
}
STOCK = {r72.ObservedAltAz: AltAz, r72.ObservedHADec: HADec}
each_frame = pytest.mark.parametrize("ours", STOCK)
AS_A_STAR = r72.Model(use_distance=False)


def assert_meets_goal(ours, truth_arcsec):
    """0.01" or 0.1 %: the project's goal."""
    slack = np.maximum(0.01, 0.001 * np.abs(truth_arcsec))
    np.testing.assert_array_less(np.abs(ours.arcsec - truth_arcsec), slack)


BARE = {name: column.value for name, column in LEVELS.items()}


def warns(words):
    return pytest.warns(r72.RefractionWarning, match=words)


def no_warning():
    """Within this block, any warning fails the test."""
    return warnings.catch_warnings(action="error")


def observed_stars(kind=r72.ObservedAltAz, **changes):
    return stars().transform_to(kind(**HERE | WEATHER | changes))


# The International Space Station, from the element set in the manual of sgp4, and a pass over SITE.
ISS_LINES = (
    "1 25544U 98067A   19343.69339541  .00001764  00000-0  38792-4 0  9991",
    "2 25544  51.6439 211.2001 0007417  17.6667  85.6398 15.50103472202482",
)
PASS = Time("2019-12-10 02:17") + np.linspace(0, 11, 12) * u.min


def iss(times=PASS, moving=False):
    _, km, km_per_s = Satrec.twoline2rv(*ISS_LINES).sgp4_array(times.jd1, times.jd2)
    rates = CartesianDifferential(km_per_s.T * u.km / u.s) if moving else None
    return TEME(CartesianRepresentation(km.T * u.km, differentials=rates), obstime=times)


def iss_by_skyfield(times):
    """The unrefracted AltAz from SITE. Skyfield has its own UT1, and here no polar motion."""
    scales = skyfield.api.load.timescale()
    site = skyfield.api.wgs84.latlon(SITE.lat.deg, SITE.lon.deg, SITE.height.to_value(u.m))
    path = skyfield.api.EarthSatellite(*ISS_LINES, ts=scales) - site
    alt, az, distance = path.at(scales.from_astropy(times)).altaz()
    return AltAz(az.degrees * u.deg, alt.degrees * u.deg, distance.km * u.km)

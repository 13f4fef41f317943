"""A row's result does not depend on the other rows, in any public function or transform."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import ICRS, ITRS, TEME, AltAz, EarthLocation, HADec
from astropy.time import Time
from hypothesis import given, settings
from hypothesis import strategies as st

import astropy_refraction72 as r72

from .common import MEASURED, SITE, TIME, TROPICAL, WEATHER, assert_within, paranal_air, stars
from .soundness import BATCH_ARCSEC, suspect_weather_is_meant

MODELS_BY_NAME = {"formula": "saastamoinen", "near": TROPICAL, "sounding": MEASURED}
ROW = st.fixed_dictionaries(
    dict(
        alt=st.floats(-8, 12) | st.floats(-89, 89),
        az=st.floats(0, 360),
        km=st.sampled_from([3, 90, 800, 4e5, 1.5e8, 4e13]),
        hpa=st.sampled_from([743, 743, 735, 0, np.nan]),
        celsius=st.sampled_from([12, 0, 25]),
        um=st.sampled_from([0.55, 1, 10, 1e4]),
        height_m=st.sampled_from([2635, 2635, 2500]),
        hours=st.sampled_from([0, 0, 0.01, 24]),
        dut1=st.sampled_from([0, 0.5]),
    )
)


class Inputs:
    """The arguments for one row, or for arrays of rows."""

    def __init__(self, row, model):
        self.alt, self.az, self.distance = row["alt"] * u.deg, row["az"] * u.deg, row["km"] * u.km
        self.site = EarthLocation(SITE.lon, SITE.lat, row["height_m"] * u.m)
        self.time = TIME + row["hours"] * u.hour
        self.time.delta_ut1_utc = row["dut1"]
        self.here, self.model = dict(obstime=self.time, location=self.site), model
        self.weather = WEATHER | dict(
            pressure=row["hpa"] * u.hPa,
            temperature=row["celsius"] * u.deg_C,
            obswl=row["um"] * u.um,
        )
        self.air = r72.Atmosphere(location=self.site, model=model, **self.weather)
        self.apparent = AltAz(self.az, self.alt, self.distance, **self.here)

    def frame(self, kind=r72.ObservedAltAz):
        return kind(refraction_model=self.model, **self.here, **self.weather)

    def hooked(self, coord):
        with r72.refraction_model.set(self.model):
            return coord.transform_to(HADec(**self.here, **self.weather))


def direction(coord):
    return coord.represent_as("unitspherical").to_cartesian().xyz.T * u.rad


def geocentric(x):
    xyz = x.apparent.transform_to(ITRS(**x.here)).cartesian + x.site.get_itrs().cartesian
    return ITRS(xyz, obstime=x.time)


# Each gives angles, or numbers scaled to angles.
JOBS = {
    "refraction": lambda x: r72.refraction(
        alt=x.alt, distance=x.distance, location=x.site, model=x.model, **x.weather
    ),
    "observed_alt": lambda x: x.air.observed_alt(x.alt),
    "apparent_alt": lambda x: x.air.apparent_alt(x.alt),
    "near": lambda x: x.air.observed_alt(x.alt, distance=x.distance),
    "bare": lambda x: (
        x.air.apparent_alt_rad(x.air.observed_alt_rad(x.alt.to_value(u.rad)) / 2) * u.rad
    ),
    "horizon": lambda x: x.air.horizon(eye_height=x.az.value * u.m),
    "airmass": lambda x: x.air.airmass(x.alt) * u.arcsec,
    "rate_factor": lambda x: x.air.rate_factor(x.alt) * 0.01 * u.arcsec,
    "coefficients": lambda x: x.air.coefficients(45 * u.deg + x.az / 10)[0],
    "dispersion": lambda x: x.air.dispersion(x.alt, 400 * u.nm),
    "uncertainty": lambda x: x.air.uncertainty(x.alt, pressure=0.1 * u.hPa),
    "standard_weather": lambda x: (
        r72.standard_weather(x.site, obstime=x.time)["pressure"].value * u.arcsec
    ),
    "Sounding.weather": lambda x: MEASURED.sounding.weather(x.site)["pressure"].value * u.arcsec,
    "effective_obswl": lambda x: (
        r72.effective_obswl(
            [400, 500, 600] * u.nm, 1 + np.multiply.outer(x.az.value, [0, 1, 2])
        ).value
        * u.arcsec
    ),
    "paper": lambda x: r72.paper.delta(x.az / 5, x.site.height),
    "from ICRS": lambda x: direction(ICRS(x.az, x.alt).transform_to(x.frame())),
    "with distances": lambda x: direction(
        ICRS(x.az, x.alt, x.distance).transform_to(x.frame(r72.ObservedHADec))
    ),
    "to ICRS": lambda x: direction(
        x.frame().realize_frame(ICRS(x.az, x.alt).data).transform_to(ICRS())
    ),
    "from ITRS": lambda x: direction(geocentric(x).transform_to(x.frame())),
    "to TEME": lambda x: direction(
        x.frame().realize_frame(x.apparent.data).transform_to(TEME(obstime=x.time))
    ),
    "from AltAz": lambda x: direction(x.apparent.transform_to(x.frame(r72.ObservedHADec))),
    "hook": lambda x: direction(x.hooked(ICRS(x.az, x.alt))),
    "to observed": lambda x: direction(
        r72.apparent_to_observed(x.apparent, model=x.model, **x.weather)
    ),
    "to apparent": lambda x: direction(
        r72.observed_to_apparent(x.apparent, model=x.model, **x.weather)
    ),
    "line_of_sight": lambda x: direction(r72.line_of_sight(x.apparent).transform_to(ICRS())),
}


@suspect_weather_is_meant
@pytest.mark.parametrize("job", JOBS)
@settings(max_examples=12)
@given(rows=st.lists(ROW, min_size=2, max_size=4), model=st.sampled_from(list(MODELS_BY_NAME)))
def test_a_row_does_not_depend_on_the_others(job, rows, model):
    columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    together = JOBS[job](Inputs(columns, MODELS_BY_NAME[model])).to_value(u.arcsec)
    alone = [JOBS[job](Inputs(row, MODELS_BY_NAME[model])).to_value(u.arcsec) for row in rows]
    np.testing.assert_allclose(together, alone, rtol=0, atol=BATCH_ARCSEC)


@pytest.mark.parametrize(("scale", "name"), [("utc", "delta_ut1_utc"), ("tdb", "delta_tdb_tt")])
def test_equal_times_with_different_corrections(scale, name):
    times = Time([TIME.iso] * 2, scale=scale)
    setattr(times, name, [0, 0.5])
    alt = stars()[1].transform_to(r72.ObservedAltAz(obstime=times, location=SITE, **WEATHER)).alt
    apparent = stars()[1].transform_to(AltAz(obstime=times, location=SITE)).alt
    assert abs(apparent[1] - apparent[0]) > 1 * u.arcsec
    assert_within(alt, paranal_air().observed_alt(apparent), 1e-6)

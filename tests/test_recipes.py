"""Each recipe of the manual against an independent route: ERFA, the reference trace or Skyfield."""

import doctest
import re
import runpy
import subprocess
import sys
import textwrap
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    AltAz,
    BaseCoordinateFrame,
    EarthLocation,
    EarthLocationAttribute,
    SkyCoord,
    StaticMatrixTransform,
    TimeAttribute,
    UnitSphericalRepresentation,
    frame_transform_graph,
    get_sun,
)
from astropy.time import Time
from astropy.utils import iers

import astropy_refraction72 as r72

from . import reference_trace
from .common import MODELS, SITE, TIME, assert_same_direction, assert_within, iss_by_skyfield

RECIPES = Path(__file__).parents[1] / "docs" / "recipes"
PARANAL = (743, 285.15, 0.2, 0.55, SITE.lat.deg, 2635)
SIRIUS = SkyCoord(101.2872 * u.deg, -16.7161 * u.deg)
# The default formula is within 0.03" of the reference down to 10°, and 0.11" at the horizon.
HIGH_ARCSEC, LOW_ARCSEC = 0.03, 0.15


@cache
def run(recipe):
    return run_with(recipe)


def run_with(recipe, **inputs):
    """The variables of a recipe after all its examples. ``inputs`` replace the page's own."""
    names = runpy.run_path(RECIPES.parent / "examples.py") | inputs
    for example in doctest.DocTestParser().get_examples(
        (RECIPES / f"{recipe}.rst").read_text("utf-8")
    ):
        exec(example.source, names)
        names |= inputs
    return SimpleNamespace(**names)


def code_block(recipe):
    """The example of a recipe that is no doctest."""
    text = (RECIPES / f"{recipe}.rst").read_text("utf-8")
    return textwrap.dedent(re.search(r"code-block:: python\n((?:\n|   .*)+)", text)[1])


def paranal(**changes):
    return tuple(
        (
            dict(zip(["hpa", "kelvin", "humidity", "um", "lat", "m"], PARANAL, strict=True))
            | changes
        ).values()
    )


def apparent(star, time, site=SITE):
    """Azimuth and altitude with no air, by ERFA."""
    pole = [x.to_value(u.rad) for x in iers.earth_orientation_table.get().pm_xy(time)]
    place = site.lon.rad, site.lat.rad, site.height.value
    when = time.utc.jd1, time.utc.jd2, time.delta_ut1_utc
    az, zen, *_ = erfa.atco13(
        star.ra.rad, star.dec.rad, 0, 0, 0, 0, *when, *place, *pole, 0, 0, 0, 1
    )
    return az * u.rad, 90 * u.deg - zen * u.rad


def lift(observed_alt, weather=PARANAL):
    """A star's refraction by the reference trace."""
    zen = 90 - np.ravel(observed_alt.to_value(u.deg))
    return reference_trace.star_arcsec(shells(weather), zen).reshape(observed_alt.shape) * u.arcsec


shells = cache(lambda weather: reference_trace.model_shells(*weather))


def lifted(apparent_alt, weather=PARANAL):
    alt = apparent_alt
    for _ in range(3 if np.all(apparent_alt > 8 * u.deg) else 8):
        alt = apparent_alt + lift(alt, weather)
    return alt


def observed(star, time, weather=PARANAL):
    """Hour angle and declination through the air, by ERFA and the reference trace."""
    az, alt = apparent(star, time)
    ha, dec = erfa.ae2hd(az.value, lifted(alt, weather).to_value(u.rad), SITE.lat.rad)
    return SkyCoord(-ha * u.rad, dec * u.rad)  # The longitude grows eastward.


def test_every_recipe_has_its_test():
    # The test of the Dask recipe is in test_manual, as it is a script.
    pages = {path.stem for path in RECIPES.glob("*.rst")} - {"index", "dask"}
    assert {f"test_{page}" for page in pages} <= globals().keys()


def test_existing_script():
    page, (_, alt) = run("existing_script"), apparent(SIRIUS, Time("2024-03-01 07:10"))
    assert_within(page.hooked, lifted(alt), LOW_ARCSEC)
    assert_within(page.apparent.alt, alt, 0.001)
    for back in page.first, page.second:
        assert_same_direction(back, SIRIUS, 0.001)


def test_the_advice_for_a_cameras_frame():
    class Camera(BaseCoordinateFrame):
        """It hangs on AltAz and takes no weather. It looks at the horizon's north point."""

        default_representation = UnitSphericalRepresentation
        obstime = TimeAttribute()
        location = EarthLocationAttribute()

    page = run("existing_script")
    advice = code_block("existing_script")
    az, alt = apparent(SIRIUS, Time(page.here["obstime"]))
    camera = Camera(**page.here)
    event = SkyCoord(az, lifted(alt), frame=camera)
    names = vars(page) | {"camera_frame": camera, "event": event}
    ends = [(AltAz, Camera), (Camera, AltAz)]
    for start, end in ends:
        StaticMatrixTransform(np.eye(3), start, end, register_graph=frame_transform_graph)
    try:
        exec(advice, names)
        with r72.refraction_model.set("saastamoinen"):
            directly = SIRIUS.transform_to(camera)
            directly_back = event.icrs
    finally:
        for start, end in ends:
            frame_transform_graph.remove_transform(start, end, None)
    assert_within(names["in_camera"].lat, lifted(alt), LOW_ARCSEC)
    assert_same_direction(names["on_sky"], SIRIUS, LOW_ARCSEC)
    # the two traps that the page describes
    assert_within(directly.lat, alt, 0.001)
    assert_within(directly_back.separation(SIRIUS), 677 * u.arcsec, 0.5)


def test_why_astropy_differs_in_the_radio():
    hpa, celsius, humidity = 895, 35, 0.5
    a, b = erfa.refco(hpa, celsius, humidity, 21e4)
    tangent = np.tan(np.radians(70))
    astropys = (a * tangent + b * tangent**3) * u.rad

    def ours(**water):
        air = dict(pressure=hpa * u.hPa, temperature=celsius * u.deg_C, obswl=21 * u.cm)
        return r72.refraction(alt=20 * u.deg, **air, **water)

    assert_within(astropys - ours(relative_humidity=humidity), 2 * u.arcsec, 0.15)  # the page's
    # Half the mixing ratio of saturated air. Steam tables give 56.29 hPa, and air adds 0.45 %.
    saturated_hpa = 56.29 * 1.0045
    mixing = humidity * saturated_hpa / (hpa - saturated_hpa)
    vapor_hpa = hpa * mixing / (1 + mixing)
    assert_within(ours(vapor_pressure=vapor_hpa * u.hPa), astropys, 0.03)  # 0.05 % of the vapour


def test_astroplan():
    page, air = run("astroplan"), paranal(um=1)
    # 11" is a second of time.
    assert_within(apparent(SIRIUS, page.setting)[1], -lift(0 * u.deg, air), 11)
    is_night = (
        get_sun(page.times).transform_to(AltAz(obstime=page.times, location=SITE)).alt < -6 * u.deg
    )
    lowest = 3.5 * u.deg - lift(3.5 * u.deg, air)
    minutes = [np.sum(is_night & (apparent(t.coord, page.times)[1] > lowest)) for t in page.targets]
    np.testing.assert_allclose(page.minutes, minutes)


def test_fits_header():
    assert_within(run("fits_header").seen.alt, lifted(apparent(SIRIUS, TIME)[1]), HIGH_ARCSEC)


def test_weather_log():
    nearest = {"02:08": (743.2, 285.55, 0.2), "02:22": (743.0, 285.15, 0.21)}
    for alt, (clock, reading) in zip(run("weather_log").seen.alt, nearest.items(), strict=False):
        _, truth = apparent(SIRIUS, Time(f"2024-03-01 {clock}"))
        assert_within(alt, lifted(truth, reading + PARANAL[3:]), HIGH_ARCSEC)
    from_table = run("weather_log").lift
    assert from_table.mask.tolist() == [False, True]
    assert_within(from_table.unmasked[0], lift(15 * u.deg), HIGH_ARCSEC)


def test_workers(tmp_path):
    start = """
from astropy.utils import iers
iers.conf.auto_download, iers.conf.auto_max_age = False, None
import multiprocessing
multiprocessing.set_start_method("spawn", force=True)
"""
    names = (RECIPES.parent / "examples.py").read_text("utf-8")
    (tmp_path / "job.py").write_text(start + names + code_block("workers"), "utf-8")
    job = subprocess.run([sys.executable, tmp_path / "job.py"], capture_output=True, timeout=300)
    assert job.returncode == 0, job.stderr
    _, alt = apparent(SIRIUS, Time(["2024-03-01 04:00", "2024-03-01 07:13"]))
    assert_within(np.array(job.stdout.split(), float) * u.deg, lifted(alt), LOW_ARCSEC)


def test_scan():
    page, time = run("scan"), Time("2024-03-01 06:22")

    def seen(star):
        az, alt = apparent(star, time)
        return SkyCoord(az, lifted(alt))

    for points in page.points, page.same_points:
        dx, dy = seen(SIRIUS).spherical_offsets_to(seen(points))
        assert_within(u.Quantity([dx, dy]), u.Quantity([page.dx, page.dy]), HIGH_ARCSEC)


def test_polar_alignment():
    # The page's fields are 40° from this axis, by astropy with no air and the reference trace.
    page, axis = run("polar_alignment"), SkyCoord(180.2 * u.deg, 24.5 * u.deg)
    az, alt = apparent(page.solved, TIME + [0, 1, 2] * u.min)
    assert_within(axis.separation(SkyCoord(az, lifted(alt))), 40 * u.deg, 0.005)  # six decimals
    assert_same_direction(page.axis, axis, HIGH_ARCSEC)
    assert_within(page.refracted_pole, lifted(-SITE.lat), HIGH_ARCSEC)


@pytest.mark.parametrize("turn", [1, -1])
@pytest.mark.parametrize("alt_deg", [-0.3, 1.6])
@pytest.mark.parametrize(("lat_deg", "az_deg"), [(1.35, 0.2), (-1.35, 180.2)])
def test_polar_alignment_near_the_equator(lat_deg, az_deg, alt_deg, turn):
    site = EarthLocation(SITE.lon, lat_deg * u.deg, SITE.height)
    axis = SkyCoord(az_deg * u.deg, alt_deg * u.deg)
    fields = axis.directional_offset_by(turn * np.array([-50, 0, 50]) * u.deg, 60 * u.deg)
    # We remove the refraction with the reference trace, and astropy does the rest.
    alt = fields.dec - lift(fields.dec, paranal(lat=lat_deg))
    solved = SkyCoord(AltAz(fields.ra, alt, obstime=TIME + [0, 1, 2] * u.min, location=site)).icrs
    page = run_with("polar_alignment", site=site, solved=SkyCoord(solved.frame))
    assert_same_direction(page.axis, axis, HIGH_ARCSEC)


def test_pointing_model():
    page = run("pointing_model")
    assert_within(
        page.observed[0], lifted(page.apparent[0], paranal(hpa=744, kelvin=288.15)), HIGH_ARCSEC
    )
    assert_within(
        page.observed[-1], lifted(page.apparent[-1], paranal(hpa=742, kelvin=280.15)), HIGH_ARCSEC
    )
    alt = lifted(25 * u.deg, paranal(kelvin=271.15))
    # 0.5" of noise on 80 stars leaves about 0.15".
    assert_within(page.demand, alt + page.terms(200 * u.deg, alt) @ page.true_errors, 0.3)
    changes = (
        lift(alt, paranal(hpa=p, kelvin=k)) - lift(alt, paranal(kelvin=271.15))
        for p, k in [(743.5, 271.15), (743, 272.15)]
    )
    assert_within(page.limit, np.hypot(*changes), 0.005)  # first order in 1 K


def test_control_loop():
    page = run("control_loop")
    before, after = lifted((page.apparent_rad + np.array([3.25e-6, 0])) * u.rad)
    assert_within(page.demand_rad * u.rad, before, HIGH_ARCSEC)
    assert page.rate == pytest.approx((after - before).to_value(u.rad) / 0.05, rel=1e-5)
    start, step, end = lifted([0.2, 0.2 - 1e-5, 0.2 - 0.039] * u.rad)
    assert_within(page.drift, start + (step - start) * 3900 - end, 0.05)
    tan = np.tan([20, 50, 75] * u.deg)
    assert_within(page.a * tan + page.b * tan**3, lift([70, 40, 15] * u.deg), HIGH_ARCSEC)
    alt = [70, 40, 15] * u.deg
    by_pair = (page.pair[0] * tan + page.pair[1] * tan**3) * u.arcsec
    assert_within(by_pair, lifted(alt) - alt, HIGH_ARCSEC + 0.02)  # the page's error of the fit
    past_zenith = page.air.observed_alt_rad(page.past) * u.rad
    assert_within(past_zenith, 180 * u.deg - lifted(20 * u.deg), HIGH_ARCSEC)


def test_equatorial():
    page, time = run("equatorial"), Time("2024-03-01 06:00")
    truth = observed(SIRIUS, time)
    assert_same_direction(SkyCoord(-page.seen.ha, page.seen.dec), truth, HIGH_ARCSEC)
    of_date = SkyCoord(truth.ra + time.sidereal_time("apparent", SITE), truth.dec)
    assert_same_direction(page.of_date, of_date, 0.5)  # Polar motion is 0.3".
    # A mount that applies everything but refraction to the J2000 position points at the star.
    assert_within(apparent(page.j2000, time)[1], lifted(apparent(SIRIUS, time)[1]), HIGH_ARCSEC)
    assert_same_direction(page.back, SIRIUS, 0.001)


def test_equatorial_loop():
    page = run("equatorial_loop")
    for seconds in 0, 600:
        ha, dec = page.demand(seconds) * u.rad
        assert_same_direction(
            SkyCoord(-ha, dec), observed(SIRIUS, page.begin + seconds * u.s), 0.05
        )  # as it says
    before, after = (observed(SIRIUS, page.begin + seconds * u.s) for seconds in (599.5, 600.5))
    assert_within(
        page.rates * u.rad, u.Quantity([before.ra - after.ra, after.dec - before.dec]), 0.001
    )


def test_catalogue():
    page = run("catalogue")
    for i, kelvin in enumerate([285.15, 283.15]):
        _, alt = apparent(page.corrected[i], page.times[i])
        assert_within(
            apparent(page.measured[i], page.times[i])[1],
            lifted(alt, paranal(kelvin=kelvin)),
            HIGH_ARCSEC,
        )


def test_color():
    page = run("color")
    nm = page.wavelength.value[5::10]
    alts = u.Quantity([lifted(apparent(SIRIUS, TIME)[1], paranal(um=x / 1000)) for x in nm])
    photons = (page.spectra.value * page.throughput)[:, 5::10] / nm
    cool, hot = (photons * alts).sum(axis=1) / photons.sum(axis=1)
    assert_within(np.hypot(page.east, page.north), hot - cool, 0.002)  # steps of 10 nm, and eq. 38


def test_slit():
    page, guided = run("slit"), observed(SIRIUS, TIME)
    colors = [observed(SIRIUS, TIME, paranal(um=um)) for um in (0.35, 0.45, 0.7, 0.95)]
    # North of date is 0.14° from that of ICRS here. Eq. 38 is up to 0.01" from Ciddor.
    assert_within(page.parallactic, guided.position_angle(colors[0]), 600)
    assert_within(
        page.across, u.Quantity([guided.spherical_offsets_to(c)[0] for c in colors]), 0.015
    )
    blue, red = (lifted([60, 40, 20] * u.deg, paranal(um=um)) for um in (0.35, 0.95))
    assert_within(page.ends[:, 0] - page.ends[:, 1], blue - red, 0.001)  # Both traces use Ciddor.


def test_the_formulas_error_in_dispersion_is_as_the_accuracy_page_says():
    humidity = 2500 / reference_trace.vapor_pa(100800, 298.15, 1)
    blue, green = (lifted(30 * u.deg, (1008, 298.15, humidity, um, 45, 44)) for um in (0.35, 0.5))
    assert_within(blue - green, 2.453 * u.arcsec, 0.0005)  # The page has three decimals.
    weather = dict(pressure=1008 * u.hPa, temperature=25 * u.deg_C, vapor_pressure=25 * u.hPa)
    for model, arcsec in zip(MODELS, [2.418, 2.418, 2.453], strict=True):
        air = r72.Atmosphere(model=model, obswl=500 * u.nm, **weather)
        assert_within(air.dispersion(30 * u.deg, 350 * u.nm), arcsec * u.arcsec, 0.0005)


def test_field():
    page = run("field")
    some = [0, 8, 44, 72, 80]

    def offsets(time):
        return u.Quantity(
            observed(SIRIUS, time).spherical_offsets_to(observed(page.catalogue[some], time))
        )

    # Polar motion turns the field by 0.3", which is 0.007" in a corner. ICRS would be 0.3" off.
    assert_within(u.Quantity([page.east, page.north])[:, some], offsets(page.middle), 0.015)
    assert_within(page.drift[some], np.hypot(*offsets(TIME + 1 * u.hour) - offsets(TIME)), 0.005)
    centre, places = observed(SIRIUS, page.middle), observed(page.catalogue[some], page.middle)
    east, north = erfa.tpxes(places.ra.rad, places.dec.rad, centre.ra.rad, centre.dec.rad) * u.rad
    pixels = (np.array(page.pixels)[:, some] - 3600) * u.arcsec
    assert_within(pixels, u.Quantity([-east, north]), 0.015)


def test_the_angle_for_a_rotator():
    page = run("field")

    def image(time):
        """The ring in a tangent plane, as complex numbers: up, plus i times toward the east."""
        (az, alt), (az0, alt0) = apparent(page.ring, time), apparent(SIRIUS, time)
        angles = (x.to_value(u.rad) for x in (az, lifted(alt), az0, lifted(alt0)))
        across, up = erfa.tpxes(*angles)
        return up + 1j * across

    first, last = image(page.start), image(page.start + 20 * u.min)
    best_fit = np.angle(np.vdot(first, last)) * u.rad  # the rotation of least squares
    # The formula's slope is within 1e-6 of the reference's here, which is 0.2" of a turn.
    assert_within(page.rotator, best_fit, 0.5)
    assert_within(page.to_north, np.angle(last[0] / first[0]) * u.rad, 0.5)


def beyond_the_air(alt, distance):
    zen, km = 90 - np.ravel(alt.to_value(u.deg)), distance.to_value(u.km)
    return reference_trace.beyond_air_arcsec(shells(PARANAL), zen, km).reshape(alt.shape) * u.arcsec


def test_satellite():
    page = run("satellite")

    def truth(times):
        straight = iss_by_skyfield(times)
        alt = straight.alt
        for _ in range(6):
            alt = straight.alt + beyond_the_air(alt, straight.distance)
        return AltAz(straight.az, alt)

    # Skyfield leaves out polar motion, which moves the site by 9 m: up to 3" for this pass.
    assert_same_direction(page.seen, truth(page.times), 3)
    rates = truth(page.times + 0.5 * u.s).alt - truth(page.times - 0.5 * u.s).alt
    assert_within(page.seen.pm_alt * u.s, rates, 0.05)

    light_s = iss_by_skyfield(page.times).distance.to_value(u.km) / 299_792.458
    assert_within(page.arrived.alt - page.seen.alt, -rates * light_s, 0.001)  # a steady rate
    az, alt = apparent(page.among_stars[1:-1], page.times[1:-1])
    assert_same_direction(AltAz(az, lifted(alt)), page.arrived[1:-1], LOW_ARCSEC)


def test_meteor():
    page = run("meteor")

    def along(zen, rises_m, km):
        table = [
            reference_trace.near_target(shells(PARANAL), zen, rise, zen > 90) for rise in rises_m
        ]
        return np.interp(km, *np.transpose(table)) * u.arcsec

    truth = [
        along(80, range(8500, 9500, 50), 50),
        beyond_the_air(10 * u.deg, 430 * u.km),
        lift(10 * u.deg),
    ]
    assert_within(page.lifted, u.Quantity(truth), 0.05)
    assert_within(page.beacon, along(100, range(-2000, -2200, -50), 12), 0.02)
    alt = lifted(10 * u.deg)
    assert_within(page.straight, alt - beyond_the_air(alt, 430 * u.km), HIGH_ARCSEC)


def test_airmass():
    page, shells = run("airmass"), reference_trace.model_shells(*PARANAL)
    for alt in page.alt, np.atleast_1d(page.seen.alt):
        truth = reference_trace.airmass(shells, 90 - alt.to_value(u.deg))
        np.testing.assert_allclose(page.air.airmass(alt), truth, rtol=0.001)  # the goal


def test_sunset():
    page = run("sunset")
    # Each reference has its sea at the surface that is seen.
    for when, site, weather in [
        (page.over_sea, SITE, PARANAL),
        (page.over_clouds, SITE, paranal(m=1635)),
        (page.at_shore, page.shore, paranal(hpa=1013, lat=40, m=3)),
    ]:
        dip = reference_trace.edge_deg(*weather) * u.deg
        limb = get_sun(when).transform_to(AltAz(obstime=when, location=site)).alt + 16 * u.arcmin
        assert_within(limb, dip - lift(dip, weather), 6)  # half a second of time
    assert_within(page.dip, dip, 0.1)


def test_sounding():
    page = run("sounding")
    hpa = 743 * np.exp(-np.arange(0, 15, 0.0005))
    levels, dew_k = np.array([743, 730, 500, 200, 100]), np.array([-10, -14, -35]) + 273.15
    kelvin = np.interp(-np.log(hpa), -np.log(levels), [12, 16, -7, -54, -72]) + 273.15
    log_water = np.log(reference_trace.vapor_pa(100 * levels[:3], dew_k, 1) / (100 * levels[:3]))
    water = (
        np.exp(np.interp(-np.log(hpa), -np.log(levels[:3]), log_water))
        * np.minimum(hpa / 500, 1) ** 2.5
    )
    air = reference_trace.measured_shells(hpa, kelvin, water, *PARANAL[3:])
    assert_within(page.ours, reference_trace.star_arcsec(air, [85, 88, 89]) * u.arcsec, 0.1)
    written = dict(temperature=[12, -7, -54] * u.deg_C, dew_point=[-10, np.nan, np.nan] * u.deg_C)
    assert page.igra == r72.Sounding(pressure=[743, 500, 200] * u.hPa, **written)


def test_radio():
    page = run("radio")

    def at(humidity, alt):
        return lift(alt * u.deg, (925, 305.15, humidity, 2e5, 45, 762))

    assert_within(u.Quantity([page.dry, page.wet]), u.Quantity([at(0, 45), at(0.95, 45)]), 0.005)
    assert_within(page.errors, at(0.615, [45, 10]) - at(0.585, [45, 10]), 0.005)


def test_other_height():
    page = run("other_height")
    # The barometric equation, integrated in steps for dry air that cools by 6.5 K/km.
    for row, height_m in enumerate([4600, 5058, 5350]):
        rise_m = np.linspace(0, height_m - 5058, 1000)
        kelvin = 268.15 - 0.0065 * rise_m
        hpa = 555 * np.exp(-9.80665 / 287.05 * np.mean(1 / kelvin) * rise_m[-1])
        truth = lift(15 * u.deg, (hpa, kelvin[-1], 0.2, 3000, -23.029, height_m))
        assert_within(page.lift[row], truth, HIGH_ARCSEC)
    # Back down to the sea by the same equation. One mean temperature is 0.03 hPa off over 1.6 km.
    kelvin = np.array([[253.15], [303.15]]) + 0.0065 * np.linspace(0, 1600, 1000)
    fall = 9.80665 / 287.05 * np.mean(1 / kelvin, axis=1) * 1600
    left_out = fall * (0.0065 * 1600 / kelvin.mean(axis=1)) ** 2 / 12  # by the series of 1/T
    reduced = page.at_ground["pressure"] * np.exp(fall - left_out)
    assert reduced.to_value(u.hPa) == pytest.approx(1025, abs=0.02)


def test_an_airports_pressure_goes_to_the_summit():
    page = run("other_height")
    # ICAO's formula for an altimeter setting, and then the barometric equation in steps.
    n = 0.190263
    airport_hpa = (1015**n - 1013.25**n * 0.0065 * 140 / 288.15) ** (1 / n)
    kelvin = np.linspace(293.15, 285.15, 1000)
    hpa = airport_hpa * np.exp(-9.80665 / 287.05 * np.mean(1 / kelvin) * (2635 - 140))
    # The steps of our standard table give 0.02 hPa, and the mean temperature 0.015 hPa.
    assert page.summit["pressure"].to_value(u.hPa) == pytest.approx(hpa, abs=0.035)


@pytest.mark.parametrize("kind", [r72.ObservedAltAz, AltAz])
@pytest.mark.parametrize("name", ["local", "measured", "with_humidity"])
def test_moved_weather_suits_the_frames(kind, name):
    page = run("other_height")
    weather = getattr(page, name)
    here = dict(obstime=TIME, location=page.antennas)
    expected = r72.Atmosphere(location=page.antennas, **weather).observed_alt(
        SIRIUS.transform_to(AltAz(**here)).alt
    )
    with r72.refraction_model.set("saastamoinen"):
        assert_within(SIRIUS.transform_to(kind(**here, **weather)).alt, expected, 1e-4)  # promised


def test_astroplan_for_a_radio_dish():
    page = run("astroplan")
    air = r72.Atmosphere(location=page.green_bank, obswl=21 * u.cm, **page.humid)
    _, alt = apparent(page.source, page.night, page.green_bank)
    assert page.is_up.tolist() == (air.observed_alt(alt) >= 5 * u.deg).tolist()
    dish = page.Dish(page.green_bank, **page.humid)
    with r72.refraction_model.set("saastamoinen"):
        setting = dish.target_set_time(page.night[0], page.source, "next", n_grid_points=1500)
    # astroplan draws a chord across each minute. At 1 um the source would be 29' higher.
    _, alt = apparent(page.source, setting, page.green_bank)
    assert_within(alt, air.apparent_alt(0 * u.deg), 5)

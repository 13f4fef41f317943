"""The infrared, a band's one wavelength, and refraction as it lands on the sky."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import TETE, AltAz, HADec, SkyCoord, get_body
from astropy.modeling.models import BlackBody
from astropy.utils.masked import Masked
from astropy.wcs import WCS

import astropy_refraction72 as r72

from .common import (
    HERE,
    MODELS,
    SITE,
    TIME,
    WEATHER,
    WEATHER_ROWS,
    assert_same_direction,
    assert_within,
    paranal_air,
    stars,
)
from .test_frames import STOCK

SPANS_UM = np.array([[1.5, 2.4], [3, 4.1], [4.5, 5], [8, 13], [17, 24]])
# n(short) - n(long) in mas over SPANS_UM, by hPa, K and humidity. The first three are the fit of
# Mathar (2007); the others are the line-by-line tables of R. Mathar and J. Meisner, smoothed.
INFRARED_MAS = {
    (743, 288, 0.2): [67.8, 39.3, 15.4, 65.9, 219.0],
    (743, 285, 0.4): [71.5, 44.3, 19.4, 107.1, 367.6],
    (1000, 293, 0.5): [99.4, 66.8, 32.7, 218.9, 770.7],
    (620, 273, 0.2): [57.6, 27.2, 11.0, 28.9],
    (555, 263, 0.1): [52.4, 23.5, 8.9, 11.1],
}
GRID = np.arange(380, 571.0) * u.nm
FILTER = np.interp(GRID.value, [400, 410, 540, 550], [0, 1, 1, 0])
BODIES = BlackBody([[3500], [10000]] * u.K)(GRID) * u.sr


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("weather", INFRARED_MAS)
def test_infrared_dispersion(model, weather):
    truth, (hpa, kelvin, humidity) = np.array(INFRARED_MAS[weather]), weather
    short, long = SPANS_UM[: truth.size].T * u.um
    air = r72.Atmosphere(
        pressure=hpa * u.hPa,
        temperature=kelvin * u.K,
        relative_humidity=humidity,
        obswl=long,
        model=model,
    )
    error = air.dispersion(45 * u.deg, short).to_value(u.mas) - truth
    np.testing.assert_array_less(np.abs(error), np.maximum(6, 0.08 * truth))  # the project's goal


@pytest.mark.filterwarnings("ignore:obswl .* extrapolated")
@pytest.mark.parametrize("model", MODELS)
def test_no_step_in_wavelength(model):
    joints = np.array([0.405, 0.705, 1.7, 2.5, 2.8, 4.2, 4.35, 5.3, 7.5, 14.1, 16, 24, 99.99])
    air = paranal_air(model=model, relative_humidity=0.9)
    under, over = air.dispersion(45 * u.deg, joints * [[1 - 1e-7], [1 + 1e-7]] * u.um)
    assert_within(under, over, 2e-6)  # The steepest slope gives 1e-6" across the step.


@pytest.mark.parametrize(
    "alt", [[[60], [2], [np.nan]], [[60], [-2.3], [-4]]], ids=["smooth", "edge"]
)
@pytest.mark.parametrize("um", [np.linspace(0.35, 2.4, 150), np.linspace(13, 8, 150), np.ones(150)])
def test_a_long_spectrum_is_as_its_wavelengths_one_by_one(alt, um):
    air = paranal_air(model="raytrace", pressure=[[730], [743], [750]] * u.hPa)
    whole = air.dispersion(alt * u.deg, um * u.um)
    few = air.dispersion(alt * u.deg, um[::7] * u.um)
    np.testing.assert_allclose(whole[:, ::7].arcsec, few.arcsec, rtol=0, atol=1e-6)
    turned = paranal_air(model="raytrace").dispersion(
        np.transpose(alt) * u.deg, um[:, np.newaxis] * u.um
    )
    assert turned.shape == (150, 3)
    np.testing.assert_allclose(turned[:, 1].arcsec, whole[1].arcsec, rtol=0, atol=1e-5)


def test_with_no_air_a_long_spectrum_is_not_checked():
    assert (
        not paranal_air(model="raytrace", pressure=0)
        .dispersion(5 * u.deg, np.arange(200) * u.nm)
        .value.any()
    )


def test_effective_wavelengths_of_galsim():
    # GalSim 2.8.5, to 0.01 nm. It has another dispersion formula; 0.02 nm is 0.1 mas.
    assert u.allclose(
        r72.effective_obswl(GRID, FILTER, BODIES), [485.40, 466.82] * u.nm, rtol=0, atol=0.02 * u.nm
    )


@pytest.mark.parametrize("band", [(320, 400), (400, 550), (330, 1050), (1950, 2450)])
def test_it_refracts_as_the_band_does(band):
    nm = np.linspace(*band, 2000)
    throughput = np.interp(nm, [band[0], band[0] + 10, band[1] - 10, band[1]], [0, 1, 0.5, 0])
    flux = BlackBody(5000 * u.K)(nm * u.nm)
    zen, photons = [[45], [80]] * u.deg, throughput * flux.value / nm
    each = paranal_air(model="raytrace", obswl=nm * u.nm).refraction(zen=zen)
    one = paranal_air(model="raytrace", obswl=r72.effective_obswl(nm * u.nm, throughput, flux))
    error = one.refraction(zen=zen[:, 0]) - (each * photons).sum(axis=1) / photons.sum()
    assert np.all(np.abs(error) < [0.1, 2] * u.mas)  # the project's goals


@pytest.mark.parametrize(
    "unit",
    [
        u.Jy,
        u.W / u.m**2 / u.nm,
        u.ph / u.s / u.cm**2 / u.AA,
        u.ph / u.s / u.m**2 / u.Hz,
        u.ABmag,
        u.STmag,
    ],
)
def test_any_flux_on_any_grid(unit):
    expected, flux = (
        r72.effective_obswl(GRID, FILTER, BODIES),
        BODIES.to(unit, u.spectral_density(GRID)),
    )
    uneven = np.r_[0:40, 40:150:2, 150:191]
    for found in (
        r72.effective_obswl(GRID, FILTER, flux),
        r72.effective_obswl(GRID.to(u.THz, u.spectral())[::-1], 100 * FILTER[::-1], flux[:, ::-1]),
        r72.effective_obswl(GRID[uneven], FILTER[uneven], flux[:, uneven]),
    ):  # Each kind is interpolated in its own units; 0.005 nm is 0.03 mas.
        assert u.allclose(found, expected, rtol=0, atol=0.005 * u.nm)


def test_flat_by_default_and_four_points_are_enough():
    flat = r72.effective_obswl(GRID, FILTER, np.full(GRID.size, 20) * u.ABmag)
    corners = r72.effective_obswl([400, 410, 540, 550] * u.nm, [0, 1, 1, 0])
    assert u.isclose(corners, flat, rtol=0, atol=0.01 * u.nm)  # three nodes across 130 nm


def test_gaps_in_a_spectrum():
    mask = np.zeros(BODIES.shape, bool)
    mask[0, 100] = mask[1, 0] = True  # in the band, and outside it
    found = r72.effective_obswl(GRID, FILTER, Masked(BODIES, mask=mask))
    assert found.mask.tolist() == [True, False]
    assert found[1] == r72.effective_obswl(GRID, FILTER, BODIES)[1]


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((GRID, 0 * FILTER), ValueError, "no light"),
        ((GRID, FILTER, BODIES * [[1], [0]]), ValueError, "no light in the band, in 1 of 2"),
        ((GRID, FILTER - 0.01), ValueError, "throughput must be finite and not negative"),
        (([2, 2.6] * u.um, [1, 1]), ValueError, r"between 0\.2 and 2\.5 um"),
        ((GRID.value * u.AA, FILTER), ValueError, r"between 0\.2 and 2\.5 um"),
        ((GRID[[0, 50, 40]], [1, 1, 1]), ValueError, "rise or fall"),
        ((500 * u.nm, 1), ValueError, "at least two"),
        ((GRID, FILTER, BODIES.value), TypeError, "per wavelength or per frequency"),
        ((GRID, FILTER, BODIES.value * u.mag), TypeError, "ABmag"),
        ((GRID, FILTER[1:]), ValueError, "do not broadcast"),
        (([400, 900] * u.nm, [1, 1], [-1, 1.01] * u.W / u.nm**3), ValueError, "no light|negative"),
    ],
)
def test_bad_bands(arguments, error, words):
    with pytest.raises(error, match=words):
        r72.effective_obswl(*arguments)


def test_a_grid_may_run_past_the_limits_where_nothing_passes():
    wide = r72.effective_obswl([0.1, 2.3, 2.4, 2.5, 30] * u.um, [0, 0, 1, 0, 0])
    assert 2.39 * u.um < wide < 2.41 * u.um
    # This leak is 0.9 of its throughput as a share of the photons. 1e-4 of them may stray.
    um = [2.3, 2.4, 2.5, 2.6, 2.7] * u.um
    assert r72.effective_obswl(um, [0, 1, 0, 1e-4, 0]) > 2.39 * u.um
    with pytest.raises(ValueError, match="outside"):
        r72.effective_obswl(um, [0, 1, 0, 1.2e-4, 0])


def observe(coord, kind=r72.ObservedAltAz, **changes):
    return coord.transform_to(kind(**HERE | WEATHER | changes))


@pytest.mark.parametrize("kind", [*STOCK, *STOCK.values()])
@pytest.mark.parametrize("wrap", [SkyCoord, lambda coord: coord.frame])
def test_the_line_of_sight_has_the_same_angles_and_no_air(kind, wrap):
    seen = wrap(observe(stars(), kind, **WEATHER_ROWS))
    sight = r72.line_of_sight(seen)
    assert type(getattr(sight, "frame", sight)) is STOCK.get(kind, kind)
    assert isinstance(sight, SkyCoord) == isinstance(seen, SkyCoord)
    assert (sight.pressure, sight.obstime) == (0, TIME)
    assert np.all(sight.data == seen.data)
    assert not np.shares_memory(sight.data.lat, seen.data.lat)
    assert_same_direction(
        SkyCoord(sight).icrs.transform_to(type(SkyCoord(sight).frame)(**HERE)), seen, 1e-4
    )


def test_refracted_places_are_erfas():
    # ERFA goes from the observed place to ICRS, and to a right ascension of date, with no air.
    seen = observe(stars()[:4], refraction_model="raytrace")
    place = (
        seen.az.rad,
        seen.zen.rad,
        TIME.jd1,
        TIME.jd2,
        TIME.delta_ut1_utc,
        SITE.lon.rad,
        SITE.lat.rad,
        2635,
        0,
        0,
        0,
        0,
        0,
        1,
    )
    # Polar motion, left out here, is 0.3"; the refraction is up to 370".
    assert_same_direction(
        r72.line_of_sight(seen).icrs, SkyCoord(*erfa.atoc13("A", *place), unit=u.rad), 0.5
    )
    mount, hadec = (
        r72.line_of_sight(seen).transform_to(TETE(**HERE)),
        observe(stars()[:4], r72.ObservedHADec),
    )
    assert_same_direction(
        mount, SkyCoord(TIME.sidereal_time("apparent", SITE) - hadec.ha, hadec.dec), 0.5
    )


def test_dispersion_is_a_vector_toward_the_zenith():
    star = stars()[1]
    blue, green = (r72.line_of_sight(observe(star, obswl=nm * u.nm)) for nm in (400, 550))
    length = paranal_air().dispersion(40 * u.deg, 400 * u.nm)
    assert_within(green.separation(blue), length, 1e-6)
    assert_within(green.icrs.separation(blue.icrs), length, 2e-4)  # Aberration scales by 1e-4.
    hadec = green.transform_to(HADec())
    parallactic = erfa.hd2pa(hadec.ha.rad, hadec.dec.rad, SITE.lat.rad) * u.rad
    green, blue = (sight.transform_to(TETE(**HERE)) for sight in (green, blue))
    turn = (green.position_angle(blue) - parallactic).wrap_at(180 * u.deg)
    assert_within(turn, 0 * u.deg, 1)  # The two poles are 0.3" apart.
    east, north = green.spherical_offsets_to(blue)
    assert_within(
        u.Quantity([east, north]),
        length * u.Quantity([np.sin(parallactic), np.cos(parallactic)]),
        1e-4,
    )


def test_a_field_is_squeezed_as_snells_law_says():
    # For flat air, n sin z is constant: the scale is 1/n across, and cos z0/(n cos z) upward.
    air, step = paranal_air(), 0.01 * u.deg
    vacuum = SkyCoord([0, 0, 1] * step, 40 * u.deg + [0, 1, 0] * step, frame="altaz", **HERE)
    field = SkyCoord(vacuum.icrs.frame)
    wcs = WCS(naxis=2)
    wcs.wcs.ctype, wcs.wcs.crval = ["RA---TAN", "DEC--TAN"], [field[0].ra.deg, field[0].dec.deg]
    before, after = (
        np.array(wcs.world_to_pixel(c)) for c in (field, r72.line_of_sight(observe(field)).icrs)
    )
    scales = np.hypot(*(after[:, 1:] - after[:, :1])) / np.hypot(*(before[:, 1:] - before[:, :1]))
    n = 1 + r72.paper.refractivity(743 * u.hPa, 12 * u.deg_C) * r72.paper.color_factor(550 * u.nm)
    upward = np.sin(40 * u.deg) / (n * np.sin(air.observed_alt(40 * u.deg)))
    # The Earth's curve is worth 0.6 % of the squeeze of 5e-4.
    np.testing.assert_allclose(scales, [upward, 1 / n], rtol=0, atol=4e-6)


def test_a_star_keeps_its_distance_and_the_moon_stays_in_the_sky():
    star = stars(distance=1.3 * u.pc)
    assert_same_direction(r72.line_of_sight(observe(star, pressure=0)).icrs, star, 1e-4)
    moon = get_body("moon", TIME, SITE)
    sight = r72.line_of_sight(observe(moon, pressure=0))
    assert_same_direction(sight.icrs, moon, 21)  # the annual aberration
    rate = 1 * u.deg / u.s
    moving = AltAz(
        0 * u.deg,
        9 * u.deg,
        500 * u.km,
        pm_alt=rate,
        pm_az_cosalt=rate,
        radial_velocity=u.km / u.s * 1,
    )
    assert u.isclose(r72.line_of_sight(moving).pm_alt, rate)
    with pytest.raises(TypeError, match="AltAz or HADec, got ICRS"):
        r72.line_of_sight(star)

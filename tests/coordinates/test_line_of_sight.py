"""Refraction as it lands on the sky."""

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import (
    ICRS,
    TETE,
    AltAz,
    HADec,
    NonRotationTransformationWarning,
    SkyCoord,
    get_body,
)
from astropy.wcs import WCS

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    AZS,
    HERE,
    SITE,
    STOCK,
    TIME,
    WEATHER,
    WEATHER_ROWS,
    assert_same_direction,
    assert_within,
    paranal_air,
    stars,
)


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


@pytest.mark.parametrize("kind", ["spherical", "cartesian"])
def test_a_near_body_does_not_take_the_parallax_of_the_stars_beside_it(kind):
    rate = [1, 1, 1] * u.arcsec / u.s
    rates = dict(pm_alt=rate, pm_az_cosalt=rate, radial_velocity=[0, 0, 0] * u.km / u.s)
    for extra in {}, rates:
        mixed = AltAz(AZS[:3], ALTS[:3], [1.3, 0.101, 0.099] * u.pc, **HERE, **extra)
        sight = r72.line_of_sight(
            mixed.realize_frame(mixed.represent_as(kind, kind if extra else "base"))
        )
        for row in range(3):
            alone = r72.line_of_sight(mixed[row])
            assert (alone.distance.unit == u.one) == (row == 2)
            assert_same_direction(sight.transform_to(ICRS())[row], alone.transform_to(ICRS()), 1e-6)
        assert not extra or u.allclose(sight.pm_alt, rate)


def test_the_separation_of_two_colors_needs_the_line_of_sight():
    blue, red = (observe(stars(), obswl=nm * u.nm) for nm in (400, 700))
    with pytest.warns(NonRotationTransformationWarning):
        assert_within(blue.separation(red), 0 * u.deg, 1e-4)  # the promise for a round trip
    apart = r72.line_of_sight(blue).separation(r72.line_of_sight(red))
    assert_within(apart, blue.alt - red.alt, 1e-4)  # Refraction changes only the altitude.

"""The frames. Truth is astropy's own vacuum result, refracted once by Atmosphere."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    CIRS,
    FK5,
    ICRS,
    ITRS,
    AltAz,
    EarthLocation,
    Galactic,
    SkyCoord,
    frame_transform_graph,
)
from astropy.tests.helper import assert_quantity_allclose

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    AZS,
    HERE,
    MODELS,
    ROUTE_ARCSEC,
    SITE,
    SOURCES,
    STOCK,
    TIME,
    WEATHER,
    WEATHER_ROWS,
    assert_same_direction,
    assert_within,
    each_frame,
    observed_stars,
    paranal_air,
    stars,
)


def refracted_once(vacuum, **weather):
    """A vacuum AltAz or HADec frame, lifted by Atmosphere and rotated by astropy."""
    altaz = vacuum.transform_to(AltAz(**HERE))
    distance = altaz.distance if altaz.distance.unit != u.one else None
    alt = paranal_air(**weather).observed_alt(altaz.alt, distance=distance)
    lifted = AltAz(altaz.az, alt, **HERE)
    return lifted.transform_to(type(vacuum)(**HERE))


@each_frame
@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("weather", [WEATHER, WEATHER_ROWS], ids=["one weather", "rows"])
@pytest.mark.parametrize("wrap", [SkyCoord, lambda frame: frame], ids=["SkyCoord", "bare"])
def test_every_route_refracts_once_and_comes_back(ours, source, weather, wrap):
    start = wrap(stars(distance=30 * u.au).frame.transform_to(SOURCES[source]))
    vacuum = SkyCoord(start).frame.transform_to(STOCK[ours](**HERE))
    if wrap is SkyCoord:  # It hands its attributes to the frames on the way.
        vacuum = start.transform_to(STOCK[ours](**HERE)).frame
    seen = start.transform_to(ours(**HERE, **weather))
    assert type(getattr(seen, "frame", seen)) is ours
    assert_same_direction(seen, refracted_once(vacuum, **weather), ROUTE_ARCSEC)
    assert_quantity_allclose(seen.spherical.distance, vacuum.spherical.distance, rtol=1e-12)

    end = SOURCES[source]
    end = end.replicate_without_data(pressure=0) if hasattr(end, "pressure") else end
    assert_same_direction(seen.transform_to(end), wrap(vacuum).transform_to(end), ROUTE_ARCSEC)


@each_frame
@pytest.mark.parametrize("model", [None, *MODELS])
def test_directions_without_distance_round_trip(ours, model):
    seen = stars().transform_to(ours(refraction_model=model, **HERE, **WEATHER))
    vacuum = stars().frame.transform_to(STOCK[ours](**HERE))
    assert_same_direction(seen, refracted_once(vacuum, model=model or "saastamoinen"), ROUTE_ARCSEC)
    assert type(seen.data) is type(vacuum.data)
    assert_same_direction(seen.icrs, stars(), ROUTE_ARCSEC)


@pytest.mark.parametrize("kind", ["spherical", "cartesian", "cylindrical", "physicsspherical"])
def test_any_representation_keeps_azimuth_and_distance(kind):
    data = AltAz(AZS, ALTS, 5e5 * u.km).represent_as(kind)
    apparent = AltAz(data, representation_type=kind, location=SITE)  # no obstime: no ICRS
    seen = apparent.transform_to(r72.ObservedAltAz(location=SITE, **WEATHER))
    assert_within(seen.az, AZS, 1e-8)  # rounding
    assert_within(seen.alt, paranal_air().observed_alt(ALTS, distance=5e5 * u.km), 1e-8)
    assert_quantity_allclose(seen.distance, 5e5 * u.km, rtol=1e-14)
    assert_within(r72.apparent_to_observed(apparent, **WEATHER).alt, seen.alt, 1e-8)


@each_frame
@pytest.mark.parametrize("other", STOCK)
def test_other_weather_recomputes(ours, other):
    night = other(refraction_model="raytrace", **HERE, **WEATHER_ROWS)
    moved = stars().transform_to(ours(**HERE, **WEATHER)).transform_to(night)
    assert_same_direction(moved, stars().transform_to(night), ROUTE_ARCSEC)


@each_frame
@pytest.mark.parametrize("stock", STOCK.values())
def test_a_stock_frame_with_pressure_means_what_it_does_to_astropy(ours, stock):
    theirs, mine = stock(**HERE, **WEATHER), ours(**HERE, **WEATHER)
    by_erfa = stars().transform_to(theirs)
    there = stars().transform_to(ours(**HERE, **WEATHER_ROWS)).transform_to(theirs)
    with pytest.warns(r72.RefractionWarning, match="Two refraction models"):
        back = by_erfa.transform_to(mine)
    assert_same_direction(there, by_erfa, ROUTE_ARCSEC)
    assert_same_direction(back, by_erfa.icrs.transform_to(mine), ROUTE_ARCSEC)


@each_frame
def test_no_pressure_is_exactly_astropys_vacuum(ours):
    assert np.all(
        stars().transform_to(ours(**HERE, pressure=0)).data
        == stars().transform_to(STOCK[ours](**HERE)).data
    )


def test_times_sites_and_weather_broadcast():
    times = TIME + [[0], [1], [2]] * u.hour
    sites = EarthLocation([[-70], [-60], [10]] * u.deg, -24 * u.deg, 2600 * u.m)
    for source in stars(), stars().transform_to(ITRS(obstime=TIME)):
        seen = source.transform_to(r72.ObservedAltAz(obstime=times, location=sites, **WEATHER_ROWS))
        vacuum = source.transform_to(AltAz(obstime=times, location=sites))
        assert seen.shape == (3, 8)
        expected = paranal_air(location=sites, **WEATHER_ROWS).observed_alt(vacuum.alt)
        assert_within(seen.alt, expected, ROUTE_ARCSEC)
    assert stars()[0].transform_to(r72.ObservedHADec(**HERE, **WEATHER_ROWS)).shape == (8,)


def test_separation_and_offsets_need_no_site():
    a, b = (SkyCoord(0 * u.deg, alt, frame="observedaltaz", **WEATHER) for alt in [5, 6] * u.deg)
    assert_within(a.separation(b), 1 * u.deg, 1e-8)
    assert_within(a.spherical_offsets_to(b)[1], 1 * u.deg, 1e-8)


@each_frame
def test_astropys_attributes_are_inherited_unchanged(ours):
    for name, attribute in STOCK[ours].frame_attributes.items():
        assert ours.frame_attributes[name] is attribute


@each_frame
def test_our_routes_mirror_astropys(ours):
    for other in {FK5, Galactic, CIRS, ITRS}:
        route = frame_transform_graph.find_shortest_path
        assert route(other, ours)[0][:-1] == route(other, STOCK[ours])[0][:-1]
        assert route(ours, other)[0][1:] == route(STOCK[ours], other)[0][1:]


def test_a_subclass_with_its_parents_edges():
    class Mount(r72.ObservedAltAz):
        pass

    (edge,) = frame_transform_graph.get_transform(ICRS, r72.ObservedAltAz).transforms
    assert_same_direction(edge(stars().frame, Mount(**HERE, **WEATHER)), observed_stars(), 1e-8)


@each_frame
@pytest.mark.parametrize("distance", [None, 1 * u.au])
@pytest.mark.parametrize("weather", [WEATHER_ROWS, WEATHER | {"pressure": [743] * 8 * u.hPa}])
def test_the_rows_of_a_result_share_no_memory(ours, distance, weather):
    star = stars(distance=distance)[1].frame
    vacuum = star.transform_to(STOCK[ours](**HERE))
    for result in (
        star.transform_to(ours(**HERE, **weather)),
        r72.apparent_to_observed(vacuum, **weather),
        r72.observed_to_apparent(vacuum, **weather),
    ):
        for name in result.data.components:
            part = getattr(result.data, name)
            part[0] = 0 * part.unit
            assert np.count_nonzero(part) == 7


@each_frame
def test_another_site_at_the_same_time_is_another_sky(ours):
    there = ours(
        obstime=TIME, location=EarthLocation(-60 * u.deg, -10 * u.deg, 2.6 * u.km), **WEATHER
    )
    assert_same_direction(
        observed_stars(ours).transform_to(there), stars().transform_to(there), 1e-4
    )


@pytest.mark.parametrize("source", ["ICRS", "GCRS", "CIRS"])
def test_a_missing_time_is_named_with_no_air_too(source):
    with pytest.raises(ValueError, match="obstime is None"):
        stars().frame.transform_to(SOURCES[source]).transform_to(
            r72.ObservedAltAz(location=SITE, pressure=0)
        )

"""A NaN or a mask spoils only its own row."""

from contextlib import nullcontext

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import (
    GCRS,
    ICRS,
    ITRS,
    TEME,
    AltAz,
    EarthLocation,
    GeocentricMeanEcliptic,
    GeocentricTrueEcliptic,
    HADec,
    PrecessedGeocentric,
    SkyCoord,
    SphericalRepresentation,
    UnitSphericalCosLatDifferential,
    UnitSphericalRepresentation,
)
from astropy.table import MaskedColumn, QTable
from astropy.time import Time
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from ..common import (
    ALTS,
    HERE,
    MODELS,
    PASS,
    SITE,
    SOURCES,
    STOCK,
    TIME,
    WEATHER,
    assert_same_direction,
    assert_within,
    each_frame,
    iss,
    paranal_air,
    stars,
    warns,
)
from ..entry_points import (
    THREE,
    all_entry_points,
    by_converter,
    by_frame,
    by_function,
    by_hook,
    our_entry_points,
)


def three_rows(name, middle):
    if name == "location":
        return EarthLocation(*([xyz.value, middle, xyz.value] for xyz in SITE.geocentric), unit=u.m)
    good = u.Quantity(WEATHER[name])
    return [good.value, middle, good.value] * good.unit


@all_entry_points
@pytest.mark.parametrize("name", [*WEATHER, "location"])
def test_nan_weather_spoils_its_row_only(entry_point, name):
    is_loud = entry_point is by_hook and name in WEATHER
    with warns(f"NaN in its {name},") if is_loud else nullcontext():
        result = entry_point(**WEATHER | {name: three_rows(name, np.nan)})
        assert np.isnan(entry_point(**WEATHER | {name: three_rows(name, np.nan)[1]})).all()
    assert np.isnan(result[1])
    assert_within(result[::2], by_function(**WEATHER)[::2], 1e-6)


@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning")  # from astropy's next step
@pytest.mark.parametrize("kind", [AltAz, HADec])
@pytest.mark.parametrize("name", WEATHER)
@pytest.mark.parametrize("other", SOURCES)
def test_nan_weather_under_the_hook_warns_once_in_each_direction(kind, name, other):
    frame = kind(**HERE, **WEATHER | {name: np.nan * u.Quantity(WEATHER[name])})
    start = stars()[0].frame.transform_to(SOURCES[other])
    reading = frame.realize_frame(start.data)
    r72.refraction_model.set("saastamoinen")
    for coord, end in (start, frame), (reading, SOURCES[other]):
        with warns(f"NaN in its {name},.*standard_weather.*pressure=0.*mask") as caught:
            result = coord.transform_to(end)
        ours = [warning for warning in caught if warning.category is r72.RefractionWarning]
        assert [warning.filename for warning in ours] == [__file__]
        assert np.isnan(result.spherical.lat)


def test_one_warning_names_all_the_nan_weather():
    with warns("NaN in its pressure and obswl,") as caught:
        by_hook(**WEATHER | {"pressure": np.nan * u.hPa, "obswl": np.nan * u.um})
    assert len(caught) == 1


def test_where_nan_weather_stays_quiet_under_the_hook():
    r72.refraction_model.set("saastamoinen")
    no_temperature = WEATHER | {"temperature": three_rows("temperature", np.nan)}
    by_frame(**no_temperature)
    by_converter(**no_temperature)
    by_hook(**no_temperature | {"pressure": 0 * u.hPa})
    masked = Masked(three_rows("pressure", np.nan), mask=[False, True, False])
    assert by_hook(**no_temperature | {"pressure": masked}).mask.tolist() == [False, True, False]
    with warns("among real pressures") as caught:
        assert np.isfinite(
            by_hook(**no_temperature | {"pressure": three_rows("pressure", 0)})
        ).all()
    assert len(caught) == 1


@all_entry_points
@pytest.mark.parametrize("name", [*WEATHER, "location"])
def test_masked_weather_is_not_checked(entry_point, name):
    result = entry_point(
        **WEATHER | {name: Masked(three_rows(name, -999), mask=[False, True, False])}
    )
    assert result.mask.tolist() == [False, True, False]
    assert_within(result.unmasked[::2], by_function(**WEATHER)[::2], 1e-6)


@our_entry_points
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("temperature", MaskedColumn([12, -999, 12], unit="deg_C", mask=[0, 1, 0])),
        ("pressure", np.ma.array([743, -999, 743] * u.hPa, mask=[0, 1, 0])),
        ("pressure", [743 * u.hPa, np.ma.masked, 743 * u.hPa]),
        ("relative_humidity", np.ma.array([0.2, 69, 0.2], mask=[0, 1, 0])),
    ],
)
def test_every_kind_of_mask(entry_point, name, value):
    result = entry_point(**WEATHER | {name: value})
    assert result.mask.tolist() == [False, True, False]
    assert_within(result.unmasked[::2], by_function(**WEATHER)[::2], 1e-6)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("pressure", [743, [743] * 3, 0])
def test_gaps_in_the_altitude(model, pressure):
    air = paranal_air(model=model, pressure=pressure * u.hPa)
    alt = Masked([5, 999, np.nan] * u.deg, mask=[0, 1, 0])
    for result in (
        air.refraction(zen=alt),
        air.observed_alt(alt),
        air.apparent_alt(alt),
        air.rate_factor(alt),
        air.dispersion(alt, 1 * u.um),
        air.uncertainty(alt, pressure=1 * u.hPa),
        air.coefficients(alt)[1],
        air.observed_alt_rad(alt.to_value(u.rad)),
    ):
        assert result.mask.tolist() == [False, True, False]
        assert np.isnan(result.unmasked).tolist() == [False, True, True]
    assert np.isnan(air.observed_alt_rad(np.nan)).all()
    assert air.apparent_alt_rad(np.ma.array([0.1, 9, 0.1], mask=[0, 1, 0])).count() == 2


@pytest.mark.parametrize("kind", [r72.ObservedAltAz, r72.ObservedHADec, AltAz, HADec])
@pytest.mark.parametrize(
    "source", [ICRS(), ITRS(**HERE), HADec(**HERE)], ids=["ICRS", "ITRS", "HADec"]
)
def test_gaps_through_the_frames_and_back(kind, source):
    r72.refraction_model.set("saastamoinen")
    row = np.arange(ALTS.size)
    start = stars().frame.transform_to(source).represent_as("unitspherical")
    lon = np.where(row == 0, np.nan, 1) * start.lon
    gappy = source.realize_frame(type(start)(Masked(lon, mask=row == 1), start.lat))
    temperature = Masked(np.where(row == 2, -999, 12) * u.deg_C, mask=row == 2)
    pressure = np.where(row == 3, np.nan, 743) * u.hPa
    frame = kind(
        obstime=TIME, location=SITE, **WEATHER | dict(temperature=temperature, pressure=pressure)
    )
    with warns("NaN in its pressure") if kind in (AltAz, HADec) else nullcontext():
        seen = gappy.transform_to(frame)
        back = seen.transform_to(source)
    for result in seen, back:
        assert np.flatnonzero(result.mask).tolist() == [1, 2]
        assert np.flatnonzero(np.isnan(result.spherical.lat.unmasked)).tolist()[-1] == 3
        assert np.isnan(result.spherical.lat.unmasked[0])


HORIZONS = [r72.ObservedAltAz, r72.ObservedHADec, AltAz, HADec]
MIDDLE = [False, True, False]


def horizon_frame(kind, **changes):
    return kind(**HERE | WEATHER | changes)


def with_gap(value):
    """Three equal rows, with something else under the mask of the middle one."""
    if isinstance(value, EarthLocation):
        return Masked(three_rows("location", 4e6), mask=MIDDLE)
    if isinstance(value, Time):
        times = value + [0, 9, 0] * u.s
        times[1] = np.ma.masked
        return times
    return Masked(u.Quantity(value) * [1, 0.9, 1], mask=MIDDLE)


def assert_only_the_middle_is_masked(result, whole):
    """Truth is the same transform with no gap. The slack is for rounding."""
    assert result.data.mask.tolist() == MIDDLE
    assert_same_direction(whole.realize_frame(result.data.unmasked)[::2], whole[::2], 1e-4)


@pytest.mark.parametrize("name", ["pressure", "temperature"])
@pytest.mark.parametrize("stock", [AltAz, HADec])
@each_frame
def test_a_near_target_and_a_gap_in_the_weather_of_a_second_station(ours, stock, name):
    there = dict(location=EarthLocation(SITE.lon + 0.1 * u.deg, SITE.lat, SITE.height))
    gappy = horizon_frame(stock, **there, **{name: with_gap(WEATHER[name])})
    whole = horizon_frame(stock, **there)
    data = SphericalRepresentation([10, 20, 30] * u.deg, [-40, -20, 10] * u.deg, 90 * u.km)
    target = horizon_frame(ours, relative_humidity=0.3).realize_frame(data)
    assert_only_the_middle_is_masked(target.transform_to(gappy), target.transform_to(whole))
    assert_only_the_middle_is_masked(
        gappy.realize_frame(data).transform_to(target),
        whole.realize_frame(data).transform_to(target),
    )


@pytest.mark.parametrize("name", ["obstime", *WEATHER])
@pytest.mark.parametrize("end", HORIZONS)
@pytest.mark.parametrize("start", HORIZONS)
def test_horizon_frames_that_differ_only_in_a_gap(start, end, name):
    r72.refraction_model.set("saastamoinen")
    gap = {name: with_gap((HERE | WEATHER)[name])}
    data = UnitSphericalRepresentation([10, 20, 30] * u.deg, [-40, -20, 10] * u.deg)
    whole = horizon_frame(start).realize_frame(data).transform_to(horizon_frame(end))
    ends = [({}, gap), (gap, {})]
    is_by_way_of_sky = issubclass(start, AltAz) != issubclass(end, AltAz) and (
        start not in STOCK or end not in STOCK
    )
    if name == "obstime" and is_by_way_of_sky:  # astropy cannot reach ICRS from a masked time.
        ends.pop()
    for start_gap, end_gap in ends:
        coord = horizon_frame(start, **start_gap).realize_frame(data)
        assert_only_the_middle_is_masked(coord.transform_to(horizon_frame(end, **end_gap)), whole)
        assert not coord.data.masked  # The caller's own is unchanged.


THREE_STARS = UnitSphericalRepresentation([10, 20, 30] * u.deg, [40, 50, 60] * u.deg)


def gap_in(name):
    return {name: with_gap((HERE | WEATHER)[name])}


@pytest.mark.parametrize("name", [*HERE, *WEATHER])
@pytest.mark.parametrize("kind", HORIZONS)
def test_a_separation_needs_no_weather_time_or_place(kind, name):
    r72.refraction_model.set("saastamoinen")
    found = SkyCoord(horizon_frame(kind, **gap_in(name)).realize_frame(THREE_STARS))
    target = UnitSphericalRepresentation(20 * u.deg, 51 * u.deg)
    aim = SkyCoord(horizon_frame(kind, **gap_in(name)).realize_frame(target))
    # Truth is the same numbers in ICRS. The slack is for rounding.
    for method in "separation", "position_angle":
        angle = getattr(aim, method)(found)
        assert not np.any(getattr(angle, "mask", False))
        assert_within(angle, getattr(ICRS(target), method)(ICRS(THREE_STARS)), 1e-8)
    assert aim.separation(found).argmin() == 1


@pytest.mark.parametrize("end", STOCK)
@pytest.mark.parametrize("start", STOCK)
def test_a_turn_at_one_place_needs_no_time(start, end):
    whole = horizon_frame(start).realize_frame(THREE_STARS).transform_to(horizon_frame(end))
    coord = horizon_frame(start, **gap_in("obstime")).realize_frame(THREE_STARS)
    turned = coord.transform_to(horizon_frame(end, **gap_in("obstime")))
    assert not turned.data.masked
    assert_same_direction(turned, whole, 1e-8)  # rounding


@pytest.mark.parametrize("name", ["location", *WEATHER])
def test_a_shared_gap_is_masked_where_the_step_needs_the_value(name):
    coord = horizon_frame(r72.ObservedAltAz, **gap_in(name)).realize_frame(THREE_STARS)
    turned = coord.transform_to(horizon_frame(r72.ObservedHADec, **gap_in(name)))
    assert turned.data.mask.tolist() == MIDDLE


@pytest.mark.parametrize("kind", HORIZONS)
@pytest.mark.parametrize("extra", ["obstime", "pressure"])
def test_two_different_gaps_in_one_row_are_masked(kind, extra):
    r72.refraction_model.set("saastamoinen")
    coord = horizon_frame(kind, **gap_in("temperature")).realize_frame(THREE_STARS)
    for gaps in gap_in(extra), gap_in(extra) | gap_in("temperature"):
        assert coord.transform_to(horizon_frame(kind, **gaps)).data.mask.tolist() == MIDDLE


@pytest.mark.parametrize("kind", HORIZONS)
def test_a_gap_is_shared_row_by_row(kind):
    r72.refraction_model.set("saastamoinen")
    start, end = (
        horizon_frame(kind, temperature=Masked([12] * 4 * u.deg_C, mask=mask))
        for mask in ([True, True, False, False], [False, True, True, False])
    )
    moved = start.realize_frame(THREE_STARS[[0, 1, 2, 0]]).transform_to(end)
    assert moved.mask.tolist() == [True, False, True, False]


@each_frame
def test_a_shared_gap_between_two_stations_is_masked(ours):
    data = SphericalRepresentation(THREE_STARS.lon, THREE_STARS.lat, 90 * u.km)
    there = dict(location=EarthLocation(SITE.lon + 0.1 * u.deg, SITE.lat, SITE.height))
    whole = horizon_frame(ours).realize_frame(data).transform_to(horizon_frame(ours, **there))
    coord = horizon_frame(ours, **gap_in("obstime")).realize_frame(data)
    moved = coord.transform_to(horizon_frame(ours, **there, **gap_in("obstime")))
    assert_only_the_middle_is_masked(moved, whole)


@pytest.mark.parametrize("name", ["location", "temperature"])
@pytest.mark.parametrize("kind", HORIZONS)
def test_a_gap_at_one_end_joins_the_datas_own_mask_and_keeps_the_velocities(kind, name):
    r72.refraction_model.set("saastamoinen")
    rates = UnitSphericalCosLatDifferential(*[[1, 2, 3], [4, 5, 6]] * u.arcsec / u.s)
    lon = Masked(THREE_STARS.lon, mask=[True, False, False])
    data = UnitSphericalRepresentation(lon, THREE_STARS.lat, differentials=rates)
    moved = (
        horizon_frame(kind).realize_frame(data).transform_to(horizon_frame(kind, **gap_in(name)))
    )
    assert moved.data.mask.tolist() == [True, True, False]
    kept = moved.data.differentials["s"]
    assert kept.mask.tolist() == [True, True, False]
    assert_within(kept.d_lat[2].unmasked * u.s, 6 * u.arcsec, 1e-5)  # as velocities.py promises


@pytest.mark.parametrize("moving", [False, True])
@pytest.mark.parametrize("kind", [TEME, GCRS, ITRS, GeocentricTrueEcliptic])
@each_frame
def test_a_satellite_with_a_gap_in_its_time(ours, kind, moving):
    time = PASS[5]
    data = iss(time + np.zeros(3) * u.s, moving).transform_to(kind(obstime=time)).data
    frame = horizon_frame(ours, obstime=time)
    whole = kind(data, obstime=time).transform_to(frame)
    there = kind(data, obstime=with_gap(time)).transform_to(frame)
    assert_only_the_middle_is_masked(there, whole)
    assert np.isnan(there.spherical.lat.unmasked[1])  # We did not refract what is under the mask.
    back = whole.transform_to(kind(obstime=with_gap(time)))
    assert_only_the_middle_is_masked(back, kind(data, obstime=time))
    if moving:
        assert there.data.differentials["s"].mask.tolist() == MIDDLE


@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning")  # from astropy's step
@pytest.mark.parametrize(
    "kind", [PrecessedGeocentric, GeocentricMeanEcliptic, GeocentricTrueEcliptic]
)
@each_frame
def test_astropys_step_from_gcrs_keeps_our_mask(ours, kind):
    end = kind(obstime=TIME)
    whole = horizon_frame(ours).realize_frame(THREE_STARS).transform_to(end)
    coord = horizon_frame(ours, **gap_in("temperature")).realize_frame(THREE_STARS)
    assert_only_the_middle_is_masked(coord.transform_to(end), whole)


def test_astropys_own_frames_keep_their_way_without_the_hook():
    r72.refraction_model.set("erfa")
    coord = AltAz(0 * THREE, THREE, **HERE, **WEATHER)
    gappy = horizon_frame(AltAz, pressure=with_gap(WEATHER["pressure"]))
    assert not coord.transform_to(gappy).data.masked


def test_gaps_that_the_hook_does_not_use_mask_nothing():
    r72.refraction_model.set("saastamoinen")
    no_air = AltAz(**HERE, temperature=with_gap(WEATHER["temperature"]))
    assert not stars()[:3].transform_to(ITRS(**HERE)).transform_to(no_air).data.masked
    # With a mask, astropy's step from ITRS to TEME would raise an error.
    reading = AltAz(0 * THREE, THREE, **HERE | WEATHER | {"obstime": with_gap(TIME)})
    assert not reading.transform_to(TEME(obstime=TIME)).data.masked


def test_a_gap_among_zero_pressures_may_be_air():
    pressure = Masked(np.zeros(3) * u.hPa, mask=MIDDLE)
    assert by_hook(**WEATHER | {"pressure": pressure}).mask.tolist() == MIDDLE
    with pytest.raises(ValueError, match="already refracted"):
        r72.apparent_to_observed(AltAz(0 * THREE, THREE, **HERE, pressure=pressure), **WEATHER)


def test_the_advice_for_a_loop_over_rows():
    log = QTable.read(["P,T", "743,12", ",12"], format="ascii.csv", units={"P": u.hPa})
    whole, gap = (r72.refraction(alt=15 * u.deg, **WEATHER | {"pressure": row["P"]}) for row in log)
    assert (whole.mask, gap.mask) == (False, True)
    assert whole.unmasked == r72.refraction(alt=15 * u.deg, **WEATHER)


@each_frame
@pytest.mark.parametrize("gappy", [0, 1, 2], ids=["longitude", "latitude", "distance"])
@pytest.mark.parametrize("by_name", [False, True])
def test_a_masked_column_as_a_component_of_our_frames(ours, gappy, by_name):
    whole = [[10, 20, 30] * u.deg, [40, 50, 60] * u.deg, [500, 600, 700] * u.km]
    columns = [MaskedColumn(x.value.astype(int), unit=x.unit) for x in whole]
    columns[gappy][1] = -999
    columns[gappy].mask[1] = True
    if by_name:
        names = ours().representation_component_names
        reading = ours(**dict(zip(names, columns, strict=True)), **HERE, **WEATHER)
    else:
        reading = ours(*columns, **HERE, **WEATHER)
    assert np.isnan(getattr(reading.data, reading.data.components[gappy]).unmasked[1])
    expected = r72.observed_to_apparent(ours(*whole, **HERE, **WEATHER))
    assert_only_the_middle_is_masked(r72.observed_to_apparent(reading), expected)


def test_a_masked_column_with_no_gap_stays_plain():
    column = MaskedColumn([10, 20], unit="deg")
    assert not r72.ObservedAltAz(column, column).data.masked  # Masked data take a slower route.

"""A sounding's rows as they come. All these soundings are made up."""

import io
import itertools
import pickle

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import EarthLocation
from astropy.utils.masked import Masked

import astropy_refraction72 as r72

from ..common import BARE, LEVELS, MEASURED, SITE, WEATHER, assert_within, paranal_air, warns


def rows(*indices, **changes):
    """LEVELS by these rows, with ``changes`` of a column at {position: value}."""
    columns = {name: column[list(indices)] for name, column in LEVELS.items()}
    for name, cells in changes.items():
        for position, value in cells.items():
            columns[name].value[position] = value
    return columns


ALL = range(8)

SENTINELS = np.nan_to_num(BARE["dew_point"], nan=999)


@pytest.mark.parametrize(
    "levels",
    [
        rows(*ALL[::-1]),
        rows(3, 0, 7, 1, 5, 2, 6, 4),
        rows(0, *ALL, pressure={0: 1000}, temperature={0: np.nan}, height={0: -9999}),
        rows(0, 1, 1, *ALL[2:], pressure={2: np.nan}),
        rows(0, 1, 1, *ALL[2:], temperature={2: 14}),
        rows(0, 2, 1, *ALL[3:]),
        rows(*ALL, 6, 3, 0, pressure={8: 110, 9: 520, 10: 800}),
        rows(*ALL, 6, pressure={8: 40}),
        rows(6, *ALL[::-1], pressure={0: 110}),
        LEVELS | {"dew_point": Masked(SENTINELS * u.deg_C, mask=SENTINELS == 999)},
    ],
    ids=[
        "top down", "shuffled", "below ground", "wind only", "repeated", "reversed pair",
        "descent", "short descent", "descent, top down", "masked",
    ],
)  # fmt: skip
def test_rows_as_they_come(levels):
    assert r72.Sounding(**levels) == MEASURED.sounding


def test_dry_levels_and_cold_ones():
    cold = {
        "temperature": rows(*ALL, temperature={5: -80, 6: -101})["temperature"],
        "dew_point": None,
    }
    dry = [
        paranal_air(
            model=r72.Model("raytrace", sounding=r72.Sounding(**LEVELS | cold | humidity)),
            obswl=2 * u.cm,
            relative_humidity=1e-9,
        )
        for humidity in (
            {"dew_point": np.full(8, -273.1) * u.deg_C},
            {"relative_humidity": np.zeros(8)},
            {},
        )
    ]
    for air in dry[:2]:  # A dry level holds 0.1 ppm of water.
        assert_within(air.refraction(alt=2 * u.deg), dry[2].refraction(alt=2 * u.deg), 0.002)
    # A real sonde reported this at its top: more vapour than air.
    nonsense = rows(*ALL, pressure={7: 1}, temperature={7: -1.05}, dew_point={7: -3.55})
    assert r72.Sounding(**nonsense) == r72.Sounding(**nonsense | {"dew_point": LEVELS["dew_point"]})


@pytest.mark.parametrize(
    ("levels", "error", "words"),
    [
        (rows(*ALL, temperature={3: -9999}), ValueError, "temperature must be.*index 3.*mask it"),
        (rows(*ALL, temperature={3: -99.9}), ValueError, "temperature must be.*index 3.*mask it"),
        (rows(*ALL, temperature={7: -99.9}), ValueError, "temperature must be.*index 7"),
        (rows(*ALL, dew_point={3: -999}), ValueError, "dew_point must be.*mask it"),
        (rows(*ALL, dew_point={3: 30}), ValueError, "dew_point gives a relative humidity"),
        (rows(*ALL, dew_point={5: 0}), ValueError, "dew_point gives a relative humidity"),
        (rows(*ALL, pressure={3: 0}), ValueError, "pressure must be.*mask it"),
        (rows(*ALL, height={0: -999}), ValueError, "height must be.*mask it"),
        (rows(0, 0), ValueError, "at least two levels.*got 1"),
        (LEVELS | {"pressure": np.nan * LEVELS["pressure"]}, ValueError, "a pressure.*got 0"),
        (LEVELS | {"pressure": None}, TypeError, "needs a pressure"),
        (LEVELS | {"pressure": BARE["pressure"]}, TypeError, "pressure needs a unit"),
        (LEVELS | {"height": [1, 2] * u.m}, ValueError, "one value of each column"),
        (LEVELS | {"relative_humidity": np.zeros(8)}, TypeError, "one measure of humidity"),
        (LEVELS | {"dew_point": None, "relative_humidity": np.full(8, 40)}, ValueError, "percent"),
    ],
)
def test_bad_rows(levels, error, words):
    with pytest.raises(error, match=words):
        r72.Sounding(**levels)


def test_a_station_outside_the_sounding():
    free = dict(model=MEASURED, location=None, relative_humidity=0, temperature=-55 * u.deg_C)
    for hpa in 30, 802:
        paranal_air(pressure=hpa * u.hPa, **free)
    with pytest.raises(ValueError, match=r"29\.9 hPa puts the station above the sounding's top"):
        paranal_air(pressure=29.9 * u.hPa, **free)
    with pytest.warns(r72.RefractionWarning, match="far under the sounding's first level, at 743"):
        paranal_air(pressure=803 * u.hPa, **free)


def test_a_sounding_with_no_humidity_gives_no_dry_air_to_the_radio():
    sounding = r72.Sounding(**LEVELS | {"dew_point": None})
    radio = dict(model=r72.Model("raytrace", sounding=sounding), obswl=2 * u.cm)
    with pytest.raises(TypeError, match="no humidity"):
        r72.Atmosphere(**radio, **sounding.weather())
    assert r72.Atmosphere(**radio, **sounding.weather(), relative_humidity=0).relative_humidity == 0


def test_a_sounding_is_a_value():
    columns = rows(*ALL)
    sounding = r72.Sounding(**columns)
    columns["temperature"][3] = 0 * u.deg_C
    assert len({sounding, MEASURED.sounding, pickle.loads(pickle.dumps(sounding))}) == 1
    assert sounding != r72.Sounding(**columns)
    assert repr(sounding) == "<Sounding: 8 levels from 743 to 30 hPa>"
    with pytest.raises(AttributeError, match="immutable"):
        sounding.pressure = WEATHER["pressure"]


@pytest.mark.parametrize("mark", [-99, -99.9, -120])
@pytest.mark.parametrize("places", [[1], [0], [1, 2], [3], range(5)])
def test_a_sentinel_is_not_a_dry_level(mark, places):
    with pytest.raises(ValueError, match=rf"dew_point {mark} deg_C.*index {places[0]}.*mask it"):
        r72.Sounding(**rows(*ALL, dew_point=dict.fromkeys(places, mark)))


def test_a_run_of_sentinels_among_the_temperatures_aloft():
    with pytest.raises(ValueError, match=r"temperature -99\.9 deg_C.*index 6"):
        r72.Sounding(**rows(*ALL, temperature={6: -99.9, 7: -99.9}))


def test_real_dew_points_aloft_are_as_low_as_a_sentinel():
    assert r72.Sounding(**rows(*ALL, dew_point={5: -80, 6: -99, 7: -90})) != MEASURED.sounding


def twice(hpa, warmer_k=3):
    """Two ascents through the same air, the second a little warmer."""
    kelvin = 288 * (np.array(hpa) / 1000) ** 0.19 + [[0], [warmer_k]]
    return np.array(hpa, float), kelvin


def by_file(pressure, temperature):
    text = "".join(f"{p.value},{t.value}\n" for p, t in zip(pressure, temperature, strict=True))
    return r72.Sounding.read(io.StringIO(f"P [{pressure.unit}],T [{temperature.unit}]\n{text}"))


each_way = pytest.mark.parametrize("build", [r72.Sounding, by_file])


@each_way
@pytest.mark.parametrize(
    "hpa",
    [
        [[1000, 500], [1000, 500]],
        [[1000, 850, 500], [1000, 850, 500]],
        [np.linspace(1000, 300, 500), np.linspace(999.9, 299.9, 500)],
    ],
    ids=["two levels", "three", "dense"],
)
def test_several_ascents_are_refused(build, hpa):
    hpa, kelvin = twice(hpa)
    orders = ["C", "F"]  # one after the other; sorted by level
    for order, warmer in itertools.product(orders, [kelvin, kelvin[::-1]]):
        with pytest.raises(ValueError, match="several ascents"):
            build(pressure=hpa.ravel(order) * u.hPa, temperature=warmer.ravel(order) * u.K)


@each_way
def test_rounded_pressures_of_a_fast_sonde_are_one_ascent(build):
    hpa = np.geomspace(1000, 300, 3000)
    result = build(pressure=hpa.round() * u.hPa, temperature=288 * (hpa / 1000) ** 0.19 * u.K)
    assert "701 levels" in repr(result)


@each_way
@pytest.mark.parametrize(
    ("count", "row", "factor"), [(5, 2, 0.1), (4, 2, 0.1), (50, 9, 0.1), (50, 40, 2)]
)
def test_one_glitched_pressure_is_named(build, count, row, factor):
    hpa = np.linspace(1000, 400, count)
    kelvin = 288 * (hpa / 1000) ** 0.19
    hpa[row] *= factor
    with pytest.raises(
        ValueError, match=rf"pressure {hpa[row]:.8g} hPa .*index {row}\) is out of order"
    ):
        build(pressure=hpa * u.hPa, temperature=kelvin * u.K)


@pytest.mark.parametrize("wrong", [{0: 0}, {0: 0, 1: 0, 2: 0}, {0: 2560}, {3: 0}])
def test_a_sounding_is_placed_by_what_most_heights_agree_on(wrong):
    found = r72.Sounding(**rows(*ALL, height=wrong)).weather(SITE)["pressure"]
    assert u.isclose(found, 743 * u.hPa, atol=2 * u.hPa)  # These made-up heights are good to 20 m.


@pytest.mark.parametrize("zeros", [1, 30, 400])
def test_a_gps_with_no_fix_near_sea_level(zeros):
    # Isothermal dry air, with a scale height of R T / g = 8.2 km, from 100 m up.
    km = np.linspace(0.1, 12, 2000)
    sounding = r72.Sounding(
        pressure=1000 * np.exp((0.1 - km) / 8.2) * u.hPa,
        temperature=np.full(km.size, 280) * u.K,
        height=np.where(np.arange(km.size) < zeros, 0, km) * u.km,
    )
    found = sounding.weather(EarthLocation(0 * u.deg, 45 * u.deg, 100 * u.m))["pressure"]
    assert u.isclose(found, 1000 * u.hPa, atol=1 * u.hPa)  # A wrong zero would give 988.


@pytest.mark.parametrize(
    "height",
    [BARE["height"] * u.imperial.ft, np.zeros(8) * u.m, [0, 0, 0, 0, *BARE["height"][4:]] * u.m],
)
def test_heights_that_do_not_agree_are_refused(height):
    with pytest.raises(ValueError, match="heights do not agree"):
        r72.Sounding(**LEVELS | {"height": height}).weather(SITE)


@each_way
def test_a_descent_is_dropped_even_if_one_row_is_a_little_out_of_order(build):
    up, down = np.geomspace(1000, 20, 200), np.geomspace(21, 900, 40)
    up[80] *= 0.3  # in isothermal air, so its temperature still suits it
    kelvin = np.maximum(288 * (np.append(up, down) / 1000) ** 0.19, 216)
    whole = build(pressure=np.append(up, down) * u.hPa, temperature=kelvin * u.K)
    assert whole == r72.Sounding(
        pressure=np.sort(up) * u.hPa, temperature=np.sort(kelvin[:200]) * u.K
    )


@each_way
@pytest.mark.parametrize("order", [1, -1], ids=["ground first", "top first"])
def test_mandatory_levels_and_then_significant_ones(build, order):
    mandatory = [1000, 925, 850, 700, 500, 400, 300, 250, 200, 150, 100]
    significant = [1012, 980, 870, 640, 555, 430, 310, 215, 170, 120, 100]
    hpa = np.array(mandatory + significant, float)[::order]
    assert build(**standard(hpa)) == r72.Sounding(**standard(np.unique(hpa)))


@pytest.mark.parametrize(
    ("hpa", "celsius"),
    [
        ([1010, 300, 100, 20, 8], [26, -32, -84, -53, -41]),
        ([1000, 350, 50, 20, 10], [-40, -45, -51, -45, -40]),
    ],
    ids=["tropics", "polar night"],
)
def test_no_order_of_a_short_table_is_refused(hpa, celsius):
    for order in map(list, itertools.permutations(range(5))):
        pressure, temperature = (hpa * u.hPa)[order], (celsius * u.deg_C)[order]
        found = r72.Sounding(pressure=pressure, temperature=temperature).weather()
        assert found["temperature"] in temperature[pressure == found["pressure"]]


def test_the_top_of_a_coarse_ascent_is_no_glitch():
    hpa = np.append(np.geomspace(1000, 50, 12), [10, 990])  # The descent has only one row.
    kelvin = np.maximum(288 * (hpa / 1000) ** 0.19, 216) + 20 * (hpa == 10)
    with warns("990 hPa next to its top"):
        result = r72.Sounding(pressure=hpa * u.hPa, temperature=kelvin * u.K)
    assert "13 levels from 1000 to 10 hPa" in repr(result)


@pytest.mark.parametrize("name", LEVELS)
@pytest.mark.parametrize("value", [999999, -9999, np.inf])
@pytest.mark.parametrize("order", [1, -1], ids=["ground first", "top first"])
def test_a_value_in_the_descent_does_not_matter(name, value, order):
    columns = rows(*ALL, 6, 5, 4, **{name: {9: value}})
    assert r72.Sounding(**{k: x[::order] for k, x in columns.items()}) == MEASURED.sounding


@pytest.mark.parametrize("mark", [-9999, 999])
def test_impossible_temperatures_do_not_look_like_a_second_ascent(mark):
    order = np.repeat(ALL, 2)
    in_dropped_rows = rows(*order, temperature=dict.fromkeys([3, 5, 7, 9], mark))
    assert r72.Sounding(**in_dropped_rows) == MEASURED.sounding
    with pytest.raises(ValueError, match=r"temperature must be.*index 2.*mask it"):
        r72.Sounding(**rows(*order, temperature=dict.fromkeys([2, 4, 6, 8], mark)))


def standard(hpa):
    hpa = np.array(hpa, float)
    return dict(pressure=hpa * u.hPa, temperature=np.maximum(288 * (hpa / 1000) ** 0.19, 216) * u.K)


@each_way
@pytest.mark.parametrize(
    "hpa",
    [
        [1011, 100, 200, 500, 850, 1000],
        [1011, 1009, 100, 500, 850, 1000],
        [1011, 100, 100, 500, 1000],
        [500, 400, 300, 200, 100, 676],
        [1000, 551, 100, 200, 500, 700],
    ],
    ids=["ground", "ground and mast", "two tops", "high site", "just over half"],
)
def test_the_grounds_weather_next_to_a_forecasts_top(build, hpa):
    assert build(**standard(hpa)) == r72.Sounding(**standard(np.unique(hpa)))


@each_way
def test_a_coarse_ascent_still_loses_its_fuller_descent(build):
    hpa = [1000, 549, 100, 200, 500, 700]  # The last step up is just under half of the span.
    assert build(**standard(hpa)) == r72.Sounding(**standard(hpa[:3]))


@each_way
@pytest.mark.parametrize(
    ("hpa", "kept"),
    [
        ([1000, 850, 500, 200, 100, 1011], slice(5)),
        ([743, 100, 200, 500, 850, 1000], slice(1, None)),
        ([1011, 100, 1000], slice(2)),
        ([1000, 850, 500, 100, 551, 900], slice(4)),
        ([*np.linspace(1000, 100, 198), 1011], slice(198)),
    ],
    ids=["ground last", "ground first", "equal legs", "just over half", "199 rows"],
)
def test_a_jump_down_from_the_top_is_dropped_with_a_warning(build, hpa, kept):
    (dropped, *_) = [x for x in hpa if x not in hpa[kept]]
    with warns(f"row at {dropped} hPa next to its top.*sort the table") as caught:
        result = build(**standard(hpa))
    assert len(caught) == 1
    assert result == r72.Sounding(**standard(hpa[kept]))
    assert f"{len(hpa)} levels" in repr(build(**standard(sorted(hpa))))


@each_way
@pytest.mark.parametrize(
    "hpa", [[1000, 850, 500, 100, 549], [*np.linspace(1000, 100, 199), 990]], ids=["short", "long"]
)
def test_a_smaller_jump_down_or_a_longer_flight_is_quiet(build, hpa):
    assert build(**standard(hpa)) == r72.Sounding(**standard(hpa[:-1]))


@each_way
def test_a_long_leg_that_jumps_to_the_top_joins_only_air_that_agrees(build):
    up, down = [*range(1000, 590, -10), 50], list(range(55, 1000, 10))
    assert build(**standard(up + down)) == r72.Sounding(**standard(sorted(up + down)))
    for wrong_rows, warmer_k in (slice(len(up), None), 3), (-5, 999999):
        flight = standard(up + down)
        flight["temperature"][wrong_rows] += warmer_k * u.K
        assert build(**flight) == r72.Sounding(**standard(up))


@each_way
def test_a_short_overlap_is_enough_to_show_a_descent(build):
    up, down = [*range(1000, 890, -10), 50], list(range(55, 1000, 10))
    flight = standard(up + down)
    flight["temperature"][len(up) :] += 8 * u.K
    assert build(**flight) == r72.Sounding(**standard(up))

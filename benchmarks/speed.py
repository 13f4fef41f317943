"""Time this package and its peers in alternation, and print the ratios.

    python -m benchmarks.speed [--quick] [--save docs/figures]

Each of our calls gets a new pressure, so it pays for building its Atmosphere, unless
its row says otherwise.
"""

import argparse
import itertools
import time
import tracemalloc
from pathlib import Path

import astropy.units as u
import numpy as np
import palpy
from astropy.coordinates import ICRS, AltAz, EarthLocation, SkyCoord
from astropy.table import Table
from astropy.time import Time
from skyfield import earthlib

import astropy_refraction72 as r72
from astropy_refraction72._coordinates.transforms import stock_edge

SITE = EarthLocation(lat=-24.6272 * u.deg, lon=-70.4042 * u.deg, height=2635 * u.m)
HERE = dict(obstime=Time("2024-03-01 04:00"), location=SITE)
WEATHER = dict(
    pressure=743 * u.hPa, temperature=12 * u.deg_C, relative_humidity=0.2, obswl=550 * u.nm
)
# Height, K, hPa, humidity, µm, latitude, lapse rate and precision.
PAL_WEATHER = (2635.0, 285.15, 743.0, 0.2, 0.55, SITE.lat.radian, 0.0065, 1e-8)
RNG = np.random.default_rng(72)
_CALLS = itertools.count(1)


def new_weather():
    return WEATHER | {"pressure": u.Quantity(743 + 1e-9 * next(_CALLS), u.hPa)}


def new_air(**changes):
    return r72.Atmosphere(location=SITE, **new_weather() | changes)


def weather_rows(count):
    return WEATHER | {
        "pressure": RNG.uniform(735, 750, count) * u.hPa,
        "temperature": RNG.uniform(0, 20, count) * u.deg_C,
        "relative_humidity": RNG.uniform(0, 0.5, count),
    }


def sphere(count):
    return RNG.uniform(0, 360, count) * u.deg, np.arcsin(RNG.uniform(-1, 1, count)) * u.rad


def star_at(alt_deg):
    icrs = SkyCoord(100 * u.deg, alt_deg * u.deg, frame="altaz", **HERE).icrs
    return SkyCoord(icrs.ra, icrs.dec)


def to_frame(coord, kind, weather=new_weather):
    return lambda: coord.transform_to(kind(**HERE | weather()))


def hooked(model, function):
    def call():
        with r72.refraction_model.set(model):
            function()

    return call


def unhooked(function):
    """astropy as it is before the hook has ever been set, for timing against the hook."""
    edge = stock_edge(ICRS, AltAz)
    stock = edge.func

    def call():
        wrapped, edge.func = edge.func, stock
        function()
        edge.func = wrapped

    return call


def cases(million):
    """Yield the work, the peer, our call, the peer's call, and the greatest ratio allowed."""
    high = RNG.uniform(10, 90, million) * u.deg
    high_zen = np.pi / 2 - high.to_value(u.rad)
    yield (
        "1e6 apparent to observed, above 10 deg",
        "palpy.refzVector",
        lambda: new_air().observed_alt(high),
        lambda: palpy.refzVector(high_zen, *palpy.refco(*PAL_WEATHER)),
        1 / 4,
    )
    yield (
        "the same",
        "Skyfield's refract",
        lambda: new_air().observed_alt(high),
        lambda: earthlib.refract(high.value, 12.0, 743.0),
        None,
    )
    zen = RNG.uniform(0, np.pi / 2, million) * u.rad
    yield (
        "1e6 ray-traced, one weather",
        "palpy.refroVector",
        lambda: new_air(model="raytrace").refraction(zen=zen),
        lambda: palpy.refroVector(zen.value, *PAL_WEATHER),
        1 / 100,
    )
    fewer = zen[: million // 10]
    rows = weather_rows(fewer.size)
    yield (
        "1e5 ray-traced, a weather each",
        "palpy.refroVector",  # It takes one weather, but shares no work between rows.
        lambda: new_air(model="raytrace", **rows).refraction(zen=fewer),
        lambda: palpy.refroVector(fewer.value, *PAL_WEATHER),
        1 / 4,
    )
    air = new_air()
    for degrees in 40, 3:
        alt = float(np.radians(degrees))
        yield (
            f"one float at {degrees} deg, Atmosphere built",
            "palpy.refro",
            lambda alt=alt: air.observed_alt_rad(alt),
            lambda zen=np.pi / 2 - alt: palpy.refro(zen, *PAL_WEATHER),
            1 / 3,
        )

    stars, star, low = SkyCoord(*sphere(million)), star_at(40), star_at(3)
    night = weather_rows(million // 100)
    night["obstime"] = HERE["obstime"] + np.linspace(-6, 6, million // 100) * u.hour
    for work, coord, weather, goal in [
        ("1e6 stars, ICRS to ObservedAltAz", stars, new_weather, 1.15),
        ("one star at 40 deg, weather seen before", star, lambda: WEATHER, 1.25),
        ("one star at 40 deg, new weather", star, new_weather, 1.25),
        ("one star at 3 deg, weather seen before", low, lambda: WEATHER, None),
        ("one star at 3 deg, new weather", low, new_weather, None),
        ("a night of 1e4 times, a weather each", star, lambda: night, None),
    ]:
        ours, stock = (to_frame(coord, kind, weather) for kind in (r72.ObservedAltAz, AltAz))
        yield work, "AltAz with pressure", ours, stock, goal
    apparent = SkyCoord(*sphere(million), frame="altaz", **HERE)
    yield (
        "1e6 apparent_to_observed",
        "AltAz to AltAz",
        lambda: r72.apparent_to_observed(apparent, **new_weather()),
        to_frame(apparent, AltAz),
        1 / 10,
    )

    plain = {coord.size: unhooked(to_frame(coord, AltAz)) for coord in (stars, star)}
    for size, coord in ("1e6 stars", stars), ("one star", star):
        stock, ours = to_frame(coord, AltAz), to_frame(coord, r72.ObservedAltAz)
        yield f"hook on, {size}", "ObservedAltAz", hooked("saastamoinen", stock), ours, None
        yield f"hook set to erfa, {size}", "no hook", stock, plain[coord.size], 1.03


def compare(ours, peer, seconds):
    """The median time of each call, and the median ratio of calls made back to back."""

    def timed(function, repeats):
        start = time.perf_counter()
        for _ in range(repeats):
            function()
        return (time.perf_counter() - start) / repeats

    timed(ours, 1)  # warms up
    repeats = [max(1, int(0.005 / timed(function, 1))) for function in (ours, peer)]
    times, deadline = [], time.perf_counter() + seconds
    while len(times) < 3 or time.perf_counter() < deadline:
        times.append((timed(ours, repeats[0]), timed(peer, repeats[1])))
    return *np.median(times, axis=0), np.median([a / b for a, b in times])


def scaling(million, seconds):
    """Yield the work, the time for ten times the rows, and peak memory over that of the data."""
    for work, model, each in [
        ("formula, one weather", "saastamoinen", False),
        ("ray trace, one weather", "raytrace", False),
        ("formula, a weather each", "saastamoinen", True),
        ("ray trace, a weather each", "raytrace", True),
    ]:

        def prepare(count, model=model, each=each):
            given = (weather_rows(count) if each else WEATHER) | {
                "alt": RNG.uniform(0, 90, count) * u.deg
            }
            data_bytes = sum(np.asarray(value).nbytes for value in given.values()) + 8 * count
            return lambda: r72.refraction(model=model, location=SITE, **given), data_bytes

        (large, data_bytes), (small, _) = prepare(10 * million), prepare(million)
        *_, growth = compare(large, small, seconds)
        tracemalloc.start()
        large()
        _, peak_bytes = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        input_bytes = data_bytes - 8 * 10 * million  # allocated before the tracing began
        yield work, growth, (input_bytes + peak_bytes) / data_bytes


def in_words(ratio):
    return f"{1 / ratio:.1f}x faster" if ratio < 0.8 else f"{ratio:.2f}x its time"


def missed(ratio, goal):
    return " (missed)" if ratio > goal else ""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="few rows: checks only that it runs")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the manual's table")
    options = parser.parse_args()
    million, seconds = (2000, 0) if options.quick else (10**6, 5)
    rows = []
    for work, peer_name, ours, peer, goal in cases(million):
        our_s, _, ratio = compare(ours, peer, seconds)
        verdict = "" if goal is None else in_words(goal) + missed(ratio, goal)
        rows.append((work, f"{1e3 * our_s:.3g}", peer_name, in_words(ratio), verdict))
    for work, growth, memory in scaling(million, seconds):
        result = f"{growth:.1f}x the time, memory {memory:.1f}x"
        goal = f"12x{missed(growth, 12)}, 4x{missed(memory, 4)}"
        rows.append((f"1e7 rows, {work}", "", "1e6 rows", result, goal))
    table = Table(rows=rows, names=["Work", "Our ms", "Against", "Result", "Goal"])
    table.pprint_all(align="<")
    if options.save:
        table.write(options.save / "speed.csv", overwrite=True)


if __name__ == "__main__":
    main()

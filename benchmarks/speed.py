"""Time this package and its peers in alternation, and print the ratios.

python -m benchmarks.speed [--quick] [--only WORD] [--sounding FILE] [--save docs/figures]
"""

import argparse
import itertools
import time
import tracemalloc
from pathlib import Path

import numpy as np
from astropy.table import Table

from astropy_refraction72._inputs.soundings.columns import read_columns

from . import speed_cases as cases

IN_MANUAL = [
    "1e6 stars, ICRS to ObservedAltAz",
    "1e6 stars, ObservedAltAz to ICRS",
    "1e6 stars, ICRS to AltAz under the hook",
    "1e6 stars with parallaxes, to ObservedAltAz",
    "one star at 40 deg, new weather",
    "one star at 3 deg, new weather",
    "one star under the hook",
    "the Moon at one time",
    "one star at 100 times in a night",
    "one star at 100 times in a night, same weather",
    "one star at 300 times in a night",
    "one star at 1,000 times in a night",
    "one star at 1e4 times in a night",
    "the same 1e4 times",
    "one star at 2,000 times in a year",
    "astroplan, 100 targets at 1,000 times, under the hook",
    "astroplan, a rising time, under the hook",
    "1e6 apparent to observed, above 10 deg",
    "1e6 ray-traced, one weather",
    "one float at 3 deg, Atmosphere built",
    "coefficients, 1e5 weathers",
    "100 weathers at 45 deg, under a sounding",
]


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


def peak_mb(function):
    """The most memory that a call holds, its result included."""
    tracemalloc.start()
    function()
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak_bytes / 1e6


def times_as_fast(ratio):
    return f"{1 / ratio:.0f}" if ratio < 0.1 else f"{1 / ratio:.2g}"


def speed_rows(million, seconds, columns, word):
    groups = cases.altitudes, cases.coordinates, cases.tracks, cases.exposures, cases.near_targets
    for work, peer_name, ours, peer in itertools.chain(
        *(group(million) for group in groups), cases.soundings(million, columns)
    ):
        if word in work:
            our_s, _, ratio = compare(ours, peer, seconds)
            yield work, f"{1e3 * our_s:.3g}", peer_name, times_as_fast(ratio)


def growth_rows(million, seconds, word):
    for work, prepare in cases.growing(million):
        if word in work:
            small, large = prepare(1), prepare(10)
            *_, growth = compare(large, small, seconds)
            yield work, f"{peak_mb(small):.0f}", f"{peak_mb(large):.0f}", f"{growth:.1f}x"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="few rows: checks only that it runs")
    parser.add_argument(
        "--only", default="", metavar="WORD", help="just the work that has this word"
    )
    parser.add_argument("--sounding", metavar="FILE", help="in place of a simulated sonde")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the manual's tables")
    options = parser.parse_args()
    million, seconds = (2000, 0) if options.quick else (10**6, 6)
    columns = read_columns(options.sounding) if options.sounding else cases.simulated_columns(6590)
    for name, rows, titles in [
        (
            "speed",
            speed_rows(million, seconds, columns, options.only),
            ["Our ms", "Against", "Times as fast"],
        ),
        ("growth", growth_rows(million, seconds, options.only), ["MB", "MB at 10x", "Time at 10x"]),
    ]:
        table = Table(rows=list(rows), names=["Work", *titles])
        table.pprint_all(align="<")
        if options.save:
            if name == "speed":  # Where a work has two peers, the manual shows the first.
                works = list(table["Work"])
                table = table[[works.index(work) for work in IN_MANUAL if work in works]]
            table.write(options.save / f"{name}.csv", overwrite=True)


if __name__ == "__main__":
    main()

"""Compare the recipe "Weather from another height" with the air above real stations.

    python -m benchmarks.other_height FILE [--save docs/figures]

FILE is a CSV of many ascents, as for ``benchmarks.real_air``. The first row of an ascent is the
weather station, and the balloon gives the true air at a telescope above it.
"""

import argparse
from pathlib import Path

import astropy.units as u
import numpy as np
from astropy.table import Table

from tests import reference_trace
from tests.test_recipes import run

from .real_air import read_ascents

RISES_M = (30, 100, 300, 1000)
METRES_PER_KELVIN = 287.05 / 9.80665  # the gas constant of dry air, over gravity


def true_air(ascent):
    """The pressure in hPa and the temperature in K at RISES_M, by the hypsometric equation."""
    _, rows = np.unique(-ascent["pressure_hPa"], return_index=True)
    hpa = ascent["pressure_hPa"].data[rows]
    kelvin = ascent["temperature_C"].data[rows] + 273.15
    dew_k = ascent["dewpoint_C"].data[rows] + 273.15
    water = np.nan_to_num(reference_trace.vapor_pa(100 * hpa, dew_k, 1) / (100 * hpa))
    virtual_k = kelvin / (1 - 0.378 * water)
    layer_k = (virtual_k[1:] + virtual_k[:-1]) / 2
    rise_m = np.cumsum([0, *(METRES_PER_KELVIN * layer_k * -np.diff(np.log(hpa)))])
    return np.exp(np.interp(RISES_M, rise_m, np.log(hpa))), np.interp(RISES_M, rise_m, kelvin)


def errors_percent(ascent, moved):
    """For each method, the error of p/T at RISES_M."""
    first = ascent[0]
    true_hpa, true_k = true_air(ascent)
    weather = dict(
        pressure=first["pressure_hPa"] * u.hPa, temperature=first["temperature_C"] * u.deg_C
    )
    guess = moved(weather, RISES_M * u.m)
    guess_hpa = guess["pressure"].to_value(u.hPa)
    ratios = {
        "The weather as it is": first["pressure_hPa"] / (first["temperature_C"] + 273.15),
        "Both are moved": guess_hpa / guess["temperature"].to_value(u.K, u.temperature()),
        "The pressure is moved, and the temperature is measured": guess_hpa / true_k,
    }
    return {name: 100 * (ratio * true_k / true_hpa - 1) for name, ratio in ratios.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the manual's table")
    options = parser.parse_args()
    moved = run("other_height").moved
    errors = [errors_percent(ascent, moved) for ascent in read_ascents(options.file)]
    table = Table(names=["Rise", *(f"{rise_m} m" for rise_m in RISES_M)], dtype=[str] * 5)
    for name in errors[0]:
        rms = np.sqrt(np.mean([each[name] ** 2 for each in errors], axis=0))
        table.add_row([name, *(f"{percent:.2g}" for percent in rms)])
    print(f"{len(errors)} ascents")
    table.pprint_all()
    if options.save:
        table.write(options.save / "other_height.csv", overwrite=True)


if __name__ == "__main__":
    main()

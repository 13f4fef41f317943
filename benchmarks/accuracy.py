"""Compare the models and their peers with the tests' independent ray trace.

python -m benchmarks.accuracy [--save docs/figures]
"""

import argparse
from pathlib import Path

import astropy.units as u
import numpy as np
from astropy.table import Table

from tests import reference_trace
from tests.common import MODELS

from .methods import from_ground_weather, marked

# hPa, K, relative humidity, µm, latitude in degrees, height in m.
WEATHERS = {
    "Dry mountain": (743, 285, 0.15, 0.574, -24.6, 2635),
    "Humid tropics": (1008, 303, 0.8, 0.574, 5, 10),
    "Arctic shore": (1030, 248, 0.7, 0.574, 65, 100),
    "Humid tropics, radio": (1008, 303, 0.8, 2e4, 5, 10),
}
TABLE_ZENS = np.array([45, 70, 80, 85, 88, 90])


def errors_arcsec(zen_deg, weather):
    """For each method, the observed altitude that it predicts minus the reference's."""
    observed = (90 - zen_deg) * u.deg
    apparent = observed - reference_trace.refraction_arcsec(zen_deg, *weather) * u.arcsec
    found = from_ground_weather(apparent, weather)
    return {name: (alt - observed).to_value(u.arcsec) for name, alt in found.items()}


def make_table():
    rows = [
        (place, marked(method), *(f"{error:+.{3 if abs(error) < 10 else 0}f}" for error in errors))
        for place, weather in WEATHERS.items()
        for method, errors in errors_arcsec(TABLE_ZENS, weather).items()
        if weather[3] < 100 or method not in MODELS[:2]  # In the radio, all three are the trace.
    ]
    return Table(rows=rows, names=["Weather", "Method", *(f"{90 - zen}°" for zen in TABLE_ZENS)])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the manual's table")
    folder = parser.parse_args().save
    table = make_table()
    table.pprint_all()
    if folder:
        table.write(folder / "accuracy.csv", overwrite=True)


if __name__ == "__main__":
    main()

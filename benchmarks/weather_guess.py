"""Compare standard_weather with the weather that stations reported.

    python -m benchmarks.weather_guess FILE... [--date 2008-12-08] [--save docs/figures]

Each FILE is a CSV with the columns lat_deg, station_height_m, pressure_hPa, temperature_C, and
relative_humidity or dewpoint_C. It may have a date column. Rows are grouped by the column source,
if there is one. If there is a column wmo, only the first row of each station is used.
"""

import argparse
from pathlib import Path

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.table import Table, unique

import astropy_refraction72 as r72
from tests import reference_trace


def errors_percent(rows, date):
    """The rms (and worst) error of the refractivity, in the order of the table's columns."""
    pa, kelvin = 100 * rows["pressure_hPa"].data, rows["temperature_C"].data + 273.15
    if "dewpoint_C" in rows.colnames:
        vapor_pa = reference_trace.vapor_pa(pa, rows["dewpoint_C"].data + 273.15, 1)
    else:
        vapor_pa = reference_trace.vapor_pa(pa, kelvin, rows["relative_humidity"].data)
    sites = EarthLocation(0 * u.deg, rows["lat_deg"] << u.deg, rows["station_height_m"] << u.m)
    for um in 0.574, 2e4:
        truth = reference_trace.refractivity(pa, kelvin, vapor_pa / pa, um)
        for obstime in None, rows["date"].data if "date" in rows.colnames else date:
            hpa, celsius, humidity = (
                x.value for x in r72.standard_weather(sites, obstime=obstime).values()
            )
            air = 100 * hpa, celsius + 273.15
            guess = reference_trace.refractivity(
                *air, reference_trace.vapor_pa(*air, humidity) / air[0], um
            )
            percent = 100 * (guess / truth - 1)
            yield f"{np.sqrt(np.mean(percent**2)):.1f} ({np.abs(percent).max():.0f})"


def groups(path):
    rows = Table.read(path, format="ascii.csv", comment="#")
    if "wmo" in rows.colnames:
        rows = unique(rows, "wmo")
    if "source" not in rows.colnames:
        return [(path.stem.partition("_")[0], rows)]
    return [(group["source"][0], group) for group in rows.group_by("source").groups]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--date", default="2008-12-08", help="for a file with no date column")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the manual's table")
    options = parser.parse_args()
    table = Table(
        rows=[
            (name, len(rows), *errors_percent(rows, options.date))
            for path in options.files
            for name, rows in groups(path)
        ],
        names=[
            "Data",
            "Reports",
            "Visible",
            "Visible, with obstime",
            "Radio",
            "Radio, with obstime",
        ],
    )
    table.pprint_all()
    if options.save:
        table.write(options.save / "weather_guess.csv", overwrite=True)


if __name__ == "__main__":
    main()

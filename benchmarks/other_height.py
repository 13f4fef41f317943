"""Compare moved_weather, and the guesses beside it, with the air above real stations.

    python -m benchmarks.other_height ASCENTS PAIRS [--save docs/figures]

ASCENTS is a CSV of many ascents, as for ``benchmarks.real_air``. The first row of an ascent is the
weather station, and the balloon gives the true air at a telescope above it.

PAIRS is a CSV of readings at a low and a high station, with a row for each time. Its columns are
low and high (the stations' names), utc, lat_deg, low_m, high_m, low_qnh_hPa, low_hPa, low_C,
low_dewpoint_C, high_hPa, high_C and high_dewpoint_C. The high station is the telescope.
"""

import argparse
import warnings
from itertools import pairwise
from pathlib import Path

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.table import Table, unique, vstack
from astropy.time import Time

import astropy_refraction72 as r72
from tests import reference_trace

from .real_air import read_ascents

RISES = [100, 300, 1000, 2600] * u.m
PAIR_RISES_M = [50, 500, 1000, 2000, 3100]  # the limits of the table's columns
METRES_PER_KELVIN = 287.05 / 9.80665  # the gas constant of dry air, over gravity


def true_air(ascent):
    """The hPa, K and relative humidity at RISES. The heights are from the hypsometric equation."""
    _, rows = np.unique(-ascent["pressure_hPa"], return_index=True)
    hpa = ascent["pressure_hPa"].data[rows]
    kelvin = ascent["temperature_C"].data[rows] + 273.15
    dew_k = ascent["dewpoint_C"].data[rows] + 273.15
    water = np.nan_to_num(reference_trace.vapor_pa(100 * hpa, dew_k, 1) / (100 * hpa))
    virtual_k = kelvin / (1 - 0.378 * water)
    layer_k = (virtual_k[1:] + virtual_k[:-1]) / 2
    rise_m = np.cumsum([0, *(METRES_PER_KELVIN * layer_k * -np.diff(np.log(hpa)))])

    true_hpa = np.exp(np.interp(RISES.value, rise_m, np.log(hpa)))
    true_k = np.interp(RISES.value, rise_m, kelvin)
    has_dew = ~np.isnan(dew_k)
    # Above the last humidity, a constant dew point would be more than saturation.
    depression_k = np.interp(RISES.value, rise_m[has_dew], (kelvin - dew_k)[has_dew])
    true_dew_k = true_k - depression_k
    vapor_pa = reference_trace.vapor_pa(100 * true_hpa, true_dew_k, 1)
    return true_hpa, true_k, vapor_pa / reference_trace.vapor_pa(100 * true_hpa, true_k, 1)


class Stations:
    """The weather at the ground and at the telescopes: a row for each ascent, a column a rise."""

    def __init__(self, ascents):
        first = vstack([ascent[:1] for ascent in ascents])
        column = {name: first[name].data[:, np.newaxis] for name in first.colnames}
        latitude, height = column["lat_deg"] * u.deg, column["station_height_m"] * u.m
        self.telescopes = EarthLocation.from_geodetic(0 * u.deg, latitude, height + RISES)
        self.ground = dict(
            pressure=column["pressure_hPa"] * u.hPa,
            temperature=column["temperature_C"] * u.deg_C,
            dew_point=column["dewpoint_C"] * u.deg_C,
        )
        hpa, kelvin, humidity = np.stack([true_air(ascent) for ascent in ascents], axis=1)
        self.truth = dict(
            pressure=hpa * u.hPa, temperature=kelvin * u.K, relative_humidity=humidity
        )
        self.thermometer = {"temperature": self.truth["temperature"]}

    def pressure_error_percent(self, weather):
        return 100 * (weather["pressure"] / self.truth["pressure"] - 1).to_value(u.one)


def refraction_error_arcsec(weather, truth, **view):
    true_refraction = r72.refraction(**view, **truth)
    # The weather of the ground does not fit the telescope's height, which is the point here.
    with warnings.catch_warnings(action="ignore", category=r72.RefractionWarning):
        return (r72.refraction(**view, **weather) - true_refraction).arcsec


def moved_errors(stations):
    """For the pressure in per cent, and for the radio in arcsec."""
    ground, thermometer = stations.ground, stations.thermometer
    moved = r72.moved_weather(ground, RISES)
    with_one = r72.moved_weather({"pressure": ground["pressure"]}, RISES, **thermometer)
    with_both = r72.moved_weather(ground, RISES, **thermometer)

    def radio(weather):
        view = dict(alt=15 * u.deg, obswl=3 * u.mm, location=stations.telescopes)
        return refraction_error_arcsec(weather, stations.truth, **view)

    return {
        "Pressure (%), with the sensors' thermometer": stations.pressure_error_percent(moved),
        "Pressure (%), with the telescope's": stations.pressure_error_percent(with_one),
        "Pressure (%), with both": stations.pressure_error_percent(with_both),
        "Radio (arcsec), not moved": radio(ground),
        "Radio (arcsec), moved": radio(moved),
        "Radio (arcsec), moved with both thermometers": radio(with_both),
    }


def station_weather(pairs, end):
    return dict(
        pressure=pairs[f"{end}_hPa"].data * u.hPa,
        temperature=pairs[f"{end}_C"].data * u.deg_C,
        dew_point=pairs[f"{end}_dewpoint_C"].data * u.deg_C,
    )


def pair_errors(pairs):
    """In visible light, in arcsec. The truth is our refraction in the high station's weather."""
    low, truth = station_weather(pairs, "low"), station_weather(pairs, "high")
    thermometer = {"temperature": truth["temperature"]}
    rise = (pairs["high_m"] - pairs["low_m"]).data * u.m
    site = EarthLocation.from_geodetic(0, pairs["lat_deg"].data, pairs["high_m"].data * u.m)
    time = Time(pairs["utc"].data)
    qnh = pairs["low_qnh_hPa"].data * u.hPa
    guess = r72.standard_weather(site, obstime=time)
    with_qnh = r72.standard_weather(site, obstime=time, sea_level_pressure=qnh)
    weathers = {
        "The low station's weather, not moved": low,
        "The seasonal guess": guess,
        "The guess with QNH": with_qnh,
        "Moved": r72.moved_weather(low, rise),
        "Thermometer, and the guess": guess | thermometer,
        "Thermometer, and the guess with QNH": with_qnh | thermometer,
        "Thermometer, and moved": r72.moved_weather(low, rise, **thermometer),
    }
    view = dict(alt=20 * u.deg, obswl=550 * u.nm, location=site)
    return {name: refraction_error_arcsec(x, truth, **view) for name, x in weathers.items()}


def rms_text(errors):
    return f"{np.sqrt(np.mean(errors**2)):#.2g}".rstrip(".")


def ascents_table(ascents):
    errors = moved_errors(Stations(ascents))
    table = Table({"Rise": list(errors)})
    for column, rise in enumerate(RISES):
        table[f"{rise:.0f}"] = [rms_text(error[:, column]) for error in errors.values()]
    return table


def pairs_table(pairs):
    errors = pair_errors(pairs)
    rise_m = pairs["high_m"] - pairs["low_m"]
    table = Table({"Rise": ["Pairs", *errors]})
    for least_m, most_m in pairwise(PAIR_RISES_M):
        rows = (least_m <= rise_m) & (rise_m < most_m)
        count = len(unique(pairs[rows], keys=["low", "high"]))
        cells = [rms_text(error[rows]) for error in errors.values()]
        table[f"{least_m}-{most_m} m"] = [str(count), *cells]
    return table


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("ascents", type=Path)
    parser.add_argument("pairs", type=Path)
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the manual's tables")
    options = parser.parse_args()
    ascents = read_ascents(options.ascents)
    pairs = Table.read(options.pairs, format="ascii.csv", comment="#")
    print(f"{len(ascents)} ascents, and {len(pairs)} readings at pairs of stations")
    tables = {"other_height": ascents_table(ascents), "station_pairs": pairs_table(pairs)}
    for name, table in tables.items():
        table.pprint_all()
        if options.save:
            table.write(options.save / f"{name}.csv", overwrite=True)


if __name__ == "__main__":
    main()

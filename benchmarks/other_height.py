"""Compare moved_weather, and the guesses beside it, with the air above real stations.

    python -m benchmarks.other_height FILE [--save docs/figures]

FILE is a CSV of many ascents, as for ``benchmarks.real_air``. The first row of an ascent is the
weather station or the airport, and the balloon gives the true air at a telescope above it.
"""

import argparse
import warnings
from pathlib import Path

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.table import Table, vstack

import astropy_refraction72 as r72
from tests import reference_trace

from .real_air import read_ascents

RISES = [100, 300, 1000, 2600] * u.m
AIRPORTS_BELOW_M = 500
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
        self.height_m = height.value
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

    def refraction_error_arcsec(self, weather, alt, obswl):
        view = dict(alt=alt, obswl=obswl, location=self.telescopes)
        truth = r72.refraction(**view, **self.truth)
        # The weather of the ground does not fit the telescope's height, which is the point here.
        with warnings.catch_warnings(action="ignore", category=r72.RefractionWarning):
            return (r72.refraction(**view, **weather) - truth).arcsec


def moved_errors(stations):
    """For the pressure in per cent, and for the radio in arcsec."""
    ground, thermometer = stations.ground, stations.thermometer
    moved = r72.moved_weather(ground, RISES)
    with_one = r72.moved_weather({"pressure": ground["pressure"]}, RISES, **thermometer)
    with_both = r72.moved_weather(ground, RISES, **thermometer)

    def radio(weather):
        return stations.refraction_error_arcsec(weather, 15 * u.deg, 3 * u.mm)

    return {
        "Pressure (%), with the sensors' thermometer": stations.pressure_error_percent(moved),
        "Pressure (%), with the telescope's": stations.pressure_error_percent(with_one),
        "Pressure (%), with both": stations.pressure_error_percent(with_both),
        "Radio (arcsec), not moved": radio(ground),
        "Radio (arcsec), moved": radio(moved),
        "Radio (arcsec), moved with both thermometers": radio(with_both),
    }


def altimeter_setting(pressure, height_m):
    """QNH, by ICAO's formula."""
    power = 0.190263
    to_the_sea = 1013.25**power * 0.0065 * height_m / 288.15
    return (pressure.to_value(u.hPa) ** power + to_the_sea) ** (1 / power) * u.hPa


def airport_errors(stations, date):
    """In visible light, in arcsec."""
    ground, thermometer = stations.ground, stations.thermometer
    qnh = altimeter_setting(ground["pressure"], stations.height_m)
    guess = r72.standard_weather(stations.telescopes, obstime=date)
    with_qnh = r72.standard_weather(stations.telescopes, obstime=date, sea_level_pressure=qnh)
    weathers = {
        "The seasonal guess": guess,
        "The guess with QNH": with_qnh,
        "The airport's weather, moved": r72.moved_weather(ground, RISES),
        "Thermometer, and the guess": guess | thermometer,
        "Thermometer, and the guess with QNH": with_qnh | thermometer,
        "Thermometer, and the airport's weather, moved": r72.moved_weather(
            ground, RISES, **thermometer
        ),
    }
    return {
        name: stations.refraction_error_arcsec(weather, 20 * u.deg, 550 * u.nm)
        for name, weather in weathers.items()
    }


def rms_table(errors):
    names = ["Rise", *(f"{rise:.0f}" for rise in RISES)]
    table = Table(names=names, dtype=[str] * len(names))
    for name, error in errors.items():
        rms = np.sqrt(np.mean(error**2, axis=0))
        table.add_row([name, *(f"{value:#.2g}".rstrip(".") for value in rms)])
    return table


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("--date", default="2008-12-08", help="of the ascents, for the guess")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the manual's tables")
    options = parser.parse_args()
    ascents = read_ascents(options.file)
    airports = [ascent for ascent in ascents if ascent["station_height_m"][0] < AIRPORTS_BELOW_M]
    print(f"{len(ascents)} ascents, of which {len(airports)} start below {AIRPORTS_BELOW_M} m")
    tables = {
        "other_height": rms_table(moved_errors(Stations(ascents))),
        "airport": rms_table(airport_errors(Stations(airports), options.date)),
    }
    for name, table in tables.items():
        table.pprint_all()
        if options.save:
            table.write(options.save / f"{name}.csv", overwrite=True)


if __name__ == "__main__":
    main()

"""Compare the models and their peers with the refraction under real radiosonde ascents.

    python -m benchmarks.real_air FILE [--save docs/figures]

FILE is a CSV of many ascents, each from the ground up, with the columns wmo, lat_deg, lon_deg,
station_height_m, pressure_hPa, temperature_C and dewpoint_C. The truth is the tests'
independent trace through a station's own ascent, of which no method sees more than the first row.
"""

import argparse
import warnings
from pathlib import Path

import astropy.units as u
import numpy as np
from astropy.coordinates import angular_separation
from astropy.table import Table
from matplotlib.figure import Figure

import astropy_refraction72 as r72
from tests import reference_trace
from tests.common import MODELS, station

from .looking_down import looking_down_table
from .methods import from_ground_weather, marked

BANDS_UM = {"574 nm": 0.574, "2 cm": 2e4}
ALTS_DEG = np.array([60, 45, 30, 20, 15, 10, 7, 5, 4, 3, 2, 1.5, 1, 0.5, 0])
IN_TABLE = np.isin(ALTS_DEG, [45, 15, 10, 5, 2, 1, 0])
NEIGHBOUR_KM = 300
NEIGHBOURS_SONDE = "raytrace, neighbour's sounding"


def read_ascents(path):
    floats = {"*": float}  # so that a gap in a column of whole numbers can be NaN
    rows = Table.read(path, format="ascii.csv", comment="#", converters=floats)
    return list(rows.filled(np.nan).group_by("wmo").groups)


def ground_weather(ascent, um):
    first = ascent[0]
    pa, kelvin = 100 * first["pressure_hPa"], first["temperature_C"] + 273.15
    vapor_pa = reference_trace.vapor_pa(pa, first["dewpoint_C"] + 273.15, 1)
    humidity = min(vapor_pa / reference_trace.vapor_pa(pa, kelvin, 1), 1.05)
    return pa / 100, kelvin, humidity, um, first["lat_deg"], first["station_height_m"]


def true_arcsec(ascent, um):
    """The refraction at ALTS_DEG; NaN for a ray that is trapped."""
    _, rows = np.unique(-ascent["pressure_hPa"], return_index=True)
    hpa, celsius, dew = (
        ascent[name].data[rows] for name in ("pressure_hPa", "temperature_C", "dewpoint_C")
    )
    water = reference_trace.vapor_pa(100 * hpa, np.maximum(dew + 273.15, 130), 1) / (100 * hpa)
    is_wet = water < 1
    grid = hpa[0] * np.exp(-np.arange(0, 15, 0.0005))
    log_water = np.interp(-np.log(grid), -np.log(hpa[is_wet]), np.log(water[is_wet]))
    shells = reference_trace.measured_shells(
        grid,
        np.interp(-np.log(grid), -np.log(hpa), celsius + 273.15),
        np.exp(log_water) * np.minimum(grid / hpa[is_wet][-1], 1) ** 2.5,
        *ground_weather(ascent, um)[3:],
    )
    nr = (1 + shells.refractivity) * shells.radii_m
    is_trapped = nr[0] * np.cos(np.radians(ALTS_DEG)) > nr[1:].min()
    return np.where(is_trapped, np.nan, reference_trace.star_arcsec(shells, 90 - ALTS_DEG))


def guessed_air(weather, date):
    site = station(*weather)["location"]
    return r72.Atmosphere(
        obswl=weather[3] * u.um, location=site, **r72.standard_weather(site, obstime=date)
    )


def errors_arcsec(ascent, neighbour, um, date):
    """For each method, the observed altitude that it predicts minus the true one."""
    truth, weather = true_arcsec(ascent, um), ground_weather(ascent, um)
    apparent = ALTS_DEG * u.deg - np.nan_to_num(truth) * u.arcsec
    found = from_ground_weather(apparent, weather)
    found["saastamoinen, standard_weather"] = guessed_air(weather, date).observed_alt(apparent)
    sounding = r72.Sounding(
        pressure=neighbour["pressure_hPa"] << u.hPa,
        temperature=neighbour["temperature_C"] << u.deg_C,
        dew_point=neighbour["dewpoint_C"] << u.deg_C,
    )
    air = r72.Atmosphere(model=r72.Model("raytrace", sounding=sounding), **station(*weather))
    found[NEIGHBOURS_SONDE] = air.observed_alt(apparent)
    return {
        name: (alt - ALTS_DEG * u.deg).to_value(u.arcsec) + 0 * truth for name, alt in found.items()
    }


def neighbours(ascents):
    """Each ascent that has another close by, with the nearest one."""
    lon, lat = ([ascent[name][0] for ascent in ascents] * u.deg for name in ("lon_deg", "lat_deg"))
    km = 6371 * angular_separation(lon[:, np.newaxis], lat[:, np.newaxis], lon, lat).to_value(u.rad)
    np.fill_diagonal(km, np.inf)
    return [
        (ascents[i], ascents[km[i].argmin()]) for i in np.flatnonzero(km.min(axis=1) < NEIGHBOUR_KM)
    ]


def rms_arcsec(pairs, um, date):
    errors = [errors_arcsec(*pair, um, date) for pair in pairs]
    print(f"{um:g} um: {sum(np.isnan(each['astropy'][-1]) for each in errors)} trap a level ray")
    return {
        name: np.sqrt(np.nanmean([each[name] ** 2 for each in errors], axis=0))
        for name in errors[0]
    }


def in_figures(arcsec):
    if arcsec < 0.001:
        return "<0.001"
    return f"{arcsec:.2g}" if arcsec < 10 else f"{arcsec:.0f}"


def make_table(rms):
    rows = [
        (band, marked(method), *map(in_figures, errors[IN_TABLE]))
        for band, methods in rms.items()
        for method, errors in methods.items()
        if BANDS_UM[band] < 100
        or method not in MODELS[:2]  # In the radio, all three are the trace.
    ]
    return Table(rows=rows, names=["Band", "Method", *(f"{alt:g}°" for alt in ALTS_DEG[IN_TABLE])])


def make_figure(rms, count):
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    figure.get_layout_engine().set(rect=(0, 0.06, 1, 0.94))  # a margin above the page's table
    axes = figure.subplots()
    for method, label, style in [
        ("astropy", "astropy's AltAz", "C1--"),
        ("saastamoinen", "this package, same weather", "C0"),
        (NEIGHBOURS_SONDE, "with a nearby radiosonde", "C2"),
    ]:
        axes.semilogy(ALTS_DEG, rms[method], style, linewidth=2, label=label)
    axes.set(
        xlim=(0, 15), ylim=(0.005, 3000), xlabel="Observed altitude (deg)", ylabel="Error (rms)"
    )
    axes.set_yticks([0.01, 0.1, 1, 10, 60, 600], labels=['0.01"', '0.1"', '1"', '10"', "1'", "10'"])
    axes.set_yticks([], minor=True)
    axes.set_title(f"Starlight through the real air over {count} weather stations")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("--date", default="2008-12-08", help="of the ascents, for standard_weather")
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the tables and the plot")
    options = parser.parse_args()
    warnings.simplefilter("ignore", r72.RefractionWarning)  # Some neighbours stand far higher.
    ascents = read_ascents(options.file)
    pairs = neighbours(ascents)
    print(f"{len(pairs)} stations have a neighbour within {NEIGHBOUR_KM} km")
    rms = {band: rms_arcsec(pairs, um, options.date) for band, um in BANDS_UM.items()}
    for name, table in ("real_air", make_table(rms)), ("looking_down", looking_down_table(ascents)):
        table.pprint_all()
        if options.save:
            table.write(options.save / f"{name}.csv", overwrite=True)
    if options.save:
        make_figure(rms["574 nm"], len(pairs)).savefig(options.save / "real_air.png", dpi=110)


if __name__ == "__main__":
    main()

"""Compare the models and their peers with the tests' independent ray trace.

python -m benchmarks.accuracy [--save docs/figures]
"""

import argparse
from pathlib import Path

import astropy.units as u
import numpy as np
import palpy
from astropy.coordinates import AltAz
from astropy.table import Table
from matplotlib.figure import Figure
from skyfield import earthlib

import astropy_refraction72 as r72
from tests import reference_trace
from tests.common import MODELS, TIME, station

# hPa, K, relative humidity, µm, latitude in degrees, height in m.
WEATHERS = {
    "Dry mountain": (743, 285, 0.15, 0.574, -24.6, 2635),
    "Humid tropics": (1008, 303, 0.8, 0.574, 5, 10),
    "Arctic shore": (1030, 248, 0.7, 0.574, 65, 100),
}
TABLE_ZENS = np.array([45, 70, 80, 85, 88, 90])


def errors_arcsec(zen_deg, weather):
    """For each method, the observed altitude that it predicts minus the reference's."""
    hpa, kelvin, humidity, um, lat_deg, height_m = weather
    observed = (90 - zen_deg) * u.deg
    apparent = observed - reference_trace.refraction_arcsec(zen_deg, *weather) * u.arcsec
    keywords = station(*weather) | {"temperature": (kelvin - 273.15) * u.deg_C}
    found = {m: r72.Atmosphere(model=m, **keywords).observed_alt(apparent) for m in MODELS}

    vacuum = AltAz(0 * apparent, apparent, obstime=TIME, location=keywords["location"])
    found["astropy"] = vacuum.transform_to(AltAz(obstime=TIME, **keywords)).alt

    pal_weather = (height_m, kelvin, hpa, humidity, um, np.radians(lat_deg), 0.0065, 1e-10)
    pal_zen = apparent_zen = np.pi / 2 - apparent.to_value(u.rad)
    for _ in range(20):  # refro takes the observed angle; each pass gains a factor of four.
        pal_zen = apparent_zen - palpy.refroVector(pal_zen, *pal_weather)
    found["palpy.refro"] = (np.pi / 2 - pal_zen) * u.rad

    found["Skyfield"] = [
        earthlib.refract(alt, kelvin - 273.15, hpa) for alt in apparent.value
    ] * u.deg
    return {name: (alt - observed).to_value(u.arcsec) for name, alt in found.items()}


def make_table():
    rows = [
        (place, method, *(f"{error:+.{3 if abs(error) < 10 else 0}f}" for error in errors))
        for place, weather in WEATHERS.items()
        for method, errors in errors_arcsec(TABLE_ZENS, weather).items()
    ]
    return Table(rows=rows, names=["Weather", "Method", *(f"{zen}°" for zen in TABLE_ZENS)])


def make_figure():
    zen_deg = 90 - 80 * np.linspace(1, 0, 200) ** 2
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    panels = figure.subplots(1, len(WEATHERS), sharey=True)
    for axes, (place, weather) in zip(panels, WEATHERS.items(), strict=True):
        for method, errors in errors_arcsec(zen_deg, weather).items():
            axes.semilogy(zen_deg, np.abs(errors), "-" if method in MODELS else "--", label=method)
        axes.set(
            title=place, xlabel="Observed zenith distance (deg)", xlim=(10, 90), ylim=(1e-4, 3e3)
        )
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("Size of the error (arcsec)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the table and the plot")
    folder = parser.parse_args().save
    table = make_table()
    table.pprint_all()
    if folder:
        table.write(folder / "accuracy.csv", overwrite=True)
        make_figure().savefig(folder / "accuracy.png", dpi=130)


if __name__ == "__main__":
    main()

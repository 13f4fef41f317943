"""Compare the models and their peers with refraction that was measured on stars.

python -m benchmarks.real_stars [--save docs/figures]
"""

import argparse
from pathlib import Path

import astropy.units as u
import numpy as np
from astropy.table import Table
from matplotlib.figure import Figure

from tests.measured_stars import ROWS, observations

from .methods import from_ground_weather, marked

STYLES = {
    "astropy": ("astropy's AltAz", "C1s"),
    "Skyfield": ("Skyfield", "C4^"),
    "palpy.refro": ("PAL", "C2x"),
    "saastamoinen": ("this package", "C0."),
}


def errors_arcsec(place):
    """For each method, the observed altitudes that it predicts minus the measured ones."""
    rows = [
        {name: (alt - observed).to_value(u.arcsec)[0] for name, alt in found.items()}
        for observed, apparent, weather in observations(place)
        for found in [from_ground_weather(apparent, weather)]
    ]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def make_table(errors):
    table = Table({"Method": [marked(name) for name in errors["Blackheath"]]})
    for place, methods in errors.items():
        table[f"{place}, mean"] = [f"{each.mean():.1f}" for each in methods.values()]
        table[f"{place}, rms"] = [f"{np.sqrt(np.mean(each**2)):.1f}" for each in methods.values()]
    return table


def make_figure(errors):
    figure = Figure(figsize=(7.5, 3.8), layout="constrained")
    figure.get_layout_engine().set(rect=(0, 0.06, 1, 0.94))  # a margin above the page's table
    for axes, place in zip(figure.subplots(1, 2, sharey=True), errors, strict=True):
        counts, alts_deg = np.transpose(ROWS[place])[:2]
        for method, (label, style) in STYLES.items():
            axes.plot(alts_deg, errors[place][method], style, label=label)
        axes.set_yscale("asinh", linear_width=10)
        axes.set_yticks([-1000, -300, -100, -30, -10, 0, 10])
        axes.set_yticks([], minor=True)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set(xlabel="Observed altitude (deg)", title=f"{place}, {counts.sum():g} observations")
        axes.axhline(0, color="black", linewidth=0.8)
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("Predicted minus measured (arcsec)")
    figure.axes[1].legend(loc="lower right")
    return figure


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the table and the plot")
    options = parser.parse_args()
    errors = {place: errors_arcsec(place) for place in ROWS}
    table = make_table(errors)
    table.pprint_all()
    if options.save:
        table.write(options.save / "real_stars.csv", overwrite=True)
        make_figure(errors).savefig(options.save / "real_stars.png", dpi=110)


if __name__ == "__main__":
    main()

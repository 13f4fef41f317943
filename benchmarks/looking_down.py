"""The part of ``real_air`` for rays that dip from a high station to 3 km, and rise again.

The truth is the tests' independent trace through every third ascent that starts below 600 m. Its
air is dry, and its temperatures are smoothed over 1 km, as thin layers would make mirages.
"""

import astropy.units as u
import numpy as np
from astropy.table import Table

import astropy_refraction72 as r72
from tests import reference_trace
from tests.common import station

STATIONS_KM = [7, 10, 13, 16, 20, 25, 30]
LOWEST_KM, UM = 3, 0.55
LOG_STEP, SMOOTHED_STEPS = 0.0005, 281  # One kilometre is about 0.14 in ln p.


def errors_percent(ascent):
    """Our error from each station height; NaN above the top of the ascent."""
    _, rows = np.unique(-ascent["pressure_hPa"], return_index=True)
    levels_hpa, celsius = (ascent[name].data[rows] for name in ("pressure_hPa", "temperature_C"))
    lat_deg, ground_m = ascent["lat_deg"][0], ascent["station_height_m"][0]
    hpa = levels_hpa[0] * np.exp(-np.arange(0, 15, LOG_STEP))
    kelvin = np.interp(-np.log(hpa), -np.log(levels_hpa), celsius + 273.15)
    window = np.full(SMOOTHED_STEPS, 1 / SMOOTHED_STEPS)
    kelvin = np.convolve(np.pad(kelvin, SMOOTHED_STEPS // 2, "edge"), window, "valid")
    shells = reference_trace.measured_shells(hpa, kelvin, 0 * hpa, UM, lat_deg, ground_m)
    height_m = ground_m + shells.radii_m - shells.radii_m[0]
    nr = (1 + shells.refractivity) * shells.radii_m
    for level in np.searchsorted(height_m, 1000 * np.array(STATIONS_KM)):
        zen = 90 + np.degrees(np.arccos(np.interp(1000 * LOWEST_KM, height_m, nr) / nr[level]))
        (truth,) = reference_trace.star_arcsec(shells._replace(station=level), [zen])
        weather = station(hpa[level], kelvin[level], 0, UM, lat_deg, height_m[level])
        ours = r72.refraction(zen=zen * u.deg, **weather).arcsec
        yield 100 * (ours / truth - 1) if hpa[level] >= levels_hpa[-1] else np.nan


def looking_down_table(ascents):
    low = [ascent for ascent in ascents if ascent["station_height_m"][0] < 600]
    errors = np.ma.masked_invalid([list(errors_percent(ascent)) for ascent in low[::3]])
    rows = {
        "Ascents that reach it": errors.count(axis=0),
        "rms error (%)": np.sqrt((errors**2).mean(axis=0)),
        "Worst error (%)": np.abs(errors).max(axis=0),
    }
    return Table(
        rows=[(name, *(f"{x:.0f}" for x in np.ma.filled(row, 0))) for name, row in rows.items()],
        names=["Station's height", *(f"{km} km" for km in STATIONS_KM)],
    )

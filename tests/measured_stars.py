"""Refraction as astronomers measured it on stars. Each row is a mean of several observations.

Blackheath: S. Groombridge, as printed by J. Ivory (1823), Phil. Trans. R. Soc. 113.
Port Bowen: W. E. Parry and H. Foster (1826), Phil. Trans. R. Soc. 116, with Foster's corrections
in vol. 117. As Foster asks, J. C. Ross's series is left out. One barometer reading is that of
their Table IV, where their summary differs.

The numbers come from a machine transcription (jburnford/philosophical-transactions-ocr-1665-1869),
not from the printed pages. The latitudes and heights are modern estimates.
"""

import astropy.units as u
import numpy as np

HUMIDITY, UM = 0.8, 0.56  # The papers give neither. We assume damp air, and the eye at night.
SITES = {"Blackheath": (51.467, 45.0), "Port Bowen": (73.2275, 37.0)}  # degrees and metres
# The count of observations; the observed altitude in degrees; the refraction in arcsec; the mercury
# barometer in inches, and its temperature; the temperature of the air. Both are in Fahrenheit.
ROWS = {
    "Blackheath": [
        (16, 4.930417, 610.5, 29.91, 47.5, 38.3),
        (12, 4.922833, 603.7, 29.72, 51.0, 43.5),
        (15, 4.819083, 623.3, 29.92, 46.6, 38.5),
        (10, 4.10075, 715.8, 29.83, 41.0, 32.8),
        (8, 3.893833, 730.4, 29.73, 49.4, 39.8),
        (10, 3.114139, 826.7, 29.75, 60.3, 54.3),
        (12, 3.025028, 881.5, 29.93, 48.6, 38.9),
        (5, 2.859028, 921.8, 29.7, 38.4, 28.7),
        (9, 2.683944, 914.2, 29.85, 60.2, 56.3),
        (13, 2.514556, 944.9, 29.78, 62.4, 56.6),
        (17, 2.00225, 1087.1, 29.89, 59.7, 52.5),
        (25, 1.502639, 1297.6, 30.05, 46.5, 38.1),
        (16, 1.311833, 1343.0, 30.01, 58.3, 49.3),
    ],
    "Port Bowen": [
        (21, 7.617361, 509.43, 29.786, 48, -32.0),
        (37, 7.586856, 510.61, 29.805, 48, -27.3),
        (34, 7.527394, 503.95, 29.791, 50, -23.58),
        (23, 4.6584, 783.47, 29.742, 48, -31.1),
        (24, 4.649453, 784.72, 29.795, 50, -31.8),
        (32, 4.606061, 788.11, 29.808, 48, -29.0),
        (27, 4.542317, 792.51, 29.76, 50, -29.94),
    ],
}


def observations(place):
    """For each row: the observed altitude, the apparent one, and the weather as plain numbers."""
    lat_deg, height_m = SITES[place]
    gravity_ratio = 9.8062 * (1 - 0.0026 * np.cos(np.radians(2 * lat_deg))) / 9.80665
    for _, alt_deg, arcsec, inches, barometer_f, air_f in ROWS[place]:
        # The mercury expands from 32 °F, and the brass scale from 62 °F.
        reduced = 1 - 1.01e-4 * (barometer_f - 32) + 1.02e-5 * (barometer_f - 62)
        hpa, kelvin = 33.8639 * inches * gravity_ratio * reduced, (air_f + 459.67) / 1.8
        observed = [alt_deg] * u.deg
        yield observed, observed - arcsec * u.arcsec, (hpa, kelvin, HUMIDITY, UM, lat_deg, height_m)

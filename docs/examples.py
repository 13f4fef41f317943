import astropy.units as u
import numpy as np
from astropy.coordinates import AltAz, EarthLocation, SkyCoord
from astropy.time import Time

import astropy_refraction72 as r72

site = EarthLocation(lat=-24.6272 * u.deg, lon=-70.4042 * u.deg, height=2635 * u.m)  # Paranal
weather = dict(
    pressure=743 * u.hPa, temperature=12 * u.deg_C, relative_humidity=0.2, obswl=550 * u.nm
)
air = r72.Atmosphere(location=site, **weather)
star, time = SkyCoord(101.2872 * u.deg, -16.7161 * u.deg), Time("2024-03-01 04:00")  # Sirius

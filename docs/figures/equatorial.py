import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.time import Time
from examples import site, star, weather

import astropy_refraction72 as r72

times = Time("2024-03-01 00:50") + np.linspace(-5.8, 5.8, 100) * u.hour
seen = star.transform_to(r72.ObservedHADec(obstime=times, location=site, **weather))
east, north = star.spherical_offsets_to(r72.line_of_sight(seen).icrs.frame)

plt.plot(seen.ha.hour, east.arcsec, label="in right ascension (eastward)")
plt.plot(seen.ha.hour, north.arcsec, label="in declination")
plt.gca().set(xlabel="Hour angle (h)", ylabel="Shift (arcsec)", title="Sirius from Paranal")
plt.legend()

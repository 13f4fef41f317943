import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.coordinates import TEME, AltAz, SkyCoord
from astropy.time import Time
from examples import site, weather
from sgp4.api import Satrec

import astropy_refraction72 as r72

iss = Satrec.twoline2rv(
    "1 25544U 98067A   19343.69339541  .00001764  00000-0  38792-4 0  9991",
    "2 25544  51.6439 211.2001 0007417  17.6667  85.6398 15.50103472202482",
)
minutes = np.linspace(0, 10.5, 121)
times = Time("2019-12-10 02:17:15") + minutes * u.min
teme = TEME(iss.sgp4_array(times.jd1, times.jd2)[1].T * u.km, obstime=times)
here = dict(obstime=times, location=site, **weather)
right = teme.transform_to(r72.ObservedAltAz(**here))
wrong = teme.transform_to(AltAz(**here))
apart = SkyCoord(wrong.az, wrong.alt).separation(SkyCoord(right.az, right.alt))
plt.plot(minutes, apart.arcsec, label="on the sky")
plt.plot(minutes, (wrong.alt - right.alt).arcsec, marker="o", markevery=20, label="in altitude")
plt.gca().set(xlabel="Minutes from 02:17:15", ylabel="Error (arcsec)")
plt.title("The errors of astropy alone. The dots are the seven times above.")
plt.legend()

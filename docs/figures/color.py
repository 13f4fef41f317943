import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from astropy.modeling.models import BlackBody
from astropy.time import Time
from examples import site, star, weather

import astropy_refraction72 as r72

wavelength, kelvins = np.arange(400, 551) * u.nm, np.array([3500, 5800, 10000])
throughput = np.interp(wavelength.value, [400, 410, 540, 550], [0, 1, 1, 0])
spectra = BlackBody(kelvins[:, np.newaxis] * u.K)(wavelength)
colors = r72.effective_obswl(wavelength, throughput, spectra)[:, np.newaxis]
hours = np.arange(-4, 4.1, 0.5)
times = Time("2024-03-01 00:50") + hours * u.hour
frame = r72.ObservedAltAz(obstime=times, location=site, **weather | {"obswl": colors})
cool, *others = r72.line_of_sight(star.transform_to(frame)).icrs

for kelvin, other in zip(kelvins[1:], others, strict=True):
    east, north = (x.to_value(u.mas) for x in cool.spherical_offsets_to(other))
    plt.plot(east, north, ".-", label=f"{kelvin} K")
for i in 0, 8, 16:
    plt.annotate(f"{hours[i]:+.0f} h", (east[i], north[i]), (0, -14), textcoords="offset points")
plt.plot(0, 0, "k+", label="3500 K")
plt.gca().set(xlabel="East (mas)", ylabel="North (mas)", aspect="equal", ylim=(-90, 40))
plt.title("A star's place in a 400-550 nm filter, by hour angle")
plt.gca().invert_xaxis()
plt.legend(ncols=3, loc="upper center")

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
from examples import air

apparent = np.linspace(0, 60, 200) * u.deg
along = 6371 * np.sin(apparent)
for name, km in ("aircraft", 8), ("meteor", 90), ("space station", 420), ("geostationary", 35800):
    distance = (np.sqrt(along**2 + km * (2 * 6371 + km)) - along) * u.km
    error = air.observed_alt(apparent) - air.observed_alt(apparent, distance=distance)
    plt.semilogy(apparent, error.arcsec, label=f"{name}, {km:,} km above us")
plt.gca().set(xlabel="Apparent altitude (deg)", ylabel="Too high by (arcsec)", xlim=(0, 60))
plt.gca().yaxis.set_major_formatter("{x:g}")
plt.title("A near target that is taken for a star")
plt.ylim(0.005, 2e4)
plt.legend(ncols=2, loc="upper right")

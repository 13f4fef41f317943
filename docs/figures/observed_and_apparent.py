"""The sketch on the first page."""

import matplotlib.pyplot as plt
import numpy as np

OBSERVED, APPARENT = np.radians([33, 19])
_, axes = plt.subplots(figsize=(7.5, 3.9), layout="constrained")


def along(angle, length):
    return length * np.cos(angle), length * np.sin(angle)


x = np.linspace(-0.6, 10.8, 100)
for top in 0.8, 1.6, 2.4:
    axes.fill_between(x, -0.4, top - x**2 / 45, color="C0", alpha=0.08, linewidth=0)
axes.plot([0, 8.5], [0, 0], color="0.4", linewidth=1)
axes.text(8.6, 0, "horizontal", va="center", color="0.3")

# The ray leaves the telescope at the observed altitude, and the air at the apparent one.
heading = APPARENT + (OBSERVED - APPARENT) * np.exp(-np.linspace(0, 9, 200))
ray = np.cumsum(along(heading, 9 / 200), axis=1)
axes.plot(*ray, color="C1", linewidth=2)
axes.text(*ray[:, -1] + 0.1, "light from the star", color="C1", va="bottom")

for angle, length, radius, color, name, meaning in [
    (OBSERVED, 7.5, 6.3, "C3", "observed", "where the telescope points"),
    (APPARENT, 8.6, 4.2, "k", "apparent", "where it would be with no air"),
]:
    axes.plot(*along(angle, np.array([0, length])), "--", color=color, linewidth=1)
    axes.plot(*along(angle, length), "*", color=color, markersize=14)
    axes.text(
        *np.add(along(angle, length), (0.25, 0)), f"{name}:\n{meaning}", color=color, va="center"
    )
    axes.plot(*along(np.linspace(0, angle), radius), color=color, linewidth=1)
    axes.text(radius + 0.1, 0.15, f"{name}\naltitude", color=color)
axes.plot(0, 0, "ko")
axes.set(xlim=(-0.6, 12.3), ylim=(-0.4, 4.6), aspect="equal")
axes.set_axis_off()

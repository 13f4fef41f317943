"""A dipping ray and a near target, with a tiny Earth and far too much bending."""

import matplotlib.pyplot as plt
import numpy as np

EARTH, RAY = 9.0, 20.0  # radii of curvature
_, axes = plt.subplots(figsize=(7.5, 3.6), layout="constrained")


def on_ray(x):
    return np.array([x, 0.35 - x**2 / (2 * RAY)])


def label(text, point, shift, color="k"):
    axes.annotate(text, point, shift, textcoords="offset points", ha="center", color=color)


x = np.linspace(-5, 5.6, 200)
axes.fill_between(x, -2.2, -(x**2) / (2 * EARTH), color="C0", alpha=0.15, linewidth=0)
axes.text(0, -1.7, "the sea", ha="center", color="C0")
station, turning, target = on_ray(-4.0), on_ray(0.0), on_ray(4.0)
axes.plot(*on_ray(np.linspace(-4, 4, 100)), color="C1", linewidth=2)

heading = np.array([1, -4 / RAY]) / np.hypot(1, 4 / RAY)  # of the ray at the target
foot = target + heading * np.dot(station - target, heading)
for start, end, style in [
    (foot - 0.4 * heading, target + heading, "C2--"),
    (station, foot, "C2"),
    (station, target, "k:"),
    (station, station + 5.5 * heading * [1, -1], "C3--"),
]:
    axes.plot(*np.transpose([start, end]), style, linewidth=1.2)
axes.plot(*np.transpose([station, turning, target]), "ko", markersize=5)
label("station", station, (-8, -15))
label("target", target, (8, 9))
label("turning point: x = 0", turning, (0, -13))
label("offset p", (station + foot) / 2, (-26, 0), "C2")
label("tangent at the target: a - B", foot, (95, 0), "C2")
label("observed direction: a", station + 5.5 * heading * [1, -1], (58, 0), "C3")
label("straight line, of length d", (station + target) / 2, (0, -15))
axes.set(xlim=(-5, 5.6), ylim=(-2, 2), aspect="equal")
axes.set_axis_off()

"""The convention below the lowest traced ray: refraction fades to zero at -6°."""

import math
from typing import NamedTuple

import numpy as np

from .numerics import Floats

END_ALT_RAD = math.radians(-6)


class Fade(NamedTuple):
    """Apparent altitude as a rational quadratic in the observed altitude.

    The curve meets the trace and the vacuum in value and slope. Unlike a cubic it rises
    strictly however steep the trace is at the edge, and it inverts in closed form.
    """

    edge_alt: Floats  # observed
    edge_refraction: Floats
    edge_slope: Floats  # d(refraction) / d(observed altitude)

    def top(self, apparent: bool) -> Floats:
        """The altitude of the edge."""
        return self.edge_alt - self.edge_refraction if apparent else self.edge_alt

    def shape(self) -> tuple[Floats, Floats, Floats]:
        """The observed width, the apparent width over that, and the curve's bend."""
        width = self.edge_alt - END_ALT_RAD
        loss = self.edge_refraction / width
        return width, 1 - loss, 2 * loss - self.edge_slope

    def refraction(self, alt: Floats, apparent: bool) -> Floats:
        """Refraction at an altitude between -6° and the edge."""
        width, squeeze, bend = self.shape()
        x = (alt - END_ALT_RAD) / width
        if apparent:  # The observed x is the root v of (squeeze - b) v² + b v = x.
            b = 1 - bend * x / squeeze
            return width * (2 * x / (b + np.sqrt(b * b + 4 * (squeeze - b) * x)) - x)
        numerator = squeeze * self.edge_refraction + width * bend * (1 - x)
        return x * x * numerator / (squeeze + bend * x * (1 - x))

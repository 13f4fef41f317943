"""The convention below the lowest traced ray: refraction fades to zero.

See "The fade" in docs/derivations.rst.
"""

import math
from typing import NamedTuple

import numpy as np

from ..numerics import Floats

_END_ALT_RAD = math.radians(-6)  # so that the limits of twilight are untouched
_LEAST_WIDTH_RAD = math.radians(3)


def end_alt(edge_alt: Floats) -> Floats:
    """Where the fade reaches zero."""
    return np.minimum(_END_ALT_RAD, edge_alt - _LEAST_WIDTH_RAD)


class Fade(NamedTuple):
    """Apparent altitude as a rational quadratic in the observed altitude.

    The curve meets the trace and the vacuum in value and slope. Unlike a cubic it rises
    strictly however steep the trace is at the edge, and it inverts in closed form.
    """

    end_alt: Floats
    edge_alt: Floats  # observed
    edge_refraction: Floats
    edge_slope: Floats  # d(refraction) / d(observed altitude)

    def refraction(self, alt: Floats, apparent: bool) -> Floats:
        """Refraction at an altitude between the end and the edge."""
        width = self.edge_alt - self.end_alt
        loss = self.edge_refraction / width
        squeeze = 1 - loss  # the fade's apparent width over its observed width
        bend = 2 * loss - self.edge_slope
        x = (alt - self.end_alt) / width
        if apparent:  # The observed x is the root v of (squeeze - b) v² + b v = x.
            b = 1 - bend * x / squeeze
            return width * (2 * x / (b + np.sqrt(b * b + 4 * (squeeze - b) * x)) - x)
        numerator = squeeze * self.edge_refraction + width * bend * (1 - x)
        return x * x * numerator / (squeeze + bend * x * (1 - x))

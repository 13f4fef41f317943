"""Piecewise polynomials that stand in for one weather's ray trace, in both directions."""

from bisect import bisect_right
from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from .numerics import Array, horner

_DEGREE = 12
_TOLERANCE_RAD = 1e-13  # 2e-8", on the last two Chebyshev coefficients
_MAX_HALVINGS = 14
_MAX_ROUGH_PIECES = 32  # Any more, and what is left is the trace's rounding.
# From the top of a piece (0) to its bottom (1). Both ends are nodes, so pieces meet.
_NODES = (1 + chebyshev.chebpts2(_DEGREE + 1)) / 2
_CHEBYSHEV_TO_POWERS = np.array(
    [
        np.pad(Chebyshev.basis(k, domain=[0, 1]).convert(kind=Polynomial).coef, (0, _DEGREE - k))
        for k in range(_DEGREE + 1)
    ]
)


class Piecewise:
    """Refraction as a polynomial in the distance below the top of each piece."""

    def __init__(self, alt: Array, refraction: Array, series: Array) -> None:
        """Each argument has a row for each piece: its nodes, values and Chebyshev series."""
        widths = alt[:, :1] - alt[:, -1:]
        powers = series @ _CHEBYSHEV_TO_POWERS / widths ** np.arange(_DEGREE + 1)
        powers[:, 0] = refraction[:, 0]  # without rounding, for an exact zero at the zenith
        order = np.argsort(alt[:, 0])
        self._tops = alt[order, 0]
        self._descending = powers[order, ::-1].T.copy()
        self._tops_list = self._tops.tolist()
        self._descending_list = self._descending.T.tolist()

    def at(self, alt: Array) -> Array:
        """Evaluate on an array."""
        piece = np.searchsorted(self._tops[:-1], alt, side="right")
        coefficients = (row.take(piece) for row in self._descending)
        return np.asarray(horner(coefficients, self._tops.take(piece) - alt))

    def at_float(self, alt: float) -> float:
        """Evaluate on one float, without numpy's overhead."""
        piece = bisect_right(self._tops_list, alt, hi=len(self._tops_list) - 1)
        return float(horner(self._descending_list[piece], self._tops_list[piece] - alt))


def fit_both_ways(
    refraction_at: Callable[[Array], Array], breaks: Sequence[float]
) -> tuple[Piecewise, Piecewise]:
    """Refraction against observed, and against apparent, altitude from the same rays.

    The pieces between the rising ``breaks`` are halved until both fits have converged.
    """
    bottoms, tops = np.array(breaks[:-1]), np.array(breaks[1:])
    kept = []
    for halvings in range(_MAX_HALVINGS + 1):
        observed = np.outer(tops, 1 - _NODES) + np.outer(bottoms, _NODES)
        refraction = refraction_at(observed.ravel()).reshape(observed.shape)
        alt = np.stack([observed, observed - refraction])
        x = 2 * (alt[..., :1] - alt) / (alt[..., :1] - alt[..., -1:]) - 1
        values = np.broadcast_to(refraction, alt.shape)
        series = np.linalg.solve(chebyshev.chebvander(x, _DEGREE), values[..., np.newaxis])[..., 0]
        rough = np.abs(series[..., -2:]).max(axis=(0, 2)) > _TOLERANCE_RAD
        rough &= halvings < _MAX_HALVINGS and rough.sum() <= _MAX_ROUGH_PIECES
        kept.append(np.stack([alt, values, series], axis=1)[:, :, ~rough])
        if not rough.any():
            break
        middles = (bottoms[rough] + tops[rough]) / 2
        bottoms, tops = np.append(bottoms[rough], middles), np.append(middles, tops[rough])
    by_observed, by_apparent = np.concatenate(kept, axis=2)
    return Piecewise(*by_observed), Piecewise(*by_apparent)

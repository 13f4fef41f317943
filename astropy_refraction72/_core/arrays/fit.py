"""Piecewise polynomials that stand in for the ray trace, in both directions."""

from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..lazy import lazy
from ..numerics import Array, Floats, Rows, horner, take_rows

_DEGREE = 12
_TOLERANCE_RAD = 1e-13  # 2e-8", on the last two Chebyshev coefficients
_MAX_HALVINGS = 24
_MAX_ROUGH_PIECES = 32  # of one weather. Any more, and what is left is the trace's rounding.
# Enough pieces that ordinary weather needs no halving.
_BREAKS_RAD = np.radians(
    [-90, -1.5, -0.9, -0.4, -0.15, 0, 0.15, 0.4, 1, 2, 3.3, 5, 7.2, 10, 14, 20, 28, 39, 53, 70, 90]
)
# A break within this share of an end's altitude moves onto that end. In a sliver of a span, the
# differences between nodes would be mostly rounding. In the tests, 0.03 and 0.2 also serve.
_SLIVER = 0.1
# From the top of a piece (0) to its bottom (1). Both ends are nodes, so pieces meet.
_NODES = (1 + np.polynomial.chebyshev.chebpts2(_DEGREE + 1))[:, np.newaxis] / 2
# Pieces of all weathers lie on one line, each weather's this far from the last.
_WEATHER_SPACING_RAD = 4.0
_COUNTED_PIECES = 40  # Among fewer, counting is quicker than a search.


class _Pieces(NamedTuple):
    """A polynomial for each of some spans of altitude, in the depth below its top."""

    row: Rows  # its weather
    top: Array
    descending: Array  # coefficients along the last axis
    error: Array


def _interpolate(row: Rows, alt: Array, refraction: Array) -> _Pieces:
    """The polynomial through the nodes of each span, by Newton's divided differences."""
    depth = alt[0] - alt
    coefficients = refraction.copy()
    for order in range(1, _DEGREE + 1):
        differences = coefficients[order:] - coefficients[order - 1 : -1]
        coefficients[order:] = differences / (depth[order:] - depth[:-order])
    # A leading coefficient times 2 (width/4)**degree is that of a Chebyshev series.
    quarter = depth[-1] / 4
    last_two = np.abs(coefficients[-2]) + np.abs(coefficients[-1]) * quarter
    error = 2 * last_two * quarter ** (_DEGREE - 1)
    for order in range(_DEGREE - 1, 0, -1):  # from Newton's form to plain powers
        coefficients[order:-1] -= depth[order] * coefficients[order + 1 :]
    return _Pieces(row, alt[0], coefficients[::-1].T, error)


class Piecewise:
    """Refraction against one kind of altitude, in one weather or several."""

    def __init__(self, rounds: list[_Pieces]) -> None:
        row, top, descending, _ = map(np.concatenate, zip(*rounds, strict=True))
        order = np.lexsort((top, row))
        row = row[order]
        self._tops = top[order]
        self._descending = descending[order].T.copy()
        # A weather's highest piece reaches halfway to the next weather's, for rounding's sake.
        is_highest = np.diff(row, append=-1) != 0
        reach = np.where(is_highest, _WEATHER_SPACING_RAD / 2, self._tops)
        self._ends = reach + _WEATHER_SPACING_RAD * row

    def at(self, alt: Array, rows: Rows) -> Array:
        """Evaluate on an array."""
        place = alt + _WEATHER_SPACING_RAD * rows
        first, last = np.searchsorted(self._ends, [place.min(), place.max()], side="right")
        if last - first < _COUNTED_PIECES:
            passed = self._ends[first:last, np.newaxis] <= place
            piece = first + passed.sum(axis=0, dtype=np.uint8).astype(np.intp)
        else:
            piece = np.searchsorted(self._ends, place, side="right")
        coefficients = (row.take(piece) for row in self._descending)
        return np.asarray(horner(coefficients, self._tops.take(piece) - alt))

    def at_float(self, alt: float) -> float:
        """Evaluate on one float in the only weather, without numpy's overhead."""
        ends, tops, descending = self._as_lists
        piece = bisect_right(ends, alt)
        value: float = horner(descending[piece], tops[piece] - alt)
        return value

    @lazy
    def _as_lists(self) -> tuple[list[float], list[float], list[list[float]]]:
        return self._ends.tolist(), self._tops.tolist(), self._descending.T.tolist()


class Fit(NamedTuple):
    """The two directions, from the same rays."""

    by_observed: Piecewise
    by_apparent: Piecewise


def _first_spans(bottom: Array, top: Array) -> tuple[Rows, Array, Array]:
    """Each weather's range, cut at the breaks: the row, bottom and top of every span."""
    breaks = _BREAKS_RAD[:, np.newaxis]
    breaks = np.where(breaks < bottom + _SLIVER * np.abs(bottom), bottom, breaks)
    breaks = np.where(breaks > (1 - _SLIVER) * top, top, breaks)
    span, row = np.nonzero(breaks[:-1] < breaks[1:])
    return row, breaks[span, row], breaks[span + 1, row]


def fit_both_ways(trace: Callable[[Array, Rows], Array], bottom: Array, top: Floats) -> Fit:
    """Fit ``trace(observed_alt, rows)`` between a bottom and a top for each weather."""
    row, bottom, top = _first_spans(bottom, top)
    by_observed, by_apparent = [], []
    for halvings in range(_MAX_HALVINGS + 1):
        alt = top * (1 - _NODES) + bottom * _NODES
        refraction = trace(alt.ravel(), np.tile(row, _NODES.size)).reshape(alt.shape)
        # One call serves both directions: the spans by observed altitude, then by apparent.
        both_alts = np.hstack([alt, alt - refraction])
        pieces = _interpolate(np.tile(row, 2), both_alts, np.tile(refraction, 2))

        is_rough = pieces.error.reshape(2, -1).max(axis=0) > _TOLERANCE_RAD
        is_rough &= np.bincount(row, is_rough)[row] <= _MAX_ROUGH_PIECES
        is_rough &= halvings < _MAX_HALVINGS
        done = np.flatnonzero(~is_rough)
        by_observed.append(take_rows(pieces, done))
        by_apparent.append(take_rows(pieces, done + row.size))
        if not is_rough.any():
            break
        row, bottom, top = row[is_rough], bottom[is_rough], top[is_rough]
        middle = (bottom + top) / 2
        row = np.tile(row, 2)
        bottom = np.append(bottom, middle)
        top = np.append(middle, top)
    return Fit(Piecewise(by_observed), Piecewise(by_apparent))

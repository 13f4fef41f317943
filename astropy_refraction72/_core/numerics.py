"""Small numerical tools that know nothing of the atmosphere."""

import math
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Rows: TypeAlias = NDArray[np.intp]
#: A float or a float64 array. A union cannot say "an array in, an array out".
Floats: TypeAlias = Any
Record = TypeVar("Record", bound=tuple[Floats, ...])

RIGHT_ANGLE_RAD = math.pi / 2
ARCSEC_RAD = math.radians(1 / 3600)

_SOLVER_TOLERANCE = 2e-14
_SOLVER_MAX_STEPS = 100  # Enough for bisection alone; the secant needs about five.


def take(record: Record, rows: Rows) -> Record:
    """Some rows of a named tuple, each of whose fields is one number or a 1-D array."""
    return type(record)(*(field[rows] if np.ndim(field) else field for field in record))


def horner(descending: Iterable[Floats], x: Floats) -> Floats:
    """A polynomial of degree one or more. Unlike numpy's, it is quick on a float."""
    coefficients = iter(descending)
    total = next(coefficients) * x + next(coefficients)
    for coefficient in coefficients:
        total *= x
        total += coefficient
    return total


def gauss_legendre(count: int) -> tuple[Array, Array]:
    """Nodes (as a column) and weights for an integral from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes[:, np.newaxis] + 1) / 2, weights / 2


def find_zero(
    rising: Callable[[Array, Rows], Array], start: Array, low: Floats, high: Floats
) -> Array:
    """Solve ``rising(x, rows) = 0`` for a function with a slope of order one.

    A secant step that leaves the bracket becomes a bisection. Each row stops on its
    own, so its answer does not depend on its neighbours.
    """
    zero = start.copy()
    rows = np.arange(start.size)
    x, miss, slope = start, rising(start, rows), np.ones(start.size)
    for _ in range(_SOLVER_MAX_STEPS):
        low, high = np.where(miss < 0, x, low), np.where(miss > 0, x, high)
        with np.errstate(divide="ignore", invalid="ignore"):
            guess = x - miss / slope
        guess = np.where((low < guess) & (guess < high), guess, (low + high) / 2)
        unsolved = (np.abs(miss) > _SOLVER_TOLERANCE) & (guess != x)
        if not unsolved.any():
            break
        rows, x, miss, guess, low, high = (
            column[unsolved] for column in (rows, x, miss, guess, low, high)
        )
        new_miss = rising(guess, rows)
        x, miss, slope = guess, new_miss, (new_miss - miss) / (guess - x)
        zero[rows] = x
    return zero

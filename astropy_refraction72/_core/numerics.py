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
Record = TypeVar("Record")

RIGHT_ANGLE_RAD = math.pi / 2
ARCSEC_RAD = math.radians(1 / 3600)
FIRST_ROW: Rows = np.zeros(1, np.intp)

_SOLVER_MAX_STEPS = 100  # Enough for bisection alone; the secant needs about five.


def take_rows(record: Record, rows: Rows | slice) -> Record:
    """Some rows of an array, or of each array in nested tuples.

    A number, or an array of one row, stands for every row, and is left as it is.
    """
    source: Any = record
    if isinstance(source, np.ndarray):
        source = source[rows] if source.ndim and len(source) > 1 else source
    elif isinstance(source, tuple):
        fields = (take_rows(field, rows) for field in source)
        source = getattr(source, "_make", tuple)(fields)
    taken: Record = source
    return taken


def float_if_single(values: Floats) -> Floats:
    """One value as a Python float, on which arithmetic is quickest; more as they are."""
    if isinstance(values, float):
        return float(values)
    return np.asarray(values).item() if np.size(values) == 1 else values


def is_equal(first: Floats, second: Floats) -> bool:
    """Whether all values are equal. Here NaN equals NaN, and the values need not be numbers."""
    both_nan = (first != first) & (second != second)
    return bool(np.all((first == second) | both_nan))


def clip(values: Floats, low: Floats, high: Floats) -> Floats:
    """As ``np.clip``, at a fraction of its overhead."""
    return np.minimum(np.maximum(values, low), high)


def smooth_step(values: Floats, start: float, end: float) -> Floats:
    """0 up to the start and 1 from the end, with no kink."""
    x = clip((values - start) / (end - start), 0, 1)
    return x * x * (3 - 2 * x)


def sin_cos(angle: Floats) -> tuple[Floats, Floats]:
    """Both from one tangent, which numpy vectorises far better than either."""
    half_tan = np.tan(angle / 2)
    twice_cos2 = 2 / (1 + half_tan * half_tan)
    return half_tan * twice_cos2, twice_cos2 - 1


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
    rising: Callable[[Array, Rows], Array],
    start: Array,
    low: Floats,
    high: Floats,
    tolerance: float,
) -> Array:
    """Solve ``rising(x, rows) = 0`` for a function with a slope of order one.

    A secant step that leaves the bracket becomes a bisection. Each row stops on its
    own, so its answer does not depend on its neighbours.
    """
    zero = start.copy()
    rows = np.arange(start.size)
    x = start
    miss = rising(start, rows)
    slope = np.ones(start.size)
    for _ in range(_SOLVER_MAX_STEPS):
        low = np.where(miss < 0, x, low)
        high = np.where(miss > 0, x, high)
        with np.errstate(divide="ignore", invalid="ignore"):
            guess = x - miss / slope
        guess = np.where((low < guess) & (guess < high), guess, (low + high) / 2)
        unsolved = np.flatnonzero((np.abs(miss) > tolerance) & (guess != x))
        if not unsolved.size:
            break
        if unsolved.size < rows.size:
            rows, x, miss, guess, low, high = take_rows((rows, x, miss, guess, low, high), unsolved)
        new_miss = rising(guess, rows)
        slope = (new_miss - miss) / (guess - x)
        x = guess
        miss = new_miss
        zero[rows] = x
    return zero

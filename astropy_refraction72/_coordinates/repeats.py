"""astropy broadcasts a frame's attributes to its shape. This takes the repeats out again."""

from contextlib import suppress
from typing import Any

import numpy as np
from astropy.coordinates import EarthLocation
from astropy.time import Time
from astropy.utils.iers import IERSRangeError
from astropy.utils.masked import Masked

from .._core.numerics import Floats, is_equal


def without_repeats(value: Any) -> Any:
    """An attribute without the repeats of broadcasting, so that one weather stays one."""
    if not value.shape:
        return value
    if isinstance(value, Time):
        axes = _repeating_axes_of_time(value)
    else:
        axes = _repeating_axes(value.ndim, _plain_arrays(value))
    if axes:
        index = [slice(1) if axis in axes else slice(None) for axis in range(value.ndim)]
        value = value[tuple(index)]
    return value.reshape(()) if value.size == 1 else value


def _plain_arrays(value: Any) -> list[Floats]:
    """The numbers and the mask of a Quantity or a location."""
    parts = [value.unmasked, value.mask] if isinstance(value, Masked) else [value]
    if isinstance(value, EarthLocation):
        return [np.asarray(part)[axis] for part in parts for axis in "xyz"]
    return parts


def _repeating_axes_of_time(time: Time) -> set[int]:
    axes = _repeating_axes(time.ndim, [time.unmasked.jd1, time.unmasked.jd2, time.mask])
    if any(time.shape[axis] > 1 for axis in axes):
        axes &= _repeating_axes(time.ndim, _clock_corrections(time.unmasked))
    return axes


def _clock_corrections(time: Time) -> list[Floats]:
    """What may differ between equal times: users can set UT1 - UTC, and TDB - TT."""
    corrections = [time.tt.jd2] if time.scale in ("tdb", "tcb") else []
    with suppress(IERSRangeError):  # Then nobody has set it, and astropy will warn.
        corrections.append(np.broadcast_to(time.delta_ut1_utc, time.shape))
    return corrections


def _repeating_axes(ndim: int, parts: list[Floats]) -> set[int]:
    """The axes along which none of these arrays changes."""
    arrays = [np.asarray(part) for part in parts]
    axes = set()
    for axis in range(ndim):
        if all(_is_constant(array, axis) for array in arrays):
            axes.add(axis)
            # The repeats need not be compared again along the next axes.
            arrays = [_sliced(array, axis, slice(1)) for array in arrays]
    return axes


def _is_constant(array: Floats, axis: int) -> bool:
    first = _sliced(array, axis, slice(1))
    last = _sliced(array, axis, slice(-1, None))
    # The last slice alone settles most cases.
    return is_equal(first, last) and is_equal(first, array)


def _sliced(array: Floats, axis: int, part: slice) -> Floats:
    earlier_axes = (slice(None),) * axis
    return array[(*earlier_axes, part)]

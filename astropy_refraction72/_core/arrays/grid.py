"""Broadcasting: the elements of a call as a table, with one line for each weather.

In that order, a weather is prepared once, however many altitudes it serves.
"""

import math
from collections.abc import Iterator

import numpy as np

from ..numerics import FIRST_ROW, Array, Floats, Rows

_BLOCK_ELEMENTS = 32768  # Small blocks keep the temporary arrays in the processor's cache.
_OWN_BLOCK_FROM = 3000  # A line this long gets blocks of its own, which need no indexing.


def slices(start: int, stop: int, size: int) -> Iterator[slice]:
    """A range, cut into pieces of at most this size."""
    return (slice(first, min(first + size, stop)) for first in range(start, stop, size))


class Grid:
    """The way between broadcast arrays and the table."""

    def __init__(self, weather_shape: tuple[int, ...], *shapes: tuple[int, ...]) -> None:
        self.shape = np.broadcast_shapes(weather_shape, *shapes)
        lengths = (1,) * (len(self.shape) - len(weather_shape)) + weather_shape
        # The axes along which the weather changes come first.
        self.axes = sorted(range(len(lengths)), key=lambda axis: lengths[axis] == 1)
        self.weathers = math.prod(weather_shape)
        self.per_weather = math.prod(self.shape) // max(self.weathers, 1)

    def to_table(self, values: Floats) -> Array:
        """An argument as a table."""
        ordered = np.broadcast_to(values, self.shape).transpose(self.axes)
        return ordered.reshape(self.weathers, self.per_weather)

    def from_table(self, table: Array) -> Floats:
        """A table in the broadcast shape. Any leading axes stay in front."""
        leading = table.ndim - 2
        ordered = table.reshape(table.shape[:leading] + tuple(self.shape[i] for i in self.axes))
        back = [leading + self.axes.index(axis) for axis in range(len(self.axes))]
        return ordered.transpose([*range(leading), *back])[()]

    def blocks(self, weathers: slice) -> Iterator[tuple[slice, slice, Rows]]:
        """For each block: its lines, its cells, and the row in ``weathers`` of each element."""
        length = self.per_weather
        lines_per_block = 1 if length >= _OWN_BLOCK_FROM else _BLOCK_ELEMENTS // length
        for lines in slices(weathers.start, weathers.stop, lines_per_block):
            first = lines.start - weathers.start
            stop = lines.stop - weathers.start
            is_one_line = stop - first == 1  # Then one row stands for every element.
            rows = FIRST_ROW + first if is_one_line else np.arange(first, stop).repeat(length)
            for cells in slices(0, length, _BLOCK_ELEMENTS):
                yield lines, cells, rows

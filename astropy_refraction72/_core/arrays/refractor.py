"""A model on arrays of any shape and size: broadcasting, blocks, gaps and vacuum."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from ..air.moist import STANDARD_PRESSURE_HPA, STANDARD_TEMPERATURE_K, Weather
from ..equations.formula import earth_radius_km
from ..numerics import FIRST_ROW, Array, Floats, Rows
from ..rays.models import Options
from . import near_sky
from .star_sky import Sphere
from .station_air import Column

# Blocks bound the memory, and keep the temporaries in the processor's cache.
_BLOCK_ROWS = 32768
_BLOCK_WEATHERS = 16384
_BLOCK_LEVELS = 200_000  # of a sounding, over all the weathers of a block
_FITTED_WEATHERS = 256
_FIT_FROM_ROWS = 200  # A weather with this many altitudes repays the fit of its trace.
_ALONE_FROM_ROWS = 3000  # With this many, it gets blocks of its own and needs no indexing.
_VACUUM_HPA = 1e-200  # Thinner air than this would underflow in the trace.
# Computed in place of a vacuum or a gap, and then thrown away.
_STAND_IN = Weather(STANDARD_PRESSURE_HPA, STANDARD_TEMPERATURE_K, 0.0, 0.55, 0.0, 0.0)

#: Takes a sphere, each element's row in it, and a 1-D block of each argument.
Question = Callable[..., Array]


def _no_refraction(*blocks: Array) -> Floats:
    return np.where(np.isnan(sum(blocks)), np.nan, 0.0)


def _secant(alt: Array) -> Floats:
    with np.errstate(divide="ignore"):
        return np.where(alt <= 0, np.inf, 1 / np.sin(alt))


def _straight_horizon_alt(surface_km: Array, latitude_rad: Array, height_km: Array) -> Floats:
    drop_km = np.maximum(height_km - surface_km, 0)
    return 0 - np.arccos(1 - np.minimum(drop_km / earth_radius_km(latitude_rad, height_km), 1))


class _Group:
    """Some weathers, with a sphere that is built once for all their altitudes."""

    def __init__(self, weather: Weather, options: Options, is_fitted: bool) -> None:
        self.is_vacuum = weather.pressure_hpa <= _VACUUM_HPA
        self.is_void = self.is_vacuum
        for field in weather:
            self.is_void = self.is_void | (field != field)
        self.is_all_air = not np.count_nonzero(self.is_void)
        if not self.is_all_air:
            weather = Weather(*map(np.where, [self.is_void] * len(weather), _STAND_IN, weather))
        self.sphere = Sphere(Column(weather, options), is_fitted)

    def ask(self, question: Question, in_vacuum: Question, rows: Rows, *blocks: Array) -> Array:
        answer = question(self.sphere, rows, *blocks)
        if self.is_all_air:
            return answer
        flags = np.broadcast_arrays(self.is_vacuum, self.is_void, self.sphere.column.all_rows)
        is_vacuum, is_void, _ = (flag[rows] for flag in flags)
        return np.where(is_vacuum, in_vacuum(*blocks), np.where(is_void, np.nan, answer))


class Batch:
    """A model and its weather, whose fields are floats or arrays that broadcast."""

    def __init__(self, weather: Weather, options: Options) -> None:
        self.weather = weather
        self.options = options
        shapes = [field.shape for field in weather if isinstance(field, np.ndarray)]
        self.shape = np.broadcast_shapes(*shapes) if shapes else ()

    @cached_property
    def _only_group(self) -> _Group:
        return _Group(self.weather, self.options, is_fitted=True)

    @cached_property
    def sphere(self) -> Sphere | None:
        """Set where there is one weather, with air in it."""
        return self._only_group.sphere if not self.shape and self._only_group.is_all_air else None

    def refraction(self, alt: Floats, apparent: bool, distance_km: Floats = None) -> Floats:
        """Observed minus apparent altitude, at observed or at apparent altitudes."""
        if distance_km is not None:
            return self.map(
                lambda sphere, rows, alt, km: near_sky.refraction(sphere, alt, km, rows, apparent),
                alt,
                distance_km,
            )
        if isinstance(alt, float) and alt == alt and self.sphere:
            return self.sphere.refraction_of_float(alt, apparent)
        return self.map(lambda sphere, rows, alt: sphere.refraction(alt, rows, apparent), alt)

    def airmass(self, alt: Floats) -> Floats:
        """The air along rays at observed altitudes, over that toward the zenith."""
        return self.map(
            lambda sphere, rows, alt: sphere.column.airmass(alt, rows), alt, in_vacuum=_secant
        )

    def horizon_alt(self, surface_km: Floats) -> Floats:
        """The observed altitude of a surface's horizon; NaN where that ray is not traced."""
        return self.map(
            lambda sphere, rows, surface_km, *_: sphere.column.horizon_alt(surface_km, rows),
            surface_km,
            self.weather.latitude_rad,
            self.weather.height_km,
            in_vacuum=_straight_horizon_alt,
        )

    def map(
        self,
        question: Question,
        *arguments: Floats,
        in_vacuum: Question = _no_refraction,
        answers: tuple[int, ...] = (),
    ) -> Floats:
        """Broadcast, and ask a question block by block. Its answers may have a leading axis.

        The elements are laid out as a table with a line for each weather, so that a
        weather is prepared once however many altitudes it serves.
        """
        shape = np.broadcast_shapes(self.shape, *map(np.shape, arguments))
        own_shape = (1,) * (len(shape) - len(self.shape)) + self.shape
        order = sorted(range(len(shape)), key=lambda axis: own_shape[axis] == 1)
        count = math.prod(own_shape)
        each = math.prod(shape) // max(count, 1)
        tables = [
            np.broadcast_to(x, shape).transpose(order).reshape(count, each) for x in arguments
        ]
        result = np.empty((*answers, count, each))
        for group, lines, rows, columns in self._blocks(count, each):
            blocks = (table[lines, columns].ravel() for table in tables)
            out = result[..., lines, columns]
            out[...] = group.ask(question, in_vacuum, rows, *blocks).reshape(out.shape)
        result = result.reshape(answers + tuple(shape[axis] for axis in order))
        back = [order.index(axis) + len(answers) for axis in range(len(shape))]
        return result.transpose(*range(len(answers)), *back)[()]

    def _blocks(self, count: int, each: int) -> Iterator[tuple[_Group, slice, Rows, slice]]:
        """Each block's group, its lines of the table, their rows in the group, and its columns."""
        is_fitted = each >= _FIT_FROM_ROWS
        group_size = _FITTED_WEATHERS if is_fitted else _BLOCK_WEATHERS
        if self.options.ascent:
            group_size = min(group_size, 1 + _BLOCK_LEVELS // self.options.ascent.nodes)
        block_size = 1 if each >= _ALONE_FROM_ROWS else _BLOCK_ROWS // max(each, 1)
        for first in range(0, count if each else 0, group_size):
            last = min(first + group_size, count)
            group = self._group(slice(first, last), is_fitted)
            for start in range(first, last, block_size):
                stop = min(start + block_size, last)
                rows = FIRST_ROW + (start - first)
                if stop - start > 1:
                    rows = np.arange(start - first, stop - first).repeat(each)
                for column in range(0, each, _BLOCK_ROWS):
                    yield group, slice(start, stop), rows, slice(column, column + _BLOCK_ROWS)

    def _group(self, lines: slice, is_fitted: bool) -> _Group:
        if not self.shape:
            return self._only_group

        def part(field: Floats) -> Floats:
            if not np.ndim(field):
                return field
            if field.shape == self.shape and field.flags.c_contiguous:
                return field.reshape(-1)[lines]
            return np.broadcast_to(field, self.shape).flat[lines]

        return _Group(Weather(*map(part, self.weather)), self.options, is_fitted)

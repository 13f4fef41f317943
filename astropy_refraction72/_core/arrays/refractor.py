"""A model in given weather, on arrays of any shape, with gaps and with rows of no air."""

from collections.abc import Callable

import numpy as np

from ..air.moist import STANDARD_PRESSURE_HPA, STANDARD_TEMPERATURE_K, Weather
from ..equations.formula import earth_radius_km
from ..lazy import lazy
from ..numerics import Array, Floats, Rows
from ..rays.air_below import depth_below_km
from ..rays.models import ModelOptions
from . import near_sky
from .grid import Grid, slices
from .star_sky import StarSky
from .station_air import StationAir

_GROUP_WEATHERS = 16384
_GROUP_FITTED_WEATHERS = 256
_GROUP_LEVELS = 200_000  # of a sounding, summed over the weathers of a group
_FIT_FROM_ROWS = 200  # For a weather with this many altitudes, a fit is quicker than tracing.
_VACUUM_HPA = 1e-200  # Thinner air than this would underflow in the trace.
# Computed in place of a vacuum or a gap, and then thrown away.
_STAND_IN = Weather(STANDARD_PRESSURE_HPA, STANDARD_TEMPERATURE_K, 0.0, 0.55, 0.0, 0.0)

#: Takes a StarSky, the weather row of each element, and a 1-D block of each argument.
BlockFunction = Callable[..., Array]


def _no_refraction(*blocks: Array) -> Floats:
    return np.where(np.isnan(sum(blocks)), np.nan, 0.0)


def _secant(alt: Array) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        return np.where(alt <= 0, np.inf, 1 / np.sin(alt))


def _straight_horizon_alt(surface_km: Array, latitude_rad: Array, height_km: Array) -> Floats:
    drop_km = depth_below_km(height_km, surface_km)
    return 0 - np.arccos(1 - np.minimum(drop_km / earth_radius_km(latitude_rad, height_km), 1))


class _Group:
    """Some weathers, with a sky that is built once for all their altitudes."""

    def __init__(self, weather: Weather, options: ModelOptions, is_fitted: bool) -> None:
        self.is_vacuum = weather.pressure_hpa <= _VACUUM_HPA
        self.is_stand_in = self.is_vacuum
        for field in weather:
            self.is_stand_in = self.is_stand_in | (field != field)
        self.is_all_air = not np.count_nonzero(self.is_stand_in)
        if not self.is_all_air:
            pairs = zip(_STAND_IN, weather, strict=True)
            fields = [np.where(self.is_stand_in, stand_in, own) for stand_in, own in pairs]
            weather = Weather(*fields)
        self.sky = StarSky(StationAir(weather, options), is_fitted)

    def apply(
        self, compute: BlockFunction, in_vacuum: BlockFunction, rows: Rows, *blocks: Array
    ) -> Array:
        answer = compute(self.sky, rows, *blocks)
        if self.is_all_air:
            return answer
        shape = self.sky.air.all_rows.shape
        is_vacuum = np.broadcast_to(self.is_vacuum, shape)[rows]
        is_stand_in = np.broadcast_to(self.is_stand_in, shape)[rows]
        answer = np.where(is_stand_in, np.nan, answer)
        return np.where(is_vacuum, in_vacuum(*blocks), answer)


class Refractor:
    """A model and its weather, whose fields are floats or arrays that broadcast."""

    def __init__(self, weather: Weather, options: ModelOptions) -> None:
        self.weather = weather
        self.options = options
        shapes = [field.shape for field in weather if isinstance(field, np.ndarray)]
        self.shape = np.broadcast_shapes(*shapes) if shapes else ()

    @lazy
    def _only_group(self) -> _Group:
        return _Group(self.weather, self.options, is_fitted=True)

    @lazy
    def sky(self) -> StarSky | None:
        """The sky, if there is just one weather and it has air. Otherwise None."""
        return self._only_group.sky if not self.shape and self._only_group.is_all_air else None

    def refraction(self, alt: Floats, apparent: bool, distance_km: Floats = None) -> Floats:
        """Observed minus apparent altitude, at observed or at apparent altitudes."""
        if distance_km is not None:
            return self.map(
                lambda sky, rows, alt, km: near_sky.refraction(sky, alt, km, rows, apparent),
                alt,
                distance_km,
            )
        if isinstance(alt, float) and alt == alt and self.sky:
            return self.sky.refraction_of_float(alt, apparent)
        return self.map(lambda sky, rows, alt: sky.refraction(alt, rows, apparent), alt)

    def airmass(self, alt: Floats) -> Floats:
        """The air along rays at observed altitudes, over that toward the zenith."""
        return self.map(lambda sky, rows, alt: sky.air.airmass(alt, rows), alt, in_vacuum=_secant)

    def horizon_alt(self, surface_km: Floats) -> Floats:
        """The observed altitude of a surface's horizon; NaN where that ray is not traced."""
        return self.map(
            lambda sky, rows, surface_km, *_: sky.air.horizon_alt(surface_km, rows),
            surface_km,
            self.weather.latitude_rad,
            self.weather.height_km,
            in_vacuum=_straight_horizon_alt,
        )

    def map(
        self,
        compute: BlockFunction,
        *arguments: Floats,
        in_vacuum: BlockFunction = _no_refraction,
        leading_shape: tuple[int, ...] = (),
    ) -> Floats:
        """Broadcast the arguments with the weather, and call ``compute`` on each block.

        ``leading_shape`` is for a function that gives several numbers for each element.
        """
        grid = Grid(self.shape, *map(np.shape, arguments))
        tables = [grid.to_table(argument) for argument in arguments]
        result = np.empty((*leading_shape, grid.weathers, grid.per_weather))
        is_fitted = grid.per_weather >= _FIT_FROM_ROWS
        if not result.size:
            return grid.from_table(result)
        for weathers in slices(0, grid.weathers, self._group_size(is_fitted)):
            group = self._group(weathers, is_fitted)
            for lines, cells, rows in grid.blocks(weathers):
                blocks = (table[lines, cells].ravel() for table in tables)
                out = result[..., lines, cells]
                out[...] = group.apply(compute, in_vacuum, rows, *blocks).reshape(out.shape)
        return grid.from_table(result)

    def _group_size(self, is_fitted: bool) -> int:
        """How many weathers to prepare at once, so that the memory stays small."""
        size = _GROUP_FITTED_WEATHERS if is_fitted else _GROUP_WEATHERS
        ascent = self.options.ascent
        return min(size, 1 + _GROUP_LEVELS // ascent.nodes) if ascent else size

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

"""A model on arrays of any shape and size: broadcasting, blocks, gaps and vacuum."""

from collections.abc import Callable

import numpy as np

from .air import Weather
from .numerics import Array, Floats, take
from .sphere import Sphere

# Blocks bound the memory, and keep the temporaries in the processor's cache.
_BLOCK_ROWS = 16384
_BLOCK_WEATHERS = 2048  # A traced row needs a temporary for every node.
_VACUUM_HPA = 1e-200  # Thinner air than this would underflow in the trace.


class Batch:
    """A model and its weather. A weather with a gap is marked by a NaN pressure."""

    def __init__(self, weather: Weather, model: str) -> None:
        self.weather = weather
        self.model = model
        #: Set where there is one weather, with air in it.
        self.sphere: Sphere | None = None
        if weather.is_uniform and weather.pressure_hpa > _VACUUM_HPA:
            self.sphere = Sphere(weather, model)

    def refraction(self, alt: Floats, apparent: bool) -> Floats:
        """Observed minus apparent altitude, at observed or at apparent altitudes."""
        if self.sphere and isinstance(alt, float):
            return self.sphere.refraction_of_float(alt, apparent)

        def block(weather: Weather, alt: Array) -> Array:
            if self.sphere:
                return self.sphere.refraction(alt, apparent)
            result = alt - alt + 0 * weather.pressure_hpa  # zero, or NaN in a gap
            rows = np.flatnonzero((weather.pressure_hpa > _VACUUM_HPA) & ~np.isnan(alt))
            if rows.size:
                sphere = Sphere(take(weather, rows), self.model)
                result[rows] = sphere.refraction(alt[rows], apparent)
            return np.asarray(result)

        return _in_blocks(block, self.weather, alt)

    def is_trapping(self) -> Floats:
        """Which weathers the model cannot cover the sphere in."""
        if self.sphere:
            return self.sphere.is_trapping(1)[0]

        def block(weather: Weather, pressure_hpa: Array) -> Array:
            result = np.zeros(pressure_hpa.shape)
            rows = np.flatnonzero(pressure_hpa > _VACUUM_HPA)
            if rows.size:
                result[rows] = Sphere(take(weather, rows), self.model).is_trapping(rows.size)
            return result

        return _in_blocks(block, self.weather, self.weather.pressure_hpa) > 0


def _in_blocks(function: Callable[[Weather, Array], Array], weather: Weather, x: Floats) -> Floats:
    """Broadcast, and map ``function`` over 1-D blocks. Single values stay floats."""
    varying = {name: field for name, field in weather._asdict().items() if np.ndim(field)}
    with np.nditer(
        [None, x, *varying.values()],
        flags=["buffered", "external_loop", "zerosize_ok"],
        op_dtypes=[np.float64] * (2 + len(varying)),
        buffersize=_BLOCK_WEATHERS if varying else _BLOCK_ROWS,
    ) as blocks:
        for out, x_block, *fields in blocks:
            block = weather._replace(**dict(zip(varying, fields, strict=True)))
            out[...] = function(block, x_block)
        return blocks.operands[0][()]

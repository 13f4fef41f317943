"""`Sounding`: measured air above a station."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import EarthLocation

from ._core.air import moist
from ._core.numerics import Array, Floats
from ._core.rays import measured_air
from ._core.rays.measured_air import Ascent
from ._inputs import checks
from ._inputs.calls import Immutable, stored
from ._inputs.location import geodetic
from ._inputs.soundings.columns import read_columns
from ._inputs.soundings.levels import check_stored, read_levels
from ._inputs.warnings import each_cause_once
from ._inputs.weather import as_weather

_STORED_KEYS = ("pressure_hpa", "temperature_k", "water_fraction", "height_km")


class Sounding(Immutable):
    """The air above a station, as measured by a weather balloon or given by a forecast.

    Use it in ``Model("raytrace", sounding=...)``. Each argument is a column, with one value for
    each level. We drop rows with no pressure or no temperature, the descent after the balloon
    bursts, and levels above 0.01 hPa. The rows need not be sorted. But a few unsorted rows can
    look like a flight with a descent, so sort a short table by pressure to keep all of it.
    You cannot change a Sounding, but you can compare and pickle it.

    Parameters
    ----------
    pressure, temperature : `~astropy.units.Quantity`
        Missing values must be NaN or masked.
    relative_humidity, vapor_pressure, dew_point : `~astropy.units.Quantity`, optional
        Give at most one of them. Relative humidity is over water, not ice. A dry sensor can read
        a little under zero, so we take a relative humidity down to -1 % as dry air.
    height : `~astropy.units.Quantity`, optional
        The height above sea level. Only `weather` uses it.

    Raises
    ------
    TypeError, ValueError
        If a unit is missing, a value is impossible, there are fewer than two usable levels,
        or the rows hold several ascents.

    Examples
    --------
    >>> r72.Sounding(pressure=[750, 500, 200] * u.hPa, temperature=[14, -8, -55] * u.deg_C)
    <Sounding: 3 levels from 750 to 200 hPa, no humidity>
    """

    __slots__ = ("_ascent", "_height_km")
    _ascent: Ascent
    _height_km: Array

    def __init__(
        self,
        *,
        pressure: u.Quantity,
        temperature: u.Quantity,
        relative_humidity: Floats | u.Quantity | None = None,
        vapor_pressure: u.Quantity | None = None,
        dew_point: u.Quantity | None = None,
        height: u.Quantity | None = None,
    ) -> None:
        ascent, height_km = read_levels(
            pressure,
            temperature,
            height,
            relative_humidity=relative_humidity,
            vapor_pressure=vapor_pressure,
            dew_point=dew_point,
        )
        self._fill(_ascent=ascent, _height_km=height_km)

    @classmethod
    def read(cls, path: Any) -> "Sounding":
        """Read one ascent from a text file.

        Parameters
        ----------
        path : path or open file
            A table whose header gives names and units, such as those of Wyoming, Vaisala and NOAA,
            or ECSV. It may have up to 16 MB, a million lines and 250 columns. If the file is not in
            UTF-8 or UTF-16 and we cannot decode its numbers, open it with its encoding.

        Returns
        -------
        `Sounding`
            Its levels, checked and in order.

        Raises
        ------
        ValueError
            If the format is unknown, the file holds several ascents, a row lacks a cell, or a cell
            is ambiguous.

        Examples
        --------
        >>> import io
        >>> r72.Sounding.read(io.StringIO("p [hPa];T [C];RH [%]\\n750;14,2;20\\n500;-8,1;10"))
        <Sounding: 2 levels from 750 to 500 hPa>
        """
        try:
            with each_cause_once():  # The reader and the constructor both look at the rows.
                return cls(**read_columns(path))
        except ValueError as error:
            name = getattr(path, "name", "the file") if hasattr(path, "read") else path
            raise ValueError(
                f"Cannot read a sounding from {name}: {error} Or read it with pandas, and call "
                'Sounding(pressure=..., ...): see "Other files" in the manual\'s sounding recipe.'
            ) from None

    def weather(self, location: EarthLocation | None = None) -> dict[str, u.Quantity]:
        """The weather at a station according to the sounding, if you have no instruments.

        Parameters
        ----------
        location : `~astropy.coordinates.EarthLocation`, optional
            The station. The sounding must then have a height on at least one level, and most of
            its heights must agree with its pressures. By default, you get the lowest level.

        Returns
        -------
        dict
            ``pressure``, ``temperature`` and ``relative_humidity``, as from
            `standard_weather`. If the sounding has no humidity, that key is left out.

        Examples
        --------
        >>> sounding = r72.Sounding(pressure=[1000, 500] * u.hPa, temperature=[20, -8] * u.deg_C,
        ...                         height=[110, np.nan] * u.m)
        >>> sounding.weather(site)["pressure"].round()
        <Quantity 741. hPa>
        """
        if location is None:
            return weather_at(self, self._ascent.pressure_hpa[0])
        pressure_hpa, mask = self._pressure_at(location)
        return weather_at(self, pressure_hpa, mask)

    def _pressure_at(self, location: EarthLocation) -> tuple[Floats, Any]:
        latitude_rad, height = geodetic(location)
        checks.check_range(height, checks.LOCATION_HEIGHT)
        if np.isnan(self._height_km).all():
            raise ValueError(
                "The sounding has no height on any level, so it cannot be placed at a location. "
                "Give it height=, or call weather() for its lowest level. Of several columns of "
                "height in a file, we read the first, even if it is empty. Remove or rename it."
            )
        level = measured_air.trusted_level(self._ascent, self._height_km)
        if level is None:
            raise ValueError(
                "The sounding's heights do not agree with its pressures and temperatures, so it "
                "cannot be placed at a location. Check their unit, and make the wrong ones NaN."
            )
        pressure_hpa = measured_air.pressure_at_height(
            self._ascent, level, self._height_km[level], latitude_rad, height.values
        )
        if got := checks.culprit(height, pressure_hpa < self._ascent.pressure_hpa[-1]):
            raise ValueError(
                f"location's height {got} is above the sounding's top, at "
                f"{self._ascent.pressure_hpa[-1]:g} hPa. Use a sounding that goes higher."
            )
        return pressure_hpa, height.mask

    # Pickles and tables hold plain data only, so that they outlive the private classes.
    def __getstate__(self) -> dict[str, Array]:
        return {
            "pressure_hpa": self._ascent.pressure_hpa,
            "temperature_k": self._ascent.temperature_k,
            "water_fraction": self._ascent.water_fraction,
            "height_km": self._height_km,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        with stored("Sounding", state, _STORED_KEYS):
            columns = {name: np.array(column, float) for name, column in state.items()}
            height_km = columns.pop("height_km")
            ascent = Ascent(**columns)
            check_stored(ascent, height_km)
        self._fill(_ascent=ascent, _height_km=height_km)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sounding):
            return NotImplemented
        if self._ascent.pressure_hpa.size != other._ascent.pressure_hpa.size:
            return False
        mine = self.__getstate__()
        theirs = other.__getstate__()
        # The last digit depends on the units given, and on the machine that worked it out.
        return all(
            np.allclose(mine[name], theirs[name], rtol=1e-12, atol=0, equal_nan=True)
            for name in mine
        )

    def __hash__(self) -> int:
        return self._ascent.pressure_hpa.size

    def __repr__(self) -> str:
        levels_hpa = self._ascent.pressure_hpa
        span = f"{levels_hpa.size} levels from {levels_hpa[0]:g} to {levels_hpa[-1]:g} hPa"
        return f"<Sounding: {span}{'' if self._ascent.has_humidity else ', no humidity'}>"


def weather_at(sounding: Sounding, pressure_hpa: Floats, mask: Any = None) -> dict[str, u.Quantity]:
    """A sounding's own weather at a pressure."""
    ascent = sounding._ascent
    humidity = None
    with np.errstate(divide="ignore", invalid="ignore"):  # in a vacuum
        temperature_k = ascent.temperature_at(pressure_hpa)
        if ascent.has_humidity:
            vapor_hpa = ascent.water_at(pressure_hpa) * pressure_hpa
            humidity = vapor_hpa / moist.saturation_hpa(pressure_hpa, temperature_k)
            humidity = np.minimum(humidity, checks.HUMIDITY.high)
    return as_weather(pressure_hpa, temperature_k, humidity, mask)

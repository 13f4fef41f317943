"""Two mends to how astropy saves coordinates, through its protocol for mixin columns.

The files that they write name only astropy's own classes.
"""

from typing import Any

import astropy.units as u
from astropy.coordinates import CoordinateFrameInfo, Longitude, SkyCoord
from astropy.utils.masked import Masked

_LongitudeInfo: Any = type(Longitude.info)


class SavedAsSkyCoord(CoordinateFrameInfo):
    """astropy would write a bare frame of ours to a table, and then refuse to read it."""

    def _represent_as_dict(self) -> dict[str, Any]:
        name = f"{SkyCoord.__module__}.{SkyCoord.__name__}"
        return {**super()._represent_as_dict(), "frame": self._parent.name, "__class__": name}


class _InDegrees(_LongitudeInfo):
    _represent_as_dict_primary_data = None  # or the column would take the angle's own unit

    def _represent_as_dict(self) -> dict[str, Any]:
        return {**super()._represent_as_dict(), "value": u.Quantity(self._parent, u.deg)}

    def __reduce__(self) -> tuple[Any, ...]:  # A pickle holds astropy's own class.
        return _LongitudeInfo, (True,)


def saved_in_degrees(hour_angle: Longitude) -> Longitude:
    """Mark this array, not its copies, to be saved in degrees: FITS refuses the unit hourangle."""
    if not isinstance(hour_angle, Masked):  # which has its own way of being saved
        vars(hour_angle)["info"] = _InDegrees(bound=True)
    return hour_angle

"""How astropy saves our coordinates: a Model in a table's header, and two repairs.

Pickles of tables name `SavedAsSkyCoord` in this module, so it must not move.
"""

from typing import Any

import astropy.units as u
from astropy.coordinates import CoordinateFrameInfo, Longitude, SkyCoord
from astropy.io.misc.yaml import AstropyDumper, AstropyLoader
from astropy.utils.masked import Masked

from .._model import Model
from .._sounding import Sounding

_LongitudeInfo: Any = type(Longitude.info)


class SavedAsSkyCoord(CoordinateFrameInfo):
    """astropy would write a bare frame of ours to a table, and then refuse to read it."""

    def _represent_as_dict(self) -> dict[str, Any]:
        name = f"{SkyCoord.__module__}.{SkyCoord.__name__}"
        return {**super()._represent_as_dict(), "frame": self._parent.name, "__class__": name}


class _InDegrees(_LongitudeInfo):
    # Stored files name the column "c.ha.value". Without this, it would be "c.ha".
    _represent_as_dict_primary_data = None

    def _represent_as_dict(self) -> dict[str, Any]:
        return {**super()._represent_as_dict(), "value": u.Quantity(self._parent, u.deg)}

    def __reduce__(self) -> tuple[Any, ...]:  # A pickle holds astropy's own class.
        return _LongitudeInfo, (True,), self.__getstate__()


def saved_in_degrees(hour_angle: Longitude) -> Longitude:
    """Mark this array, not its copies, to be saved in degrees: FITS refuses the unit hourangle."""
    is_marked = isinstance(vars(hour_angle).get("info"), _InDegrees)
    if not is_marked and not isinstance(hour_angle, Masked):  # which has its own way
        marked = _InDegrees(bound=True)
        marked.__setstate__(hour_angle.info.__getstate__())
        vars(hour_angle)["info"] = marked
    return hour_angle


def _teach_yaml(kind: Any) -> None:
    """Write the state of a class's objects under its public name, and read it back."""
    tag = f"!astropy_refraction72.{kind.__name__}"

    def construct(loader: Any, node: Any) -> Any:
        restored = kind.__new__(kind)
        restored.__setstate__(loader.construct_mapping(node, deep=True))
        return restored

    def represent(dumper: Any, value: Any) -> Any:
        return dumper.represent_mapping(tag, value.__getstate__())

    AstropyDumper.add_representer(kind, represent)
    AstropyLoader.add_constructor(tag, construct)


_teach_yaml(Model)
_teach_yaml(Sounding)

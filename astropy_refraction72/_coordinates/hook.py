"""The hook that gives astropy's own AltAz and HADec this package's refraction."""

import os
import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from astropy.utils.state import ScienceState

from .._inputs.warnings import warn_caller
from .._inputs.weather import read_argument
from .._model import Model, check_model
from . import route
from .attributes import DEFAULT_WEATHER, Frame, has_air
from .route import EndModel, Step

_ASTROPYS_OWN = "erfa"
_INSTALLING = threading.Lock()
if hasattr(os, "register_at_fork"):  # A forked process must not inherit the lock while it is held.
    os.register_at_fork(
        before=_INSTALLING.acquire,
        after_in_parent=_INSTALLING.release,
        after_in_child=_INSTALLING.release,
    )


class refraction_model(ScienceState):
    """The setting that makes astropy's own AltAz and HADec use this package: the *hook*.

    As in astropy, only a frame with a pressure is refracted. `standard_weather` can guess one.

    Notes
    -----
    The setting applies to all threads of this process, and to no other process. Coordinates do
    not store it. If ``with`` blocks in several threads overlap, they can leave it switched on.
    `ObservedAltAz` and `ObservedHADec` ignore the setting, so use them in threads.

    Examples
    --------
    >>> from astropy.coordinates import AltAz
    >>> with r72.refraction_model.set("saastamoinen"):
    ...     seen = star.transform_to(AltAz(obstime=time, location=site, **weather))
    >>> seen.alt.round(4)
    <Latitude 45.1043 deg>
    >>> r72.refraction_model.get()
    'erfa'
    """

    _value = _ASTROPYS_OWN

    @classmethod
    def validate(cls, value: Any) -> str | Model:
        """Refuse an unknown name."""
        return check_model("refraction_model", value, others=(_ASTROPYS_OWN,))

    @classmethod
    def set(cls, value: str | Model) -> Any:
        """Choose the model, from now on or for a ``with`` block.

        Parameters
        ----------
        value : str or `Model`
            Any model that `Atmosphere` takes. The default is ``"erfa"``, which means
            astropy's own refraction.

        Returns
        -------
        context manager
            At the end of a ``with`` block, it restores the previous model.
        """
        cls.validate(value)
        with _INSTALLING:
            _wrap_stock_transforms()
        return super().set(value)


def hooked_model() -> EndModel:
    """The hook's model; None while refraction is astropy's own."""
    model: str | Model = refraction_model.get()
    return None if model == _ASTROPYS_OWN else model


def _stock_to_neighbour_or_back(stock_step: Step, coord: Frame, frame: Frame) -> Frame:
    model = hooked_model()
    if model is None:
        return stock_step(coord, frame)
    from_model = model if has_air(coord) else None
    to_model = model if has_air(frame) else None
    result = route.through_vacuum(stock_step, coord, from_model, frame, to_model)
    if from_model:
        _warn_of_nan(coord)
    if to_model:
        _warn_of_nan(frame)
    return result


def _warn_of_nan(stock_frame: Frame) -> None:
    """Without the hook, astropy warns of NaN weather and gives a number. Scripts rely on that."""
    weather = {name: read_argument(name, getattr(stock_frame, name)) for name in DEFAULT_WEATHER}
    is_used = weather["pressure"].values != 0
    for reading in weather.values():
        if reading.mask is not None:
            is_used = is_used & ~reading.mask
    names = [name for name in weather if np.count_nonzero(np.isnan(weather[name].values) & is_used)]
    if names:
        warn_caller(
            f"The frame has NaN in its {' and '.join(names)}, so under the hook the direction is "
            "NaN too. Give the last good reading, or a guess from standard_weather. For no "
            "refraction, give pressure=0. To keep a gap without this warning, mask the value."
        )


def _stock_to_itself(stock_step: Step, coord: Frame, frame: Frame) -> Frame:
    if hooked_model() is None or coord.is_equivalent_frame(frame):
        return stock_step(coord, frame)
    return _stock_to_neighbour_or_back(partial(route.turn_in_place_or, stock_step), coord, frame)


class _HookedTransform(route.RefractingTransform):
    def is_in_place(self, coord: Frame, frame: Frame) -> bool:
        return hooked_model() is not None and super().is_in_place(coord, frame)


@cache
def _wrap_stock_transforms() -> None:
    """Wrap each of astropy's transforms once. Their priorities stay, so no route changes.

    The transforms to a SkyOffsetFrame are left alone: they only rotate what is refracted.
    """
    for start, end in route.NEIGHBOUR_EDGES:
        _wrap(start, end, _stock_to_neighbour_or_back)
    for horizon in route.STOCK_FRAMES:
        _wrap(horizon, horizon, _stock_to_itself)


def _wrap(start: type, end: type, wrapper: Callable[[Step, Frame, Frame], Frame]) -> None:
    stock = route.stock_transform(start, end)
    # The old object changes too, because composite transforms may still hold it.
    stock.func = partial(wrapper, stock.func)
    _HookedTransform(stock.func, start, end, stock.priority)

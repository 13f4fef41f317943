"""The hook that gives astropy's own AltAz and HADec this package's refraction."""

import inspect
from functools import lru_cache, partial
from itertools import product
from types import SimpleNamespace
from typing import Any, cast

import astropy.coordinates
import numpy as np
from astropy.coordinates import (
    ICRS,
    AltAz,
    CoordinateTransform,
    FunctionTransformWithFiniteDifference,
    frame_transform_graph,
)
from astropy.utils.state import ScienceState

from .._inputs.warnings import warn_caller
from .._inputs.weather import read_argument
from .._model import Model, check_model
from . import route
from .attributes import DEFAULT_WEATHER, Frame, has_air
from .route import Step
from .setting import ASTROPYS_OWN, LOCK, Setting, current_model, hooked_model

# At one time and place, their steps between horizon frames keep a direction, so we may skip them.
_TURN_IN_PLACE = ("astropy.", "ctapipe.coordinates")  # ctapipe replaces one of astropy's on import.


class refraction_model(ScienceState):
    """The setting that makes astropy's own AltAz and HADec use this package: the *hook*.

    As in astropy, only a frame with a pressure is refracted. `standard_weather` can guess one.

    Notes
    -----
    Inside its own ``with`` block, a thread or a task of ``asyncio`` has that block's model. All
    other code in this process has the newest setting that is still in force.

    A worker process inherits the setting only if it is forked after `set`. Coordinates do not store
    the setting. `ObservedAltAz` and `ObservedHADec` do not need it.

    For stars at many times that are close together, the hook uses astropy's
    ``ErfaAstromInterpolator``, as `ObservedAltAz` does. ``erfa_astrom.set(ErfaAstrom())`` switches
    it off.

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

    @classmethod
    def get(cls) -> str | Model:
        """The model that is in force for this thread or task."""
        return current_model()

    @classmethod
    def validate(cls, value: Any) -> str | Model:
        """Refuse an unknown name."""
        return check_model("refraction_model", value, others=(ASTROPYS_OWN,))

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
        model = cls.validate(value)
        with LOCK:
            _wrap_transforms(frame_transform_graph.get_transform(ICRS, AltAz))
        return Setting(model)


def _to_neighbour_or_back(step: Step, coord: Frame, frame: Frame) -> Frame:
    model = hooked_model()
    if model is None:
        return step(coord, frame)
    from_model = model if has_air(coord) else None
    to_model = model if has_air(frame) else None
    is_stock_step = _is_from(step, "astropy.")
    result = route.through_vacuum(step, coord, from_model, frame, to_model, is_stock_step)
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


def _between_horizons(step: Step, coord: Frame, frame: Frame) -> Frame:
    if hooked_model() is None or coord.is_equivalent_frame(frame):
        return step(coord, frame)
    step = partial(route.turn_in_place_or, step) if _is_from(step, _TURN_IN_PLACE) else step
    return _to_neighbour_or_back(step, coord, frame)


def _is_from(step: Step, modules: str | tuple[str, ...]) -> bool:
    """Whether this function was written in one of these modules, so that we know what it does."""
    # functools.wraps gives a user's function the module of the one that it wraps.
    if not inspect.isfunction(step) or hasattr(step, "__wrapped__"):
        return False
    return str(step.__module__).startswith(modules)


def _hooked_step(step: Step, start: type, end: type) -> Step:
    """The step with our refraction."""
    is_between_horizons = start in route.STOCK_FRAMES and end in route.STOCK_FRAMES
    wrapper = _between_horizons if is_between_horizons else _to_neighbour_or_back
    return partial(wrapper, _unhooked(step))


def _unhooked(step: Step) -> Step:
    """The step without our refraction. A transform that is registered again has that already."""
    if isinstance(step, partial) and step.func in (_between_horizons, _to_neighbour_or_back):
        return cast(Step, step.args[0])
    return step


def _differences(transform: CoordinateTransform) -> dict[str, Any]:
    """Those of astropy's settings for finite differences that a transform has."""
    names = (
        "finite_difference_frameattr_name",
        "finite_difference_dt",
        "symmetric_finite_difference",
    )
    return {name: getattr(transform, name) for name in names if hasattr(transform, name)}


class _HookedTransform(route.RefractingTransform):
    """It takes the place of a transform, with its priority, so no route changes."""

    def __init__(self, original: CoordinateTransform, start: type, end: type) -> None:
        self._original = original
        if type(original) is FunctionTransformWithFiniteDifference:
            step = _hooked_step(original.func, start, end)
            original.func = step  # because composite transforms may still hold the original
        else:  # such as a matrix, or a subclass with its own __call__
            step = _hooked_step(original, start, end)
        settings = _differences(original)
        self._dt_owner = original if "finite_difference_dt" in settings else SimpleNamespace()
        priority = getattr(original, "priority", 1)  # The graph takes any function as a transform.
        super().__init__(step, start, end, priority, **settings)

    # astropy's impose_finite_difference_dt sets this only in the graph. But the original needs it
    # too, because it finds the velocities while the hook is off.
    @property
    def finite_difference_dt(self) -> Any:
        return self._dt_owner.finite_difference_dt

    @finite_difference_dt.setter
    def finite_difference_dt(self, dt: Any) -> None:
        self._dt_owner.finite_difference_dt = dt

    def __call__(self, coord: Frame, frame: Frame) -> Frame:
        if hooked_model() is None:
            return self._original(coord, frame)
        return super().__call__(coord, frame)


@lru_cache(maxsize=1)
def _wrap_transforms(any_route: CoordinateTransform) -> None:
    """Wrap each direct transform between AltAz or HADec and one of astropy's built-in frames.

    Offset frames and those of other packages are left alone. They only turn or project a
    direction that is already refracted.

    The search takes a tenth as long as one star. astropy builds its routes anew after each change
    of the graph, so if ``any_route`` is the same object as last time, we need not search again.
    """
    built_in = [frame for frame in frame_transform_graph.frame_set if _is_built_in(frame)]
    pairs = {*product(route.STOCK_FRAMES, built_in), *product(built_in, route.STOCK_FRAMES)}
    # All are found first, because each change of the graph makes astropy search it again.
    found = {pair: route.one_step_transform(*pair) for pair in pairs}
    for (start, end), transform in found.items():
        if transform is not None and not isinstance(transform, _HookedTransform):
            _HookedTransform(transform, start, end)


def _is_built_in(frame_class: type) -> bool:
    return vars(astropy.coordinates).get(frame_class.__name__) is frame_class

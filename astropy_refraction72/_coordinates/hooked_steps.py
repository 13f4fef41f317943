"""What the hook does in one step to or from astropy's own AltAz or HADec."""

import inspect
from functools import partial

import numpy as np

from .._inputs.units import Reading
from .._inputs.warnings import warn_caller
from .._inputs.weather import read_argument
from . import route
from .attributes import DEFAULT_WEATHER, EARTH_FRAMES, Frame, has_air, is_in_place
from .defaults import refuse_default_time, warn_of_dry_radio
from .earth_fixed import as_place
from .route import Step
from .setting import hooked_model

# We know what the steps of these modules do, so we may take a better way in their place.
_KNOWN_MODULES = ("astropy.", "ctapipe.coordinates")  # ctapipe replaces one of astropy's on import.


def hooked_step(step: Step) -> Step:
    """The step with our refraction. A transform that is registered again has that already."""
    if isinstance(step, partial) and step.func is _under_hook:
        return step
    return partial(_under_hook, step)


def is_on_earth_in_air(coord: Frame, frame: Frame) -> bool:
    """Whether these are two frames of the Earth, and one of them has a pressure."""
    is_on_earth = isinstance(coord, EARTH_FRAMES) and isinstance(frame, EARTH_FRAMES)
    return is_on_earth and (has_air(coord) or has_air(frame))


def known_step(step: Step, coord: Frame, frame: Frame) -> Frame:
    """What our frames do, where ``step`` does only what astropy's own steps do."""
    if is_in_place(coord, frame):
        step = partial(route.turn_in_place_or, step)
    elif is_on_earth_in_air(coord, frame):
        refuse_default_time(coord, frame)
        step = partial(as_place, step)
    return _refracting(step, coord, frame, is_stock_step=True)


def _under_hook(step: Step, coord: Frame, frame: Frame) -> Frame:
    if hooked_model() is None or coord.is_equivalent_frame(frame):
        return step(coord, frame)
    if _is_known(step):
        return known_step(step, coord, frame)
    return _refracting(step, coord, frame, is_stock_step=False)


def _refracting(step: Step, coord: Frame, frame: Frame, is_stock_step: bool) -> Frame:
    model = hooked_model()
    from_model = model if has_air(coord) else None
    to_model = model if has_air(frame) else None
    result = route.through_vacuum(step, coord, from_model, frame, to_model, is_stock_step)
    for end, end_model in (coord, from_model), (frame, to_model):
        if end_model:
            weather = {name: read_argument(name, getattr(end, name)) for name in DEFAULT_WEATHER}
            _warn_of_nan(weather)
            if not np.all(weather["relative_humidity"].values):
                warn_of_dry_radio(end, "pass 1e-9")
    return result


def _warn_of_nan(weather: dict[str, Reading]) -> None:
    """Without the hook, astropy warns of NaN weather and gives a number. Scripts rely on that."""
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


def _is_known(step: Step) -> bool:
    """Whether this function was written in one of the modules that we know."""
    # functools.wraps gives a user's function the module of the one that it wraps.
    if not inspect.isfunction(step) or hasattr(step, "__wrapped__"):
        return False
    return str(step.__module__).startswith(_KNOWN_MODULES)

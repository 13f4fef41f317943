"""The hook that gives astropy's own AltAz and HADec this package's refraction."""

from functools import lru_cache, partial
from itertools import pairwise, permutations, product
from types import SimpleNamespace
from typing import Any

import astropy.coordinates
from astropy.coordinates import (
    GCRS,
    ICRS,
    TEME,
    TETE,
    AltAz,
    CompositeTransform,
    CoordinateTransform,
    FunctionTransformWithFiniteDifference,
    frame_transform_graph,
)
from astropy.utils.state import ScienceState

from .._model import Model, check_model
from . import route
from .attributes import ON_GCRS, Frame
from .earth_fixed import may_be_near
from .hooked_steps import hooked_step, is_on_earth_in_air, known_step
from .radial_velocity import with_radial_velocity
from .setting import ASTROPYS_OWN, LOCK, Setting, current_model, hooked_model

# On its way between these frames, astropy moves a near position outside the steps that we wrap.
# So they need a direct transform. The way back to a frame on GCRS needs none.
_DIRECT_PAIRS = (
    *product((GCRS, TEME, TETE, *ON_GCRS), route.STOCK_FRAMES),
    *product(route.STOCK_FRAMES, (GCRS, TEME, TETE)),
    *permutations(route.STOCK_FRAMES),
)
# astropy's routes have many ties. A direct transform costs a little less than the route that it
# replaces, so that a longer route, as to an offset frame, takes it too. Each wrapper costs a little
# more than its original, so that no other route, as from ICRS to TEME, turns through AltAz.
_WRAPPER_SURCHARGE = 0.01
_DIRECT_DISCOUNT = 0.005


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


def _differences(transform: CoordinateTransform) -> dict[str, Any]:
    """Those of astropy's settings for finite differences that a transform has."""
    names = (
        "finite_difference_frameattr_name",
        "finite_difference_dt",
        "symmetric_finite_difference",
    )
    return {name: getattr(transform, name) for name in names if hasattr(transform, name)}


class _HookedTransform(route.RefractingTransform):
    """The wrapper that takes the place of a transform."""

    def __init__(self, original: CoordinateTransform, start: type, end: type) -> None:
        self._original = original
        if type(original) is FunctionTransformWithFiniteDifference:
            step = hooked_step(original.func)
            original.func = step  # because composite transforms may still hold the original
        else:  # such as a matrix, or a subclass with its own __call__
            step = hooked_step(original)
        settings = _differences(original)
        self._dt_owner = original if "finite_difference_dt" in settings else SimpleNamespace()
        priority = getattr(original, "priority", 1)  # The graph takes any function as a transform.
        super().__init__(step, start, end, priority + _WRAPPER_SURCHARGE, **settings)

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


class _DirectTransform(route.RefractingTransform):
    """One step for a near position in air. Almost anything else takes astropy's own route."""

    def __init__(self, start: type, end: type) -> None:
        self._path, cost = frame_transform_graph.find_shortest_path(start, end)
        step = partial(known_step, self._by_astropys_route)
        super().__init__(step, start, end, cost - _DIRECT_DISCOUNT)

    def __call__(self, coord: Frame, frame: Frame) -> Frame:
        if hooked_model() is None or not is_on_earth_in_air(coord, frame):
            return self._by_astropys_route(coord, frame)
        lacks_time = coord.obstime is None or frame.obstime is None  # That route would take 2000.
        if lacks_time or may_be_near(coord):
            return super().__call__(coord, frame)
        result = self._by_astropys_route(coord, frame)
        return with_radial_velocity(result, coord) if coord.data.differentials else result

    def _by_astropys_route(self, coord: Frame, frame: Frame) -> Frame:
        """We look up the steps each time, because a program may replace one."""
        legs = [frame_transform_graph.get_transform(*pair) for pair in pairwise(self._path)]
        *steps, last_step = [step for leg in legs for step in leg.transforms]
        # A composite of all the steps would build ``frame`` again, and that takes time.
        on_the_way = CompositeTransform(steps, self.fromsys, self.tosys)(coord, frame)
        return last_step(on_the_way, frame)


@lru_cache(maxsize=1)
def _wrap_transforms(any_route: CoordinateTransform) -> None:
    """Wrap each direct transform between AltAz or HADec and one of astropy's built-in frames.

    It also adds the direct transforms that near positions need.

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
        if transform is not None and not isinstance(transform, _HookedTransform | _DirectTransform):
            _HookedTransform(transform, start, end)
    for pair in _DIRECT_PAIRS:
        if found[pair] is None:
            _DirectTransform(*pair)


def _is_built_in(frame_class: type) -> bool:
    return vars(astropy.coordinates).get(frame_class.__name__) is frame_class

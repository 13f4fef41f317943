"""Which model the hook has, in each thread and task.

Code inside a ``with`` block of its own has that block's model. Any other code has the newest
setting that is still in force, so a pool of threads shares the block around it.
"""

import os
import threading
import weakref
from collections.abc import Callable
from contextvars import ContextVar
from itertools import pairwise, takewhile
from typing import NamedTuple

from .._model import Model

ASTROPYS_OWN = "erfa"
#: For each change of the setting or of astropy's graph. The garbage collector can end the block
#: of a generator at any time, so a thread must be able to take this lock twice.
LOCK = threading.RLock()


class Setting:
    """What ``set`` returns. Its model is in force at once, and ``with`` makes it a block."""

    def __init__(self, model: str | Model) -> None:
        self.model = model
        self.is_open = False
        self._outer_blocks = [(block, own) for block, own in _OWN_BLOCKS.get() if block.is_open]
        if self._outer_blocks:  # A plain ``set`` changes the model of the block that it is in.
            innermost, _ = self._outer_blocks[-1]
            _OWN_BLOCKS.set((*self._outer_blocks[:-1], (innermost, model)))
        self._make_newest()

    def __enter__(self) -> None:
        _OWN_BLOCKS.set((*self._outer_blocks, (self, self.model)))
        with LOCK:
            self.is_open = True
            self._make_newest()

    def __exit__(self, *error: object) -> None:
        """The block ends, and so does each plain ``set`` that was made since it began."""
        with LOCK:
            self.is_open = False
            earlier = list(takewhile(lambda entry: entry.setting() is not self, _IN_FORCE))
            later_blocks = [entry for entry in _IN_FORCE[len(earlier) :] if entry.is_block]
            _IN_FORCE[:] = earlier + later_blocks

    def __repr__(self) -> str:
        return f"<ScienceState refraction_model: {self.model!r}>"

    def _make_newest(self) -> None:
        with LOCK:
            others = [entry for entry in _IN_FORCE if entry.setting() is not self]
            entries = [*others, _Entry(self.model, weakref.ref(self))]
            # A plain ``set`` hides the one just before it for ever, so we forget that one.
            needed = [old for old, new in pairwise(entries) if old.is_block or not new.is_plain]
            _IN_FORCE[:] = [*needed, entries[-1]]


class _Entry(NamedTuple):
    """A model that is in force. A new one is neither a block nor plain, as ``with`` may follow."""

    model: str | Model
    setting: Callable[[], Setting | None]  # a weak reference

    @property
    def is_block(self) -> bool:
        setting = self.setting()
        return setting is not None and setting.is_open

    @property
    def is_plain(self) -> bool:
        """Nobody has kept the result of ``set``, so nobody can make a block of it."""
        return self.setting() is None


_IN_FORCE = [_Entry(ASTROPYS_OWN, lambda: None)]  # the oldest first
_Blocks = tuple[tuple[Setting, str | Model], ...]  # each with its model, the outermost first
_OWN_BLOCKS: ContextVar[_Blocks] = ContextVar("own_blocks", default=())


def current_model() -> str | Model:
    """The setting that this thread or task sees."""
    for block, model in reversed(_OWN_BLOCKS.get()):
        if block.is_open:  # A task inherits the blocks around its start, and may outlive them.
            return model
    return _IN_FORCE[-1].model


def hooked_model() -> str | Model | None:
    """The hook's model; None while refraction is astropy's own."""
    model = current_model()
    return None if model == ASTROPYS_OWN else model


if hasattr(os, "register_at_fork"):  # Only one thread survives a fork. The others release nothing.
    os.register_at_fork(
        before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK.release
    )
    # The blocks of those threads never end in the child, so its new threads must not see them.
    os.register_at_fork(after_in_child=lambda: Setting(current_model()))

"""What the solver is at, for whoever waits for a long cell. Each stage of the work names itself."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_stages: ContextVar[tuple[str, ...]] = ContextVar("stages", default=())
_listener: ContextVar[Callable[[str], None]] = ContextVar("listener", default=lambda activity: None)


@contextmanager
def doing(stage: str) -> Iterator[None]:
    """Name a stage of the work, within those that have begun before it."""
    outer = _stages.set((*_stages.get(), stage))
    try:
        _listener.get()(", ".join(_stages.get()))
        yield
    finally:
        _stages.reset(outer)


@contextmanager
def activity_told(listener: Callable[[str], None]) -> Iterator[None]:
    """Call a listener as each stage in the block begins, with the stages from the outermost inwards."""
    outer = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(outer)

"""The library's scene, which changes, and so is lent to one call at a time."""

import contextlib
import threading
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from . import _header as c
from ._control import Callbacks, Control, long_call
from ._errors import ToleranceWarning, warn
from ._library import Owner, call, strings


class SceneHandle:
    def __init__(self) -> None:
        self.owner = Owner(c.Scene)
        # One for the scene's life, since the library keeps the callbacks of slips.
        self.callbacks = Callbacks()
        self._lock = threading.Lock()
        self._said: set[str] = set()

    @contextlib.contextmanager
    def use(self) -> Iterator[Owner[c.Scene]]:
        if not self._lock.acquire(blocking=False):
            raise RuntimeError(
                "the scene is in use, by another thread or by the call that this callback serves"
            )
        try:
            yield self.owner
        finally:
            self._lock.release()

    @contextlib.contextmanager
    def long_call(self, options: Mapping[str, Any], known: type = Control) -> Iterator[c.Control]:
        with self.use(), self.callbacks, long_call(options, known, self.callbacks) as resources:
            yield resources

    def call(self, name: str, *arguments: object) -> Any:
        """For a function that takes the scene first and calls nothing back."""
        with self.use() as scene:
            return call(name, scene, *arguments)

    def body_count(self) -> int:
        """For the caller that is using the scene."""
        return int(call("scene_body_count", self.owner))

    def warnings(self) -> tuple[str, ...]:
        with self.use() as scene:
            return strings("scene_warning", scene)

    def announce(self, missed: Iterable[str] = ()) -> tuple[str, ...]:
        """Issues the warnings that are new, and gives them all."""
        warnings = self.warnings()
        fresh = [each for each in warnings if each not in self._said and each not in missed]
        self._said.update(warnings)
        warn(fresh)
        warn(missed, ToleranceWarning)
        return warnings

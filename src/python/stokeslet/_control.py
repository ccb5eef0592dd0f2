"""Long calls: their resources, their progress bar, Ctrl-C, and exceptions in callbacks."""

import contextlib
import functools
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from types import FrameType, TracebackType
from typing import Any, NoReturn, Self, TypeAlias, TypedDict

from tqdm import tqdm

from . import _header as c
from ._convert import check_options, make_struct
from ._library import decode

Progress: TypeAlias = Callable[[str, float], object] | bool | None

BAR_DELAY = 0.5
_SIGNALS = signal.valid_signals()


class Control(TypedDict, total=False):
    """The keywords of every long call.

    threads: default what the affinity mask and the container's CPU limit allow.
    memory_limit: bytes; default what the machine and the container's limit allow.
    time_limit: seconds after which panels are not refined further.
    progress: a function of the stage's name and the share of it that is done, which cancels by
        raising; True for a bar; False for none. By default a terminal or a notebook gets a bar.
    """

    threads: int | None
    memory_limit: float | None
    time_limit: float | None
    progress: Progress


def wants_bar(progress: object) -> bool:
    if progress is None:
        return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    return progress is True


class _Bar:
    """Appears on standard error once a call has lasted for a moment."""

    def __init__(self) -> None:
        self.due = time.monotonic() + BAR_DELAY
        self.bar: tqdm[NoReturn] | None = None

    def __call__(self, stage: str, fraction: float) -> None:
        if time.monotonic() < self.due:
            return
        if self.bar is None:
            layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
            self.bar = tqdm(desc=stage, total=1, leave=False, bar_format=layout)
        self.bar.n = fraction
        self.bar.set_description_str(stage)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


def _guard(
    errors: list[BaseException], function: Callable[..., object], _user: int, *arguments: object
) -> int:
    """What the library calls. No exception may cross C: it is kept, and the call cancelled."""
    try:
        if not errors:
            function(*arguments)
    except BaseException as error:
        errors.append(error)
    return 1 if errors else 0


def _handle_signal(
    errors: list[BaseException],
    handler: Callable[[int, FrameType | None], object],
    number: int,
    frame: FrameType | None,
) -> None:
    # A signal that arrived during C is handled on entry to _guard, before its try begins.
    if frame and frame.f_code is _guard.__code__:
        try:
            handler(number, frame.f_back)
        except BaseException as error:
            errors.append(error)
    else:
        handler(number, frame)


class Callbacks:
    """A context in which the library may call Python. What that raises, or a signal handler
    raises meanwhile, cancels the library's call and is raised on leaving. It may be entered again,
    and what it has wrapped then serves again."""

    def __init__(self) -> None:
        self._errors: list[BaseException] = []
        self._handlers: dict[int, Any] = {}

    def wrap(self, prototype: Any, function: Callable[..., object]) -> Any:
        if not self._handlers and threading.current_thread() is threading.main_thread():
            self._catch_signals()
        return prototype(functools.partial(_guard, self._errors, function))

    def _catch_signals(self) -> None:
        for number in _SIGNALS:
            handler = signal.getsignal(number)
            if callable(handler):
                ours = functools.partial(_handle_signal, self._errors, handler)
                self._handlers[number] = (handler, ours)
                signal.signal(number, ours)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        for number, (handler, ours) in self._handlers.items():
            if signal.getsignal(number) is ours:
                signal.signal(number, handler)
        self._handlers.clear()
        if self._errors:
            first = self._errors[0]
            self._errors.clear()
            raise first from first.__cause__


@contextlib.contextmanager
def long_call(
    options: Mapping[str, Any], known: type = Control, callbacks: Callbacks | None = None
) -> Iterator[c.Control]:
    """The control struct for one call, from the Control keywords among the known options."""
    check_options(options, known)
    limits = {name: options.get(name) for name in ("threads", "memory_limit", "time_limit")}
    control = make_struct(c.Control, "control_defaults", limits)
    progress = options.get("progress")
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise TypeError(f"progress must be a function, True or False, not {progress!r}")
    with contextlib.ExitStack() as stack:
        if wants_bar(progress):
            progress = stack.enter_context(contextlib.closing(_Bar()))

        # Ctrl-C needs this callback even where nobody watches.
        def report(stage: bytes, fraction: float) -> None:
            if callable(progress):
                progress(decode(stage), fraction)

        control.progress = (callbacks or stack.enter_context(Callbacks())).wrap(
            c.ProgressFn, report
        )
        yield control


def control_options(options: Mapping[str, Any]) -> dict[str, Any]:
    return {name: options.get(name) for name in Control.__annotations__}


def own_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that are not Control's."""
    return {name: value for name, value in options.items() if name not in Control.__annotations__}

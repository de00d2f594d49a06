"""Runs the engine on a thread of its own, so that the caller's thread is free for Ctrl-C and callbacks."""

import sys
import threading
from collections.abc import Callable
from typing import Generic, TypeAlias, TypeVar

import numpy as np

from enclose import _core
from enclose.result import Interval, Progress

Callback: TypeAlias = Callable[[Progress], object]
Value = TypeVar("Value")

_POLL_SECONDS = 0.02


class Job(Generic[Value]):
    """Work that releases the GIL and ends soon after `run.stop()`."""

    def __init__(self, run: _core.Run, work: Callable[[], Value]) -> None:
        self._run = run
        self._work = work
        self._done = threading.Event()
        self._error: BaseException | None = None
        self.value: Value | None = None
        """What the work returned, also after `complete` was interrupted."""

    def _do_work(self) -> None:
        try:
            self.value = _core.call_rounding_to_nearest(self._work)
        except BaseException as error:
            self._error = error
        finally:
            self._done.set()

    def _deliver(self, callback: Callback | None) -> None:
        if trace := self._run.take_trace():
            print(trace, end="", file=sys.stderr)
        if callback is None or (snapshot := self._run.take_progress()) is None:
            return
        seconds, boxes, objective, solutions, covered, text = snapshot
        progress = Progress(seconds, boxes, Interval(*objective) if objective else None, solutions, covered, text)
        answer = _core.call_rounding_to_nearest(callback, progress)
        if answer is True or answer is np.True_:
            self._run.stop()

    def complete(self, callback: Callback | None = None) -> Value:
        """An exception from a signal handler or the callback stops the work, and goes on once that has ended."""
        # A daemon, so that a second Ctrl-C can leave the work behind.
        thread = threading.Thread(target=self._do_work, name="enclose", daemon=True)
        try:
            thread.start()
            while not self._done.wait(_POLL_SECONDS):
                self._deliver(callback)
        finally:
            self._run.stop()
            while thread.is_alive():
                thread.join(_POLL_SECONDS)
        self._deliver(None)
        if self._error is not None:
            raise self._error
        assert self.value is not None
        return self.value

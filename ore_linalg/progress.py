"""Reports on a long computation."""

from __future__ import annotations

import sys
import warnings
from time import monotonic
from typing import Any

from .options import Reporter

_INTERVAL = 0.5


def warn(text: str, category: type[Warning] = RuntimeWarning) -> None:
    """Issue a warning at the user's own line, the first one outside the package."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").split(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, category, stacklevel=level)


class Progress:
    """
    Nothing, a function that receives each report, or for ``True`` one line that is rewritten in place.

    Terminals and notebooks both honour the carriage return. Use it in a ``with`` block, which ends the line.
    """

    def __init__(self, target: Reporter) -> None:
        self._target = target
        self._started, self._shown, self._width = monotonic(), -_INTERVAL, 0

    def __bool__(self) -> bool:
        return bool(self._target)

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        if self._width:
            print(file=sys.stderr, flush=True)
            self._width = 0

    def update(self, text: str) -> None:
        """Report the present state, which the next report replaces."""
        if callable(self._target):
            self._target(text)
        elif self._target and (elapsed := monotonic() - self._started) >= self._shown + _INTERVAL:
            line = f"{text} ({elapsed:.0f} s)"
            print("\r" + line.ljust(self._width), end="", file=sys.stderr, flush=True)
            self._shown, self._width = elapsed, len(line)

    def note(self, text: str) -> None:
        """Report an event, which stays."""
        self._shown = -_INTERVAL
        self.update(text)
        self.__exit__()

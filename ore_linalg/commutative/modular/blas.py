"""
One thread for NumPy's matrix products

The products here are small and many. The threads of a BLAS wait for each other by spinning, which makes such
products a hundred times slower as soon as another process wants a core, as the workers of an executor do.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any

_lock = Lock()
_limits: list[Any] = []


@cache
def _controller() -> Any:
    """The BLAS libraries. A Sage that runs the package from a checkout may lack threadpoolctl."""
    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:
        return None
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit the BLAS to one thread. The user's setting returns when the last such block ends."""
    with _lock:
        _limits.append(_limits[0] if _limits else _controller() and _controller().limit(limits=1))
    try:
        yield
    finally:
        with _lock:
            limit = _limits.pop()
            if limit and not _limits:
                limit.restore_original_limits()

"""Run one job in a forked child, under a limit on its CPU time."""

from __future__ import annotations

import json
import os
import resource
import signal
import sys
from dataclasses import dataclass, field
from typing import Any, Callable, TextIO

SETUP_LIMIT = 30.0  # seconds for building the input, and again for digesting the answer
# A job whose first run is quick is repeated, within a budget of seconds.
QUICK, REPEATS, REPEAT_BUDGET = 0.5, 7, 0.15


@dataclass
class Measurement:
    """``seconds`` is the least CPU time of the runs or, if the job was ``stopped``, a lower bound."""

    seconds: float = 0.0
    megabytes: float = 0.0
    stopped: bool = False
    error: str = ""
    absent: str = ""  # why the job was not run
    digest: dict[str, str] = field(default_factory=dict)

    @property
    def finished(self) -> bool:
        return not (self.stopped or self.error or self.absent)


def _megabytes(usage: Any) -> float:
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def cpu_seconds() -> float:
    """While a CPU timer is armed, Linux advances ``time.process_time`` only at clock ticks."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_utime + usage.ru_stime


def _die_after(seconds: float) -> None:
    """The default action of these signals ends the process even inside a C library."""
    signal.setitimer(signal.ITIMER_PROF, seconds)
    signal.setitimer(signal.ITIMER_REAL, 60 + 20 * seconds)  # for a job that hangs without computing


def _child(
    prepare: Callable[[], Callable[[], Any]],
    digest: Callable[[Any], dict[str, str]],
    limit: float,
    pipe: TextIO,
) -> None:
    def send(**news: Any) -> None:
        print(json.dumps(news), file=pipe, flush=True)

    try:
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        _die_after(SETUP_LIMIT)
        job = prepare()
        send(started=True)
        times: list[float] = []
        while not times or (times[0] < QUICK and len(times) < REPEATS and sum(times[1:]) < REPEAT_BUDGET):
            _die_after(limit)
            start = cpu_seconds()
            answer = job()
            times.append(cpu_seconds() - start)
            send(seconds=min(times), megabytes=_megabytes(resource.getrusage(resource.RUSAGE_SELF)))
        _die_after(SETUP_LIMIT)
        send(digest=digest(answer))
    except Exception as error:
        send(error=f"{type(error).__name__}: {error}")


def measure(
    prepare: Callable[[], Callable[[], Any]], digest: Callable[[Any], dict[str, str]], limit: float
) -> Measurement:
    """Time the function that ``prepare`` returns. Memory is the peak resident size of the whole child."""
    reading, writing = os.pipe()
    sys.stdout.flush()
    pid = os.fork()
    if pid == 0:
        try:
            _child(prepare, digest, limit, os.fdopen(writing, "w"))
        finally:
            os._exit(0)
    os.close(writing)
    news: dict[str, Any] = {}
    try:
        with os.fdopen(reading) as pipe:
            for line in pipe:
                news.update(json.loads(line))
    except BaseException:
        os.kill(pid, signal.SIGKILL)
        raise
    finally:
        _, status, usage = os.wait4(pid, 0)
    started, code = news.pop("started", False), os.waitstatus_to_exitcode(status)
    if code == -signal.SIGPROF:
        if not started:
            return Measurement(absent="input too large")
        if "seconds" not in news:
            return Measurement(limit, _megabytes(usage), stopped=True)
    elif not news.keys() & {"digest", "error"}:
        return Measurement(error=f"the process ended with status {code}")
    return Measurement(**news)

"""One large kernel alone, with two processes, and on a local Dask cluster."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from importlib.util import find_spec
from multiprocessing import get_context
from pathlib import Path
from time import monotonic
from typing import Any, Callable

from ore_linalg import ore_matrix

from . import answers, report
from .families import tall
from .harness import cpu_seconds, measure
from .session import Session

SIZES, QUICK_SIZES = (7, 4, 3), (2, 1, 1)
LIMIT, WORKERS = 120, 2
NO_DASK = "" if find_spec("distributed") else "Dask is not installed, so no cluster was measured"


@contextmanager
def _processes() -> Iterator[Any]:
    with ProcessPoolExecutor(WORKERS, get_context("fork")) as pool:
        yield pool


def _load_the_package() -> None:
    """Unpickling this function imports this module, and with it Sage."""


def _host_a_cluster(pipe: Any) -> None:
    """Send the address of a local cluster, and keep it until the other end is closed."""
    from dask import config
    from distributed import LocalCluster

    options = {
        "n_workers": WORKERS,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    # By default Dask has its workers return every freed array to the system at once.
    keep = {"MALLOC_TRIM_THRESHOLD_": 1 << 27, "MALLOC_MMAP_THRESHOLD_": 1 << 25}
    settings = {f"distributed.nanny.pre-spawn-environ.{name}": size for name, size in keep.items()}
    with config.set(settings), LocalCluster(**options) as cluster:
        pipe.send(cluster.scheduler_address)
        pipe.poll(None)


@contextmanager
def _cluster() -> Iterator[Any]:
    """The scheduler has a process of its own, as on a real cluster."""
    from distributed import Client

    context = get_context("spawn")
    here, there = context.Pipe()
    host = context.Process(target=_host_a_cluster, args=(there,))
    host.start()
    there.close()
    try:
        with Client(here.recv()) as client:
            client.run(_load_the_package)
            yield client
    finally:
        here.close()
        host.join()


EXECUTORS: dict[str, Callable[[], Any]] = {"none": nullcontext, "two processes": _processes}
if not NO_DASK:
    EXECUTORS["Dask, two workers"] = _cluster


def _prepare(start: Callable[[], Any], sizes: tuple[int, ...]) -> Callable[[], Any]:
    """The job gives the kernel and its times. The executor starts, and loads Sage, before the clocks do."""
    M, tiny = (ore_matrix(tall("shift", *shape)) for shape in (sizes, QUICK_SIZES))

    def job() -> tuple[Any, float, float]:
        with start() as executor:
            for _ in range(WORKERS):
                tiny.left_kernel_matrix(algorithm="modular", executor=executor)
            cpu, wall = cpu_seconds(), monotonic()
            kernel = M.left_kernel_matrix(algorithm="modular", proof=True, executor=executor)
            return kernel, cpu_seconds() - cpu, monotonic() - wall

    return job


def _digest(result: tuple[Any, float, float]) -> dict[str, str]:
    kernel, cpu, wall = result
    return {**answers.digest("left_kernel_matrix", kernel), "cpu": repr(cpu), "wall": repr(wall)}


def scale_out(session: Session, output: Path) -> str:
    """The caller's share of a large proved kernel, and the gain from two workers."""
    sizes, rows = QUICK_SIZES if session.quick else SIZES, []
    alone: dict[str, Any] = {}
    for name, start in EXECUTORS.items():
        result = session.noted(name, measure(partial(_prepare, start, sizes), _digest, LIMIT * session.scale))
        if not result.finished:
            rows.append([name, report.seconds(result), "", "", "", report.agreement(None)])
            continue
        cpu, wall = float(result.digest.pop("cpu")), float(result.digest.pop("wall"))
        if start is nullcontext:
            alone = {"cpu": cpu, "wall": wall, "digest": result.digest}
        agree = answers.agree(alone["digest"], result.digest) if alone else None
        session.errors += [f"{name}: the answers differ"] * (agree is False)
        ratios = [f"{cpu / alone['cpu']:.1%}", report.figure(alone["wall"] / wall)] if alone else ["", ""]
        rows.append(
            [name, report.figure(cpu), ratios[0], report.figure(wall), ratios[1], report.agreement(agree)]
        )
    header = ["executor", "caller's CPU", "share", "elapsed", "gain", "answers"]
    notes = [
        f"The proved left kernel of tall{sizes}, for a shift. The share is the caller's CPU time over that "
        "without an executor."
    ]
    return report.table(header, rows, notes + [f"{NO_DASK}."] * bool(NO_DASK))

"""What is measured: one function for each section. The first line of its docstring is the help text."""

from __future__ import annotations

from pathlib import Path
from typing import Callable

from .epsilon import epsilon
from .formal import formal
from .hyperexponential import hyperexponential
from .jobs import jobs, scaling
from .peers import peers
from .saved_systems import saved_systems
from .scalar import scalar
from .scale_out import scale_out
from .session import Session
from .structure import structure
from .sweep import method_sweep, sweep
from .table1 import table1
from .targets import families, targets
from .tuning import base_kernels, engines, small

# Each section with its share of the run's time, in seconds. What one leaves passes to the next.
# Those with 0 have a fixed limit for each job.
SECTIONS: dict[str, tuple[Callable[[Session, Path], str], float]] = {
    section.__name__: (section, budget)
    for section, budget in [
        (jobs, 0),
        (scaling, 0),
        (peers, 300),
        (scalar, 0),
        (scale_out, 0),
        (hyperexponential, 0),
        (formal, 0),
        (saved_systems, 0),
        (epsilon, 0),
        (structure, 0),
        (sweep, 0),
        (method_sweep, 0),
        (small, 10),
        (base_kernels, 15),
        (targets, 520),
        (families, 330),
        (table1, 250),
        (engines, 180),
    ]
}

# These are for those who work on the package. They run only when they are named, and are not in the manual.
ON_REQUEST = ("small", "base_kernels", "targets", "families", "table1", "engines")

"""Run the benchmarks, print their tables and write them as files for the manual to include."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from . import report
from .sections import ON_REQUEST, SECTIONS
from .session import Session

ROOT = Path(__file__).resolve().parents[1]


def main(arguments: list[str]) -> int:
    """Return 1 if a job raised an error or two answers differ, else 0."""
    listing = "\n".join(
        f"  {name + '*' * (name in ON_REQUEST):15}{section.__doc__}"
        for name, (section, _) in SECTIONS.items()
    )
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog=f"sections (* only when named, and into build/measurements):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help="the sections to run (default: all without a *)"
    )
    parser.add_argument("--quick", action="store_true", help="try the harness on tiny input")
    parser.add_argument("--scale", type=float, default=1, help="multiply every time limit and budget by this")
    parser.add_argument("--output", type=Path, help="default: doc/measurements, or build/quick with --quick")
    parser.add_argument("--systems", type=Path, metavar="FOLDER", help="saved systems in x, such as .m files")
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.sections if name not in SECTIONS]:
        parser.error(f"unknown section {unknown[0]!r}: choose from {', '.join(SECTIONS)}")
    if not options.scale > 0:
        parser.error("--scale must be positive")
    if options.systems and not options.systems.is_dir():
        parser.error(f"--systems must name a folder, and {options.systems} is none")

    session = Session(scale=options.scale, quick=options.quick, systems=options.systems)
    flags = " --quick" * options.quick + f" --scale {options.scale:g}" * (options.scale != 1)
    flags += " --systems FOLDER" * bool(options.systems)
    words = (" ".join(options.sections) + flags).strip()
    command = f'make bench ARGS="{words}"' if words else "make bench"
    for name in options.sections or [name for name in SECTIONS if name not in ON_REQUEST]:
        folder = ROOT / ("build" if name in ON_REQUEST else "doc") / "measurements"
        output = options.output or (ROOT / "build/quick" if options.quick else folder)
        output.mkdir(parents=True, exist_ok=True)
        section, budget = SECTIONS[name]
        session.allow(budget)
        text = section(session, output)
        if budget and session.remaining < 0:
            text += "\nThe time budget ran out, so the last jobs had short limits. ``--scale`` raises it.\n"
        # The manual cuts at this comment, so that a page states the method once.
        text += "\n.. method\n\n" + report.provenance(command)
        (output / f"{name}.rst").write_text(text, encoding="utf-8")
        print(f"\n{section.__doc__}\n\n{text}", flush=True)
    for fault in session.faults():
        print(f"FAULT: {fault}", file=sys.stderr)
    return int(bool(session.faults()))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

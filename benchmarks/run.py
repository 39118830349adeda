"""Run the benchmarks and print the Markdown tables of docs/performance.md."""

import argparse
import os
import platform
import re
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

# Each is a module here with a main().
SECTIONS = {
    "runs": "Single runs against SciPy",
    "sweeps": "Sweeps against other solvers",
    "scaling": "Large sweeps",
    "explorers": "Explorers",
    "book": "Building and starting",
}


def machine():
    cpuinfo = Path("/proc/cpuinfo")
    named = cpuinfo.exists() and re.search(r"model name\s*: (.+)", cpuinfo.read_text())
    packages = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "libroadrunner"))
    return (
        f"Measured on {named[1] if named else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}, {packages}."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)} (default: all)")
    chosen = parser.parse_args().sections or SECTIONS
    if unknown := [name for name in chosen if name not in SECTIONS]:
        parser.error(f"unknown section {unknown[0]!r}; choose from {', '.join(SECTIONS)}")
    # One thread for every solver. This must be set before NumPy loads.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    print(machine())
    for name in chosen:
        print(f"\n## {SECTIONS[name]}\n", flush=True)
        import_module(name).main()


if __name__ == "__main__":
    main()

"""Put the notebooks in DIR, never over your edits, and open JupyterLab there."""

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from musselbook._support.errors import require_count


def add_arguments(parser: ArgumentParser) -> None:
    default = "musselbook-notebooks"
    parser.add_argument(
        "folder", metavar="DIR", nargs="?", type=Path, default=default, help=f"default: {default}"
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.add_argument("--no-browser", action="store_true", help="only print JupyterLab's address")
    parser.add_argument("--port", metavar="N", help="JupyterLab's port")


def run(args: Namespace) -> None:
    from musselbook.publish._lab import copy_notebooks

    options = ["--no-browser"] * args.no_browser
    if args.port is not None:
        options.append(f"--port={require_count('--port', args.port, 0, 65535)}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in a container
        options.append("--allow-root")
    for path in copy_notebooks(args.folder):
        print(f"kept your {path}", file=sys.stderr)
    print(f"The notebooks are in {args.folder}", file=sys.stderr)
    if not args.copy_only:
        from jupyterlab.labapp import LabApp

        os.chdir(args.folder)
        # In this process: on Windows, exec would hand the prompt back while the server ran.
        LabApp.launch_instance(options)

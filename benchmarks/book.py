"""What people wait for: a clean build, a rebuild, a preview, and a command's start."""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from musselbook._support.sources import ROOT
from musselbook._text.markdown import markdown_table
from musselbook.publish._build import WORK

SOURCES = ("book", "notebooks", "_config.yml", "_toc.yml")
CHAPTER = "lim/05_stability"
BUILD = """import sys, pathlib, musselbook.publish._build as b
out, root, *only = sys.argv[1:]
b.build(pathlib.Path(out), root=pathlib.Path(root), only=only)"""


def timed(*arguments):
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - began


def timed_build(out, root, *only):
    """Wall seconds, and the seconds of each notebook that ran."""

    def stamps():
        return {p: p.stat().st_mtime_ns for p in (out / WORK / "executed").rglob("*.json")}

    before, wall = stamps(), timed("-c", BUILD, out, root, *only)
    ran = [path for path, stamp in stamps().items() if before.get(path) != stamp]
    return wall, {f"{p.parent.name}/{p.stem}": json.loads(p.read_bytes())["seconds"] for p in ran}


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


def main():
    with tempfile.TemporaryDirectory(prefix="musselbook-") as scratch:
        root, out = Path(scratch, "sources"), Path(scratch, "out")
        root.mkdir()
        for name in SOURCES:
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, root / name)
        clean, notebooks = timed_build(out, root)
        append(root / "book/animals.md", "\nOne more sentence.\n")
        again, rerun = timed_build(out, root)
        append(root / f"notebooks/{CHAPTER}.py", "\n# %% [markdown]\n# One more sentence.\n")
        preview, own = timed_build(out, root, CHAPTER)
    slowest = max(notebooks, key=notebooks.get)
    rows = [
        ("Clean build", f"{clean:.0f}"),
        (f"Its {len(notebooks)} notebooks, summed", f"{sum(notebooks.values()):.0f}"),
        (f"The slowest, `{slowest}`", f"{notebooks[slowest]:.0f}"),
        (f"Rebuild after an edit in `book/`, which ran {len(rerun)} notebooks", f"{again:.0f}"),
        (f"Preview after an edit in `{CHAPTER}`", f"{preview:.1f}"),
        ("That chapter's own run", f"{own[CHAPTER]:.1f}"),
    ]
    for words in ("--help", "simulate lim"):
        best = min(timed("-m", "musselbook", *words.split()) for _ in range(5))
        rows.append((f"`musselbook {words}`, the best of five", f"{best:.2f}"))
    print(markdown_table(("Wait", "Seconds"), rows))

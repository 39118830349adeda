"""Put a finished site in place. The old one stays whole until then, and strangers' files stay."""

import os
import shutil
from pathlib import Path

from musselbook._support.errors import InputError

MANIFEST = ".musselbook-files"


def _files(folder: Path) -> set[str]:
    found = set()
    for parent, folders, names in os.walk(folder):
        links = [name for name in folders if Path(parent, name).is_symlink()]
        empty = [name for name in folders if not any(Path(parent, name).iterdir())]
        found |= {Path(parent, n).relative_to(folder).as_posix() for n in (*names, *links, *empty)}
    return found


def foreign(site: Path) -> set[str]:
    """The files in a site's folder that no build wrote."""
    manifest = site / MANIFEST
    ours = manifest.read_text(encoding="utf-8").splitlines() if manifest.is_file() else []
    return _files(site) - {*ours, MANIFEST}


def refuse_to_overwrite(site: Path, names: list[str]) -> None:
    """Stop if any of these files, which no build wrote, is where the book needs to go."""
    if names:
        raise InputError(
            f"{site / min(names)} was not written by musselbook and is in the way; "
            "move it or choose another --out"
        )


def recover(site: Path, old: Path) -> None:
    """Finish or undo a replacement that was cut short between its two renames."""
    if old.exists():
        if site.exists():
            shutil.rmtree(old)
        else:
            old.rename(site)


def replace(site: Path, new: Path, old: Path) -> None:
    """Make ``new`` the site. ``old`` is where the previous one waits for an instant."""
    ours, theirs = _files(new), foreign(site)

    def collides(name: str) -> bool:
        if (site / name).is_dir() and not (site / name).is_symlink() and (new / name).is_dir():
            return False
        return (new / name).exists() or any(p.as_posix() in ours for p in Path(name).parents)

    refuse_to_overwrite(site, [name for name in theirs if collides(name)])
    (new / MANIFEST).write_text("\n".join(sorted(ours)), encoding="utf-8")
    for name in theirs:
        (new / name).parent.mkdir(parents=True, exist_ok=True)
        if (site / name).is_dir() and not (site / name).is_symlink():
            (new / name).mkdir(exist_ok=True)
        else:
            shutil.copy2(site / name, new / name, follow_symlinks=False)
    try:
        if site.exists():
            site.rename(old)
        new.rename(site)
    finally:
        recover(site, old)

"""Figure regression: the plotted data first, then the pixels.

Run this file to accept a site's figures as the baselines: `make baselines`.
"""

import gzip
import html
import io
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image, ImageChops

BASELINES = Path(__file__).parents[1] / "book" / "baselines"
# A source archive has the baselines' data, and leaves out their pictures.
PICTURES = not (BASELINES.parents[2] / "PKG-INFO").exists()
# Without the second simulator this figure lacks its points, so it is neither compared nor accepted.
INCOMPLETE = set() if find_spec("roadrunner") else {"reuse-second-simulator"}
# A hundred times finer than a 1% change, and well above solver error.
RTOL = 1e-4
# Anti-aliasing may differ a little between processors.
PIXELS, LEVELS = 20, 48


def figure_names(site):
    return sorted(path.stem for path in (site / "figures").glob("*.csv"))


def baseline_names(baselines=BASELINES):
    return sorted({path.name.partition(".")[0] for path in baselines.glob("[!.]*")})


def data_difference(old_csv, new_csv):
    """How the plotted numbers differ, or None."""
    if old_csv == new_csv:
        return None
    labels = ["panel", "series", "x_axis", "y_axis"]
    text = dict.fromkeys(labels, str)
    old, new = (pd.read_csv(io.BytesIO(data), converters=text) for data in (old_csv, new_csv))
    if len(old) != len(new):
        return f"{len(old)} points became {len(new)}"
    if not old[labels].equals(new[labels]):
        return "the names of the series or axes changed"
    for (panel, series), rows in old.groupby(["panel", "series"], sort=False):
        for column in "xyz":
            was, now = rows[column].to_numpy(float), new.loc[rows.index, column].to_numpy(float)
            scale = np.abs(was[np.isfinite(was)]).max(initial=0)
            same = np.isclose(now, was, rtol=RTOL, atol=RTOL * scale / 100 + 1e-9, equal_nan=True)
            if not same.all():
                i = np.argmin(same)
                return (
                    f"data: {(~same).sum()} values of {column} changed in panel {panel}, "
                    f"{series!r}; the first from {was[i]:g} to {now[i]:g}"
                )
    return None


def same_renderer(old_png, new_png):
    """Pixels mean something only under the matplotlib that drew the baseline."""
    if not (PICTURES or old_png.exists()):
        return False
    with Image.open(old_png) as old, Image.open(new_png) as new:
        return old.info.get("Software") == new.info.get("Software")


def _difference_image(old_png, new_png):
    with Image.open(old_png) as old, Image.open(new_png) as new:
        return ImageChops.difference(old.convert("RGB"), new.convert("RGB")), old.size == new.size


def difference(name, site, baselines=BASELINES):
    """How a figure differs from its baseline, or None."""
    old_png, new_png = baselines / f"{name}.png", site / "_images" / f"{name}.png"
    old_data = baselines / f"{name}.csv.gz"
    if not old_data.exists() or (PICTURES and not old_png.exists()):
        return "it has no baseline"
    if not new_png.exists():
        return "it is no longer in the book"
    if name in INCOMPLETE:
        return None
    old_csv = gzip.decompress(old_data.read_bytes())
    if fault := data_difference(old_csv, (site / "figures" / f"{name}.csv").read_bytes()):
        return fault
    if not same_renderer(old_png, new_png) or old_png.read_bytes() == new_png.read_bytes():
        return None
    image, same_size = _difference_image(old_png, new_png)
    changed = int((np.asarray(image).max(axis=2) > LEVELS).sum())
    if not same_size:
        return "pixels: the picture changed size"
    return (
        f"pixels: the data is the same, but {changed} pixels changed" if changed > PIXELS else None
    )


def write_report(faults, site, folder, baselines=BASELINES):
    """A page that shows each changed figure as old, new and difference."""
    folder.mkdir(parents=True, exist_ok=True)
    page = ["<!doctype html><meta charset=utf-8><title>Changed figures</title>"]
    page.append("<style>figure{display:inline-block;width:32%;margin:0.5%}img{width:100%}</style>")
    for name, fault in faults.items():
        page.append(f"<h2>{name}</h2><p>{html.escape(fault)}</p>")
        pictures = {"old": baselines / f"{name}.png", "new": site / "_images" / f"{name}.png"}
        shown = [label for label, path in pictures.items() if path.exists()]
        for label in shown:
            shutil.copy(pictures[label], folder / f"{name}-{label}.png")
        if len(shown) == 2:
            image = ImageChops.invert(_difference_image(*pictures.values())[0])
            image.save(folder / f"{name}-difference.png")
            shown.append("difference")
        page += [
            f'<figure><img src="{name}-{label}.png" alt="{label}"><figcaption>{label}</figcaption>'
            "</figure>"
            for label in shown
        ]
    (folder / "index.html").write_text("\n".join(page), encoding="utf-8")
    return folder / "index.html"


def accept(site, baselines=BASELINES):
    """Make the site's figures the baselines. A preview, being partial, removes none."""
    baselines.mkdir(parents=True, exist_ok=True)
    names = figure_names(site)
    for name in sorted(set(names) - INCOMPLETE):
        old_png, new_png = baselines / f"{name}.png", site / "_images" / f"{name}.png"
        if difference(name, site, baselines) or not same_renderer(old_png, new_png):
            shutil.copy(new_png, old_png)
            data = (site / "figures" / f"{name}.csv").read_bytes()
            (baselines / f"{name}.csv.gz").write_bytes(gzip.compress(data, mtime=0))
            print("accepted", name)
    if names and site.name != "preview":
        for name in sorted(set(baseline_names(baselines)) - set(names)):
            for suffix in (".png", ".csv.gz"):
                (baselines / f"{name}{suffix}").unlink(missing_ok=True)
            print("removed", name)


if __name__ == "__main__":
    accept(Path(sys.argv[1]))

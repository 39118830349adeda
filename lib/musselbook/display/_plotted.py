"""The numbers in a figure, read back from what was drawn, so that the two cannot disagree."""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.quiver import Quiver

from musselbook._support.errors import InputError

COLUMNS = ("panel", "series", "x", "y", "z", "x_axis", "y_axis")


def plotted_csv(figure: Figure) -> str:
    """One row a point. ``z`` is the value of a map's cell or of a coloured point."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    drawn = [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]
    for panel, ax in zip(ascii_lowercase, drawn, strict=False):
        seen: Counter[str] = Counter()
        axes = [" ".join(label.split()) for label in (ax.get_xlabel(), ax.get_ylabel())]
        for name, points in _series(ax):
            seen[name] += 1
            series = " ".join(name.split()) + (f" {seen[name]}" if seen[name] > 1 else "")
            for point in np.ma.filled(np.ma.asarray(points, dtype=float), np.nan):
                numbers = [f"{value:.8g}" for value in point] + [""] * (3 - len(point))
                writer.writerow([panel, series, *numbers, *axes])
    return text.getvalue()


def _name(artist: Any, kind: str) -> str:
    # A label that starts with an underscore names a series but stays out of the legend.
    label = artist.get_label() or ""
    automatic = label.startswith(("_child", "_nolegend", "_container"))
    gid = artist.get_gid() if isinstance(artist, Artist) else None
    return gid or (kind if automatic else label.lstrip("_")) or kind


def _series(ax: Axes) -> Iterator[tuple[str, Any]]:
    if ax.images:
        raise InputError("draw a map with pcolormesh, whose cells have coordinates, not imshow")
    for line in ax.lines:
        yield _name(line, "line"), line.get_xydata()
    for item in ax.collections:
        values: Any = item.get_array()
        if isinstance(item, QuadMesh):
            corners = np.asarray(item.get_coordinates())
            centres = (corners[:-1, :-1] + corners[1:, 1:]).reshape(-1, 2) / 2
            yield _name(item, "map"), np.ma.column_stack([centres, np.ma.ravel(values)])
        elif isinstance(item, Quiver):
            yield _name(item, "arrows") + " (z: x part)", np.column_stack([item.XY, item.U])
            yield _name(item, "arrows") + " (z: y part)", np.column_stack([item.XY, item.V])
        elif isinstance(item, PathCollection):
            columns = [item.get_offsets()] + ([] if values is None else [values])
            yield _name(item, "points"), np.ma.column_stack(columns)
        else:
            for path in item.get_paths():
                yield _name(item, "outline"), path.vertices
    bars = {
        bar: _name(group, "bars") for group in ax.containers for bar in group if bar in ax.patches
    }
    for patch in ax.patches:
        if isinstance(patch, Rectangle):
            yield bars.get(patch, _name(patch, "box")) + " (corners)", patch.get_bbox().get_points()
    if not ax.axison:
        for text in ax.texts:
            if text.get_text():
                yield text.get_text(), [text.get_position()]

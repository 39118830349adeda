"""Figures in one style, each published with a name, a caption, alt text and its numbers."""

import base64
import io
import re
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib.style
import numpy as np
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from musselbook._ledger import ANCHOR
from musselbook._support.errors import InputError
from musselbook._text.links import anchor
from musselbook.analysis import Run
from musselbook.display._plotted import plotted_csv
from musselbook.display._text import emit, tex

COLOURS = {
    "blue": "#0072B2",
    "red": "#D55E00",
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "sky": "#56B4E9",
    "yellow": "#F0E442",
    "grey": "#BBBBBB",
    "black": "#000000",
}
_DASHES = ("-", "--", "-.", ":")
_UNIT = re.compile(r"\S.*\s\(.+\)$", re.DOTALL)


def panels(rows: int = 1, columns: int = 1, *, height: float = 3.2, **options: Any) -> Any:
    """A figure in the book's style and its axes, flattened if there are several.

    ``height`` is that of one row, in inches. Other options go to ``Figure.subplots``.
    """
    matplotlib.style.use(["default", Path(__file__).with_name("book.mplstyle")])
    figure = Figure(figsize=(7.2, height * rows))
    axes = figure.subplots(rows, columns, squeeze=False, **options).ravel()
    if len(axes) == 1:
        return figure, axes[0]
    for letter, ax in zip(ascii_lowercase, axes, strict=False):
        ax.set_title(f"({letter})")
    return figure, axes


def plot_run(ax: Axes, run: Run, *names: str, legend: bool = True) -> None:
    """Draw the named states, or all, against time, with axes labelled from the model."""
    chosen = [state for state in run.model.states if not names or state.name in names]
    units = dict.fromkeys(state.unit for state in chosen)
    for state, dashes in zip(chosen, cycle(_DASHES)):
        unit = f" ({state.unit})" if len(units) > 1 else ""
        label = f"{state.meaning} ${tex(state.symbol)}${unit}"
        ax.plot(run.t, run[state.name], dashes, label=label)
    unit = next(iter(units)) if len(units) == 1 else "units in the legend"
    ax.set(xlabel=f"Time ({run.model.time_unit})", ylabel=f"Population ({unit})")
    if legend:
        ax.legend()


def plot_regions(
    ax: Axes, x: ArrayLike, y: ArrayLike, region: ArrayLike, colours: dict[str, str]
) -> Sequence[Patch]:
    """Colour a grid by region, and return handles for a legend.

    ``region[j, i]``, at ``(x[i], y[j])``, is a position in ``colours``, which maps each region's
    label to its colour.
    """
    palette = ListedColormap(list(colours.values()))
    key = "; ".join(f"{i} = {label}" for i, label in enumerate(colours))
    grid = [np.asarray(values) for values in (x, y, region)]
    ax.pcolormesh(*grid, cmap=palette, vmin=-0.5, vmax=len(colours) - 0.5, gid=key)
    return [Patch(facecolor=colour, label=label) for label, colour in colours.items()]


def png(figure: Figure, dpi: int = 150) -> bytes:
    """The picture, as the site and the regression test see it."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=dpi)
    return buffer.getvalue()


def show(figure: Figure, name: str, *, caption: str, alt: str) -> None:
    """Publish a figure under a permanent name, with everything plotted in it as data.

    Every axis needs a label that ends with its unit in brackets; a shared axis needs it once.
    """
    if not ANCHOR.fullmatch(name):
        raise InputError(f"the figure name {name!r} must be lower-case words joined by hyphens")
    if not caption.strip() or not alt.strip():
        raise InputError(f"{name} needs a caption and alt text")
    for ax in figure.axes:
        if ax.axison:
            _require_units(name, ax)
    picture = base64.b64encode(png(figure)).decode()
    caption, alt = " ".join(caption.split()), " ".join(alt.split())
    record = {"kind": "figure", "name": name, "caption": caption, "alt": alt}
    metadata = {
        "image/png": {"width": round(100 * figure.get_figwidth()), "alt": alt},
        "musselbook": record | {"csv": plotted_csv(figure)},
    }
    display({"image/png": picture, "text/plain": alt}, raw=True, metadata=metadata)
    emit({"text/markdown": anchor(name) + caption}, kind="caption")


def _require_units(name: str, ax: Axes) -> None:
    for letter, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        # An axis of named categories, or without ticks, has no unit.
        if not axis.get_visible() or axis.have_units() or not len(axis.get_ticklocs()):
            continue
        shared = getattr(ax, f"get_shared_{letter}_axes")().get_siblings(ax)
        labels = [getattr(other, f"get_{letter}label")() for other in shared]
        labels.append(getattr(ax.figure, f"get_sup{letter}label")())
        if not any(_UNIT.match(label) for label in labels):
            raise InputError(
                f"{name}: label the {letter} axis as 'Quantity (unit)', not {labels[0]!r}"
            )

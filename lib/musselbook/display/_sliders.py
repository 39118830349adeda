"""Sliders that rerun Python, for readers with a kernel."""

from collections.abc import Callable
from math import log10
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from musselbook._support.errors import InputError, SolverError, require_known
from musselbook.display._figures import png
from musselbook.model import Model


def sliders(
    draw: Callable[[Model], Figure], model: Model, /, **ranges: tuple[float, float]
) -> ipywidgets.VBox:
    """A slider for each named parameter or initial value, above the figure ``draw(model)``.

    A range of more than two decades gets a logarithmic slider. The site has no kernel, so it shows
    a note in place of these.
    """
    quantities = {q.name: q for q in (*model.states, *model.parameters)}
    controls = {}
    for name, (low, high) in ranges.items():
        require_known(f"{model.name} parameter or state", name, quantities)
        q = quantities[name]
        controls[name] = _slider(q.value, min(low, q.value), max(high, q.value))
        controls[name].description = f"{name}: {q.meaning} ({q.unit})"
    picture = ipywidgets.Image(value=png(draw(model), 100), format="png")
    status = ipywidgets.Label()

    def redraw(_: Any) -> None:
        chosen = {name: control.value for name, control in controls.items()}
        start = {name: chosen.pop(name) for name in model.start if name in chosen}
        try:
            picture.value = png(draw(model.with_values(**chosen).with_start(**start)), 100)
            status.value, picture.layout.visibility = "", "visible"
        except (InputError, SolverError) as error:
            status.value, picture.layout.visibility = f"No result: {error}", "hidden"

    for control in controls.values():
        control.observe(redraw, "value")
    picture.layout.max_width = "720px"
    return ipywidgets.VBox([*controls.values(), status, picture])


def _slider(value: float, low: float, high: float) -> Any:
    look = {
        "continuous_update": False,
        "readout_format": ".4g",
        "style": {"description_width": "24em"},
        "layout": {"width": "100%", "max_width": "720px"},
    }
    if 0 < 100 * low < high:
        return ipywidgets.FloatLogSlider(value, min=log10(low), max=log10(high), step=0.01, **look)
    return ipywidgets.FloatSlider(value, min=low, max=high, step=(high - low) / 200, **look)

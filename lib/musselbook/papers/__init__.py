"""The papers' models: equations, parameters and named scenarios, and no algorithms."""

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING

from musselbook._support.errors import require_known

if TYPE_CHECKING:  # the papers' names are wanted where SymPy is not
    from musselbook.model import Model

__all__ = ["all_models", "get_model"]

# In the book's order. Each is a module here, with a CITATION and a tuple of MODELS.
_PAPERS = {
    "lim": "Lim & Mustapha",
    "barbosa": "Barbosa et al.",
    "huang": "Huang et al.",
    "lyu": "Lyu et al.",
}

# A word in a state's meaning, the species as the paper names it, and its NCBI Taxonomy id, if we
# have confirmed one. No paper says which algae. Lyu et al. take their values from the green crab.
_GOLDEN = dict.fromkeys(("larvae", "mussels"), ("Limnoperna fortunei", 356393))
_TAXA: dict[str, Mapping[str, tuple[str, int | None]]] = {
    "lim": _GOLDEN,
    "barbosa": _GOLDEN,
    "huang": {
        "zebra": ("Dreissena polymorpha", 45954),
        "quagga": ("Dreissena rostriformis bugensis", 427924),
    },
    "lyu": {
        "mussels": ("Mytilus edulis", 6550),
        "crabs": ("Carcinus maenas", 6759),
        "epibiont": ("Didemnum vexillum", None),
    },
}


def all_models() -> dict[str, "Model"]:
    """Every model by its name, in the order of the book."""
    modules = (import_module(f"{__name__}.{paper}") for paper in _PAPERS)
    return {model.name: model for module in modules for model in module.MODELS}


def get_model(name: str) -> "Model":
    """The model of that name, with its default values."""
    models = all_models()
    require_known("model", name, models)
    return models[name]

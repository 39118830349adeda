"""The library behind the book. A name is public if, and only if, it is in an ``__all__``."""

from importlib import import_module
from typing import TYPE_CHECKING

from musselbook._support.errors import InputError, SolverError

__all__ = ["InputError", "Model", "Parameter", "Scenario", "SolverError", "State"]

if TYPE_CHECKING:
    from musselbook.model import Model, Parameter, Scenario, State
else:
    # Models need SymPy, which is too slow to load for `musselbook --help`.
    def __getattr__(name: str) -> object:
        if name not in (*__all__, "model"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        model = import_module("musselbook.model")
        return model if name == "model" else getattr(model, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

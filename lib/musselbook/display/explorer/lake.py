"""The lake calculator: `musselbook sites` for one site, in the browser."""

import json

import sympy as sp

from musselbook.display.explorer import Explorer, Map, Readout, Slider
from musselbook.display.explorer._widget import InBrowser
from musselbook.exchange.water._numbers import LIMITS
from musselbook.exchange.water._report import NOTICE, RATES
from musselbook.papers import _huang_lakes, huang

__all__ = ["LakeCalculator"]


class LakeCalculator(InBrowser):
    """A form for a turbidity and one or twelve temperatures. ``name`` is its permanent anchor."""

    def __init__(self, name: str) -> None:
        model, maps, rates = huang.environment, [], []
        for reading, curves in huang.READINGS.items():
            fixed = {vars(model.symbols)[key]: sp.Float(value) for key, value in curves.items()}
            formulas = [model.formula(f).xreplace(fixed) for f in ("R0_z", "R0_q", "r_z", "r_q")]
            rates += [Readout(*pair) for pair in zip(RATES, formulas, strict=True)]
            zebra, quagga = formulas[2:]
            cases = {"neither": (zebra <= 1) & (quagga <= 1), "zebra": zebra >= quagga}
            winner = Readout("Winner", cases | {"quagga": True})
            title = f"The {reading} curves"
            maps.append(Map("T", "tau", winner, colours=["grey", "red", "blue"], title=title))
        parts = Explorer(
            name,
            model,
            question="Which mussel would win in your water?",
            controls=[Slider(key, *ends) for key, ends in _huang_lakes.MAPPED.items()],
            views=maps,
            readouts=rates,
        )
        parts.close()
        lake = {
            "readings": list(huang.READINGS),
            "species": list(_huang_lakes.SPECIES),
            "header": ["reading", "winner", "scope", *RATES],
            "words": _huang_lakes.WORDS,
            "scopes": _huang_lakes.SCOPES,
            "mild": _huang_lakes.MILD,
            "warm": _huang_lakes.WARM_MONTHS,
            "margin": _huang_lakes.MARGIN,
            "mapped": _huang_lakes.MAPPED,
            "suspect": _huang_lakes.SUSPECT,
            "limits": LIMITS,
            "notice": NOTICE,
        }
        # The definition opens with the brace of its description, to which this adds an entry.
        super().__init__(
            name, parts.question, f'{{"lake": {json.dumps(lake)}, {parts._definition[1:]}'
        )

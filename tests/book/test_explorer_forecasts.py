"""A read-out that is a formula must describe the run that its preset plots."""

import numpy as np
import pytest
from support.explorers import PAGES, published

from musselbook.analysis import simulate

GONE = 1e-6
LEVELS = {"Adults": "M_A", "Juveniles": "M_J", "Crabs": "C"}


def alive(late, *stems):
    """Which of some populations last, each named by how its states' names begin."""
    return {stem for stem in stems for x in late if x.startswith(stem) and late[x].max() > GONE}


def swings(late):
    return any(np.ptp(x) > 1e-3 * x.max() > GONE for x in late.values())


# What each word promises of the last tenth of a long run.
WORDS = {
    "succeeds": lambda late: alive(late, "m"),
    "fails": lambda late: not alive(late, "m"),
    "release lost": lambda late: alive(late, "M_s", "M_m") == {"M_s"},
    "eradication": lambda late: not alive(late, "M"),
    "can do without algae": lambda late: alive(late, "M"),
    "zebra": lambda late: alive(late, "Z", "Q") == {"Z"},
    "quagga": lambda late: alive(late, "Z", "Q") == {"Q"},
    "fouled": lambda late: alive(late, "e"),
    "clean": lambda late: not alive(late, "e"),
    "steady state": lambda late: alive(late, "C") and not swings(late),
    "oscillations": swings,
    "crabs die out": lambda late: not alive(late, "C"),
}


def late_in(model):
    # Barbosa's Figure 4(b) is within 0.1% of its threshold, and takes centuries to show it.
    longer = 2000 if "M_m" in model.start else 30
    run = simulate(model, until=longer * model.until, rtol=1e-7)
    return {x: run[x][run.t > 0.9 * run.t[-1]] for x in run.states}


@pytest.mark.parametrize("name", [name for name in PAGES if "/explore." in PAGES[name]])
def test_every_presets_forecast_comes_true(name):
    explorer = published(name)
    for preset, values in explorer.presets.items():
        model = explorer._model_at(values)
        late = late_in(model)
        for label, said in explorer.readings(**values).items():
            where = (preset, label, said)
            if label.endswith("alone"):
                apart = late_in(model.with_values(alpha=0))
                patch = {x: apart[x] for x in apart if x[-1] in label}
                assert WORDS[said](patch), where
            elif label.endswith("at equilibrium"):
                x = late[LEVELS[label.split()[0]]]
                assert 0.999 * x.min() <= said <= 1.001 * x.max(), where
            elif label.startswith("Hurwitz"):
                assert (said < 0) == swings(late), where
            elif label.startswith("Growth of the last algae"):
                assert (said > 0) == bool(alive(late, "A")), where
            elif isinstance(said, str) and said != "not in this run":
                assert WORDS[said](late), where

"""Time courses as SED-ML Level 1 Version 3, the version that most tools read."""

import math
from collections.abc import Mapping

import libsedml
import numpy as np

from musselbook._formulas import system_of
from musselbook.analysis._limits import longest_step, require_until
from musselbook.analysis._rare import Frame
from musselbook.exchange.archives._notes import xhtml
from musselbook.model import Model

TIME = "urn:sedml:symbol:time"
CVODE = "KISAO:0000019"
# Each KiSAO term's name in libroadrunner, and our value. Populations that all but vanish and then
# recover need the tiny absolute tolerance.
SETTINGS = {
    "KISAO:0000209": ("relative_tolerance", 1e-12),
    "KISAO:0000211": ("absolute_tolerance", 1e-20),
    "KISAO:0000415": ("maximum_num_steps", 1_000_000),
    "KISAO:0000467": ("maximum_time_step", math.inf),
}
_INTERVALS = 500
_SPECIES = "/sbml:sbml/sbml:model/sbml:listOfSpecies/sbml:species[@id='{}']"


def sedml(runs: Mapping[str, Model]) -> str:
    """For each run, whose SBML is ``<id>.xml``: a task, a report and a plot of every state."""
    document = libsedml.SedDocument(1, 3)
    document.getNamespaces().add("http://www.sbml.org/sbml/level3/version2/core", "sbml")
    citations = dict.fromkeys(f"Source: {m.citation}" for m in runs.values() if m.citation)
    about = "Written by musselbook. The notes of each SBML file list our corrections to its paper."
    document.setNotes(xhtml([*citations, about]))
    for run, model in runs.items():
        source = _created(document.createModel(), f"model_{run}", model.title)
        source.setLanguage("urn:sedml:language:sbml")
        source.setSource(f"{run}.xml")
        task = _created(document.createTask(), f"task_{run}", model.title)
        task.setModelReference(source.getId())
        task.setSimulationReference(_time_course(document, run, model))
        _outputs(document, run, model)
    return libsedml.writeSedMLToString(document)


def _created(element: libsedml.SedBase, sid: str, name: str = "") -> libsedml.SedBase:
    element.setId(sid)
    if name:
        # Tellurium pastes names between single quotes in the Python that it runs.
        element.setName(" ".join(name.split()).replace("'", "’").replace("\\", "∖"))
    return element


def _time_course(document: libsedml.SedDocument, run: str, model: Model) -> str:
    until = require_until(model, None)
    steps = int(until) if model.kind == "map" else _INTERVALS
    longest = math.inf
    if model.kind == "ode":
        x, p = np.array([[*model.start.values()]]).T, np.array([*model.values.values()])
        with np.errstate(all="ignore"):
            season = Frame.start(system_of(model), x, p, until, 1, 1).season_step(x, np.zeros(1))
        longest = float(np.minimum(longest_step(model, until), season).min())
    course = _created(document.createUniformTimeCourse(), f"course_{run}")
    course.setInitialTime(0)
    course.setOutputStartTime(0)
    course.setOutputEndTime(until)
    course.setNumberOfPoints(steps)  # despite its name, the number of intervals
    algorithm = course.createAlgorithm()
    algorithm.setKisaoID(CVODE)
    for term, (name, usual) in SETTINGS.items():
        if (value := longest if name == "maximum_time_step" else usual) < math.inf:
            setting = algorithm.createAlgorithmParameter()
            setting.setKisaoID(term)
            setting.setValue(str(value))
    return course.getId()


def _outputs(document: libsedml.SedDocument, run: str, model: Model) -> None:
    report = _created(document.createReport(), f"report_{run}", model.title)
    plot = _created(document.createPlot2D(), f"plot_{run}", model.title)
    columns = [("time", f"time ({model.time_unit})")]
    columns += [
        (state.name, f"{state.meaning or state.name} ({state.unit})") for state in model.states
    ]
    for i, (label, name) in enumerate(columns):
        generator = _created(document.createDataGenerator(), f"data{i}_{run}", name)
        variable = _created(generator.createVariable(), f"variable{i}_{run}")
        variable.setTaskReference(f"task_{run}")
        generator.setMath(libsedml.parseL3Formula(variable.getId()))
        column = _created(report.createDataSet(), f"column{i}_{run}")
        column.setLabel(label)
        column.setDataReference(generator.getId())
        if i == 0:
            variable.setSymbol(TIME)
            continue
        variable.setTarget(_SPECIES.format(label))
        curve = _created(plot.createCurve(), f"curve{i}_{run}", name)
        curve.setXDataReference(f"data0_{run}")
        curve.setYDataReference(generator.getId())
        curve.setLogX(False)
        curve.setLogY(False)

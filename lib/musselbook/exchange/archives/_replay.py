"""Run an archive in libroadrunner, knowing nothing but what the archive says."""

import io
import re
import zipfile
from typing import Any
from xml.etree import ElementTree

import libsedml
import numpy as np
from numpy.typing import NDArray

from musselbook._support.errors import InputError, SolverError
from musselbook.exchange.archives._sedml import CVODE, SETTINGS, TIME


def replay(archive: bytes) -> dict[str, dict[str, NDArray[np.float64]]]:
    """Each report of an archive that ``omex`` wrote, by run: ``time``, then the states.

    This is a check on our own archives, not a general SED-ML interpreter. It refuses features that
    they do not use, rather than ignore them.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            manifest = ElementTree.fromstring(files.read("manifest.xml"))
            (master,) = (e.attrib["location"] for e in manifest if e.get("master") == "true")
            document = libsedml.readSedMLFromString(files.read(master).decode())
            sources = {m.getId(): files.read(m.getSource()) for m in document.getListOfModels()}
    except (zipfile.BadZipFile, ElementTree.ParseError, KeyError, ValueError) as error:
        raise InputError(f"not a whole COMBINE archive: {error}") from None
    if document.getNumErrors():
        raise InputError(f"invalid SED-ML: {' '.join(document.getError(0).getMessage().split())}")
    return {
        report.getId().removeprefix("report_"): _report(document, report, sources)
        for report in document.getListOfOutputs()
        if report.getTypeCode() == libsedml.SEDML_OUTPUT_REPORT
    }


def _require(holds: Any, feature: str) -> None:
    if not holds:
        raise InputError(f"replay runs only archives like those of omex(): {feature}")


def _report(document: Any, report: Any, sources: dict[str, bytes]) -> dict[str, NDArray]:
    selections, tasks = {}, set()
    for column in report.getListOfDataSets():
        generator = document.getDataGenerator(column.getDataReference())
        variable = generator and generator.getVariable(generator.getMath().getName() or "")
        _require(variable, "a data generator must be one variable")
        target = re.search(r":species\[@id='(\w+)'\]$", variable.getTarget())
        _require(target or variable.getSymbol() == TIME, "a variable must be a species or time")
        selections[column.getLabel()] = target[1] if target else "time"
        tasks.add(variable.getTaskReference())
    task: Any = document.getTask(tasks.pop()) if len(tasks) == 1 else None
    _require(task and task.getTypeCode() == libsedml.SEDML_TASK, "a report needs one plain task")
    model = document.getModel(task.getModelReference())
    _require(model and not model.getNumChanges(), "a task needs a model with no changes")
    course = document.getSimulation(task.getSimulationReference())
    columns = _run(sources[model.getId()].decode(), course, list(selections.values()))
    return dict(zip(selections, columns, strict=True))


def _run(sbml: str, course: Any, selections: list[str]) -> NDArray:
    try:
        import roadrunner  # it loads a compiler, which writing files does not need
    except ModuleNotFoundError as error:
        error.add_note("replay needs libroadrunner, which has no wheels for some machines")
        raise

    _require(
        course
        and course.getTypeCode() == libsedml.SEDML_SIMULATION_UNIFORMTIMECOURSE
        and course.getInitialTime() == course.getOutputStartTime()
        and course.getAlgorithm().getKisaoID() == CVODE,
        "a simulation must be a CVODE time course, reported from its start",
    )
    try:
        runner = roadrunner.RoadRunner(sbml)
        for setting in course.getAlgorithm().getListOfAlgorithmParameters():
            _require(setting.getKisaoID() in SETTINGS, f"{setting.getKisaoID()} is not known")
            name, ours = SETTINGS[setting.getKisaoID()]
            runner.integrator.setValue(name, type(ours)(setting.getValue()))
        times = course.getInitialTime(), course.getOutputEndTime(), course.getNumberOfPoints() + 1
        return np.array(runner.simulate(*times, selections)).T
    except RuntimeError as error:
        raise SolverError(f"libroadrunner could not run {course.getId()}: {error}") from None

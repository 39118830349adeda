"""A model as SBML Level 3 Version 2."""

import re
from collections.abc import Iterable

import libsbml

from musselbook._formulas import system_of
from musselbook._support.errors import InputError
from musselbook.exchange.archives._credits import CREATOR, DATE, doi_address, is_ours, taxa
from musselbook.exchange.archives._mathml import formula, node, time
from musselbook.exchange.archives._notes import model_notes, xhtml
from musselbook.exchange.archives._units import declare
from musselbook.model import Model, Parameter, State


def identifier(name: str) -> str:
    """A name such as ``barbosa-1`` as an SBML or SED-ML id."""
    return re.sub(r"^(?=\d|$)|\W", "_", name, flags=re.ASCII)


def sbml(model: Model) -> str:
    """The model, at its present values and start, as the text of an SBML file.

    States are species in one compartment of size 1, and terms are assignment rules. Differential
    equations are rate rules; a map is one repeating event. Ids are the model's own names.

    The event fires at t = 0.5, 1.5, ..., so the state at t = n is the n-th iterate. A ``vanishing``
    divisor becomes the sum of its parts' absolute values plus 1e-100, so that 0/0 is 0. Values have
    15 digits. A unit is defined if SBML can express it, with a year of 365 days.
    """
    names = list(system_of(model).names)
    if foreign := [name for name in names if not name.isascii()]:
        raise InputError(f"SBML ids are ASCII, so {foreign[0]!r} needs another name")

    def unused(name: str) -> str:
        while name in names:
            name += "_"
        names.append(name)
        return name

    document = libsbml.SBMLDocument(3, 2)
    target = document.createModel(unused(identifier(model.name)))
    target.setName(model.title or model.name)
    target.setNotes(model_notes(model))
    # Where these are unset, COPASI assumes seconds, moles, litres and metres.
    target.setTimeUnits(declare(target, model.time_unit) or "dimensionless")
    for quantity in ("Substance", "Extent", "Volume", "Area", "Length"):
        getattr(target, f"set{quantity}Units")("dimensionless")
    _credit(target, model)

    habitat = target.createCompartment()
    habitat.setId(unused("habitat"))
    habitat.setSize(1)
    habitat.setUnits("dimensionless")
    habitat.setConstant(True)
    for state in model.states:
        species = _described(target.createSpecies(), state)
        species.setCompartment(habitat.getId())
        species.setInitialAmount(state.value)
        species.setSubstanceUnits(declare(target, state.unit))
        species.setHasOnlySubstanceUnits(True)
        species.setBoundaryCondition(False)
        species.setConstant(False)
        _has_taxa(species, taxa(model, state).values())
    for parameter in model.parameters:
        constant = _described(target.createParameter(), parameter)
        constant.setValue(parameter.value)
        constant.setUnits(declare(target, parameter.unit))
        constant.setConstant(True)
    counter = unused("steps") if model.kind == "map" else ""
    for name, text in model.terms.items():
        _variable(target, name)
        _assign(target.createAssignmentRule(), name, formula(text, model, counter))

    create = target.createRateRule
    if model.kind == "map":
        create = _every_step(target, unused("advance"), counter).createEventAssignment
    for name in model.start:
        _assign(create(), name, formula(model.equations[name], model, counter))
    return libsbml.writeSBMLToString(document)


def _described(element: libsbml.SBase, quantity: State | Parameter) -> libsbml.SBase:
    element.setId(quantity.name)
    element.setName(quantity.meaning or quantity.name)
    source = quantity.source and f"Source of the default value: {quantity.source}."
    element.setNotes(xhtml([f"Unit: {quantity.unit}. {source}"]))
    return element


def _variable(target: libsbml.Model, name: str) -> libsbml.Parameter:
    variable = target.createParameter()
    variable.setId(name)
    variable.setConstant(False)
    return variable


def _assign(rule: libsbml.SBase, name: str, math: libsbml.ASTNode) -> None:
    rule.setVariable(name)
    rule.setMath(math)


def _every_step(target: libsbml.Model, name: str, counter: str) -> libsbml.Event:
    steps = _variable(target, counter)
    steps.setName("steps taken")
    steps.setValue(0)
    steps.setUnits(target.getTimeUnits())
    event = target.createEvent()
    event.setId(name)
    event.setUseValuesFromTriggerTime(True)  # so that all states move at once
    trigger = event.createTrigger()
    trigger.setInitialValue(True)
    trigger.setPersistent(True)
    due = libsbml.parseL3Formula(f"{counter} + 0.5")
    trigger.setMath(node(libsbml.AST_RELATIONAL_GEQ, time(), due))
    _assign(event.createEventAssignment(), counter, libsbml.parseL3Formula(f"{counter} + 1"))
    return event


def _credit(target: libsbml.Model, model: Model) -> None:
    target.setMetaId("model")
    if address := doi_address(model.citation):
        term = libsbml.CVTerm(libsbml.MODEL_QUALIFIER)
        term.setModelQualifierType(libsbml.BQM_IS_DESCRIBED_BY)
        term.addResource(address)
        target.addCVTerm(term)
    _has_taxa(target, taxa(model).values())
    if is_ours(model):
        creator, history = libsbml.ModelCreator(), libsbml.ModelHistory()
        creator.setName(CREATOR)
        history.addCreator(creator)
        date = libsbml.Date(f"{DATE}T00:00:00Z")  # SBML has no date without a time
        history.setCreatedDate(date)
        history.addModifiedDate(date)
        target.setModelHistory(history)


def _has_taxa(element: libsbml.SBase, addresses: Iterable[str | None]) -> None:
    for address in filter(None, addresses):
        element.setMetaId(element.getMetaId() or f"state_{element.getId()}")
        term = libsbml.CVTerm(libsbml.BIOLOGICAL_QUALIFIER)
        term.setBiologicalQualifierType(libsbml.BQB_HAS_TAXON)
        term.addResource(address)
        element.addCVTerm(term)

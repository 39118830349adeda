"""COMBINE archives: a zip of SBML models, the SED-ML that runs them, metadata and a manifest."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from xml.etree import ElementTree

from musselbook._support.errors import InputError, require_known
from musselbook.exchange.archives._metadata import metadata
from musselbook.exchange.archives._sbml import identifier, sbml
from musselbook.exchange.archives._sedml import sedml
from musselbook.model import Model
from musselbook.papers import _PAPERS

FORMATS = "http://identifiers.org/combine.specifications/"


def titled(model: Model, about: str) -> Model:
    """The model, with a title that begins with what this run of it is."""
    return replace(model, title=f"{about} [{model.title or model.name}]")


def own_figures(model: Model) -> dict[str, Model]:
    """The scenarios of one model that are figures of its paper."""
    return {
        identifier(f"{model.name}_{name}"): titled(model.scenario(name), case.about)
        for name, case in model.scenarios.items()
        if name.startswith("fig") or case.about.startswith("Figure")
    }


def figure_runs(paper: str) -> dict[str, Model]:
    """A paper's time-course figures, as models that are ready to run, by their ids in ``omex``."""
    require_known("paper", paper, _PAPERS)
    runs: dict[str, Model] = {}
    seen: set[str] = set()
    for model in import_module(f"musselbook.papers.{paper}").MODELS:
        # A rescaled or amended model may repeat the figures of the one that the paper ran.
        if cases := {case.about for case in model.scenarios.values()} - seen:
            runs |= own_figures(model)
            seen |= cases
    return runs


def omex(runs: Mapping[str, Model], *, described: bool = False) -> bytes:
    """An archive that runs each model from its own start to its ``until``.

    Each run has its own SBML file, so that a tool with no SED-ML can open it too. COPASI reads
    only the first, so give it an archive of one run. The same runs always give the same bytes.

    ``described`` adds ``metadata.rdf``, which model repositories require. It is not the default,
    because saved notebooks take every file but the manifest for SBML or SED-ML.
    """
    named = {identifier(run): model for run, model in runs.items()}
    if not runs or len({"manifest", *map(str.lower, named)}) <= len(runs):
        raise InputError("an archive needs runs with distinct ids, none of them 'manifest'")
    files = {f"{run}.xml": ("sbml", sbml(model)) for run, model in named.items()}
    files["simulation.sedml"] = ("sed-ml", sedml(named))
    if described:
        files["metadata.rdf"] = ("omex-metadata", _text(metadata(named)))

    manifest = ElementTree.Element("omexManifest", xmlns=f"{FORMATS}omex-manifest")
    ElementTree.SubElement(manifest, "content", location=".", format=f"{FORMATS}omex")
    for name, (kind, _) in files.items():
        entry = {
            "location": name,
            "format": FORMATS + kind,
            "master": str(kind == "sed-ml").lower(),
        }
        ElementTree.SubElement(manifest, "content", entry)
    files["manifest.xml"] = ("", _text(manifest))

    buffer = io.BytesIO()
    # No clock, no platform and no compression, whose output differs between versions of zlib.
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, (_, text) in files.items():
            member = zipfile.ZipInfo(name)
            member.create_system, member.external_attr = 3, 0o100644 << 16
            archive.writestr(member, text)
    return buffer.getvalue()


def _text(root: ElementTree.Element) -> str:
    ElementTree.indent(root)
    return ElementTree.tostring(root, "UTF-8", xml_declaration=True).decode()

"""The exported files are valid, say what they should, and run elsewhere to our numbers."""

import ast
import io
import math
import re
import runpy
import sys
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import libsbml
import libsedml
import numpy as np
import pytest
import yaml

from musselbook import InputError, Model, Parameter, State
from musselbook._ledger import read_claims
from musselbook._support.sources import ROOT
from musselbook.analysis import simulate
from musselbook.exchange.archives import figure_runs, omex, replay, sbml
from musselbook.papers import _PAPERS, all_models, get_model

MODELS = all_models()
RDF, DC = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}", "{http://purl.org/dc/elements/1.1/}"
TAXON = "{http://biomodels.net/biology-qualifiers/}hasTaxon"
REFERENCE = "{http://biomodels.net/model-qualifiers/}isDescribedBy"
NCBI = "http://identifiers.org/taxonomy/"


def second_simulator():
    return pytest.importorskip("roadrunner", reason="libroadrunner is not installed")


def toy(equations, start, **options):
    return Model(
        name="toy",
        states=[State(name, value) for name, value in start.items()],
        parameters=[Parameter(name, value) for name, value in options.pop("values", {}).items()],
        equations=equations,
        **options,
    )


def elsewhere(model):
    second_simulator()
    return replay(omex({"run": model}))["run"]


def assert_agrees(report, model):
    ours = simulate(model)
    assert list(report) == ["time", *model.start]
    np.testing.assert_allclose(list(report.values()), [ours.t, *ours.x], rtol=0, atol=1e-6)


def errors(model):
    document = libsbml.readSBMLFromString(sbml(model))
    document.checkConsistency()
    found = map(document.getError, range(document.getNumErrors()))
    return [e.getMessage() for e in found if e.getSeverity() >= libsbml.LIBSBML_SEV_ERROR]


def members(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        return {name: files.read(name).decode() for name in files.namelist()}


def assert_tellurium_can_quote(files):
    """It pastes each name into a Python literal, and makes each id a variable."""
    for element in ElementTree.fromstring(files["simulation.sedml"]).iter():
        name = element.get("name", "")
        assert ast.literal_eval(f"'{name}'") == name
        assert element.get("id", "x").isidentifier()


def catalogue(archive):
    """The metadata as BioSimulations reads them: each relation's texts, or (label, address)."""
    files = members(archive)
    formats = {
        e.get("format"): e.get("location") for e in ElementTree.fromstring(files["manifest.xml"])
    }
    location = formats["http://identifiers.org/combine.specifications/omex-metadata"]
    (about,) = ElementTree.fromstring(files[location])
    assert re.fullmatch(r"http://omex-library\.org/\w+\.omex", about.get(f"{RDF}about"))
    found = {}
    for relation in about:
        label = relation.findtext("*/{http://www.w3.org/2000/01/rdf-schema#}label")
        address = relation.find(f"*/{DC}identifier")
        address = None if address is None else address.get(f"{RDF}resource")
        found.setdefault(relation.tag, []).append((label, address) if label else relation.text)
    return found


def annotations(element):
    terms = element.getCVTerms() or []
    return {term.getResourceURI(i) for term in terms for i in range(term.getNumResources())}


def edited(archive, old, new):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as files:
        for name, text in members(archive).items():
            files.writestr(name, text.replace(old, new))
    return buffer.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_model_is_valid_and_runs_elsewhere_at_other_values(model):
    assert errors(model) == []
    rng = np.random.default_rng(0)
    changed = {p.name: max(p.low, p.value * rng.uniform(0.98, 1)) for p in model.parameters}
    model = model.with_values(**changed)
    document = libsbml.readSBMLFromString(sbml(model))
    constants = [p for p in document.getModel().getListOfParameters() if p.getConstant()]
    assert {p.getId(): p.getValue() for p in constants} == pytest.approx(changed, rel=1e-14)
    assert_agrees(elsewhere(model), model)


@pytest.mark.slow
@pytest.mark.parametrize("paper", _PAPERS)
def test_a_papers_archive_runs_to_our_numbers(paper):
    runs = figure_runs(paper)
    second_simulator()
    reports = replay(omex(runs, described=True))
    assert runs and list(reports) == list(runs)
    for run, model in runs.items():
        assert_agrees(reports[run], model)


@pytest.mark.parametrize("paper", _PAPERS)
def test_a_papers_archive_is_whole(paper):
    files = members(omex(figure_runs(paper), described=True))
    listed = {e.get("location") for e in ElementTree.fromstring(files["manifest.xml"])}
    assert listed == {".", *files} - {"manifest.xml"}
    document = libsedml.readSedMLFromString(files["simulation.sedml"])
    assert document.getNumErrors() == 0
    tree = ElementTree.fromstring(files["simulation.sedml"])
    ids = [e.get("id") for e in tree.iter() if e.get("id")]
    references = {v for e in tree.iter() for k, v in e.items() if k.endswith("Reference")}
    assert len(ids) == len(set(ids)) and references <= set(ids)
    assert_tellurium_can_quote(files)


def test_the_figures_are_the_papers_and_not_our_additions():
    assert list(figure_runs("lim")) == [
        f"lim_fig{n}" for n in ("1", "2", "3a", "3b", "3c", "4a", "4b")
    ]
    assert {m.name for m in figure_runs("huang").values()} == {"huang", "huang-two-patch"}
    assert "barbosa-own-maturation" not in {m.name for m in figure_runs("barbosa").values()}


def test_targets_resolve_as_xpath():
    files = members(omex({"run": get_model("lyu")}))
    space = {"sbml": "http://www.sbml.org/sbml/level3/version2/core"}
    assert f'xmlns:sbml="{space["sbml"]}"' in files["simulation.sedml"]
    tree, model = (ElementTree.fromstring(files[f]) for f in ("simulation.sedml", "run.xml"))
    paths = [e.get("target").replace("/sbml:sbml", ".") for e in tree.iter() if e.get("target")]
    assert [model.find(path, space).get("id") for path in paths] == ["C", "M_A", "M_J", "e"]


def test_a_map_moves_all_states_at_once_and_once_a_step():
    report = elsewhere(toy({"x": "y", "y": "x + y"}, {"x": 0, "y": 1}, kind="map", until=10))
    assert report["x"].tolist() == [0, 1, 1, 2, 3, 5, 8, 13, 21, 34, 55]


def test_a_map_needs_no_particular_output_times_or_settings():
    runner = second_simulator().RoadRunner(sbml(toy({"x": "x + 1"}, {"x": 0}, kind="map")))
    assert runner.simulate(0, 1000, 3, ["x"])[:, 0].tolist() == [0, 500, 1000]


@pytest.mark.parametrize("larvae", [0, 1])
def test_shares_of_no_mussels_are_zero(larvae):
    model = get_model("barbosa-competition").with_start(L_s=larvae, L_m=0, M_s=0, M_m=0)
    assert_agrees(elsewhere(model), model)


@pytest.mark.parametrize("share", ["x / (y + x)", "x / (2 * P)", "x * P**-1", "x / sqrt(P)"])
def test_every_way_to_write_a_share_is_guarded(share):
    options = {"terms": {"P": "x + y"}, "vanishing": ["P"], "kind": "map", "until": 1}
    assert elsewhere(toy({"x": share, "y": "y"}, {"x": 0, "y": 0}, **options))["x"][1] == 0


def test_formulas_and_names_keep_their_meaning():
    values = {"pi": 3, "steps": 2, "habitat": 5, "toy": 7}
    formula = "-steps**2 + 2^3^2 + log(pi) + 1/2 + sqrt(habitat) * sin(toy) - cos(x) / exp(+x)"
    model = toy({"x": formula}, {"x": 1}, values=values, kind="map", until=1)
    expected = 508.5 + math.log(3) + 5**0.5 * math.sin(7) - math.cos(1) / math.e
    assert errors(model) == []
    assert elsewhere(model)["x"][1] == pytest.approx(expected, rel=1e-14)


def test_units():
    document = libsbml.readSBMLFromString(sbml(get_model("barbosa-2")))
    model = document.getModel()

    def size(unit):
        parts = model.getUnitDefinition(unit).getListOfUnits()
        return {
            libsbml.UnitKind_toString(u.getKind()): (
                u.getMultiplier() * 10.0 ** u.getScale(),
                u.getExponent(),
            )
            for u in parts
        }

    assert size(model.getTimeUnits()) == {"second": (86400, 1)}
    assert size(model.getParameter("r1").getUnits()) == {"second": (86400, -1)}
    assert size(model.getSpecies("M").getSubstanceUnits()) == {"gram": (1000, 1), "metre": (1, -2)}
    assert size(model.getSpecies("A").getSubstanceUnits()) == {"gram": (1e-3, 1), "litre": (1, -1)}

    document = libsbml.readSBMLFromString(sbml(toy({"x": "-x"}, {"x": 1}, time_unit="weeks")))
    model = document.getModel()
    assert size(model.getTimeUnits()) == {"second": (604800, 1)}


@pytest.mark.parametrize("name", ["lim", "barbosa-2", "huang-dimensional", "lyu"])
def test_no_unit_is_left_for_copasi_to_take_as_moles_litres_or_seconds(name):
    model = ElementTree.fromstring(text := sbml(MODELS[name]))[0]
    kinds = ("substance", "extent", "volume", "area", "length")
    assert {model.get(f"{kind}Units") for kind in kinds} == {"dimensionless"}
    assert model.get("timeUnits") in ("day", "year", "dimensionless")
    assert '"mole"' not in text


@pytest.mark.parametrize(
    ("name", "doi", "species"),
    [
        ("lim", None, {"Limnoperna fortunei": 356393}),
        (
            "barbosa-competition",
            "10.35819/remat2024v10iespecialid7077",
            {"Limnoperna fortunei": 356393},
        ),
        ("huang", None, {"Dreissena polymorpha": 45954, "Dreissena rostriformis bugensis": 427924}),
        (
            "lyu-clean",
            "10.1142/S0218339020500060",
            {"Mytilus edulis": 6550, "Carcinus maenas": 6759},
        ),
        (
            "lyu",
            "10.1142/S0218339020500060",
            {"Mytilus edulis": 6550, "Carcinus maenas": 6759, "Didemnum vexillum": None},
        ),
    ],
)
def test_the_reference_and_taxa_are_machine_readable(name, doi, species):
    archive, address = omex({"run": MODELS[name]}, described=True), doi and f"https://doi.org/{doi}"
    species = {latin: number and f"{NCBI}{number}" for latin, number in species.items()}
    assert catalogue(archive)[REFERENCE] == [(MODELS[name].citation, address)]
    assert catalogue(archive)[TAXON] == list(species.items())
    document = libsbml.readSBMLFromString(members(archive)["run.xml"])
    assert annotations(document.getModel()) == {address, *species.values()} - {None}


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_animal_has_one_taxon_and_the_algae_none(model):
    document = libsbml.readSBMLFromString(sbml(model))
    for species in document.getModel().getListOfSpecies():
        assert len(annotations(species)) == (species.getName() not in ("algae", "epibiont"))
        assert (f"{NCBI}45954" in annotations(species)) == species.getId().startswith("Z")


def test_creator_licence_and_date_are_those_of_the_citation_file():
    cff = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    creator, date = cff["authors"][0]["name"], str(cff["date-released"])
    archive = omex({"run": get_model("lim").scenario("fig1").with_values(beta2=4)}, described=True)
    found = catalogue(archive)
    assert found[f"{DC}title"][0].startswith("Lim & Mustapha: Larvae")
    assert found[f"{DC}creator"] == [(creator, None)]
    assert found[f"{DC}license"] == [
        (cff["license"], f"http://identifiers.org/spdx:{cff['license']}")
    ]
    assert found[f"{DC}created"] == [date], "set DATE in archives/_credits.py to the release's"
    document = libsbml.readSBMLFromString(members(archive)["run.xml"])
    history = document.getModel().getModelHistory()
    assert history.getCreator(0).getName() == creator
    assert history.getCreatedDate().getDateAsString().startswith(date)
    assert f"Licence: {cff['license']}." in document.getModel().getNotesString()


def test_we_neither_sign_nor_license_a_model_that_is_not_ours():
    lim = get_model("lim")
    for model in (toy({"x": "-x"}, {"x": 1}), replace(lim, equations={**lim.equations, "a": "0"})):
        for runs in ({"run": model}, {"lim": lim, "run": model}):
            found = catalogue(omex(runs, described=True))
            assert found[f"{DC}title"][0]  # the one thing that BioSimulations requires
            assert not {f"{DC}creator", f"{DC}license", f"{DC}created"} & set(found)
        assert not re.search("developers|Licence|created", sbml(model))


@pytest.mark.parametrize("paper", _PAPERS)
def test_notes_have_the_citation_and_exactly_the_corrected_claims(paper):
    model = next(iter(figure_runs(paper).values()))
    text = " ".join(ElementTree.fromstring(sbml(model)).itertext())
    claims = read_claims(ROOT / "notebooks" / paper)[1].values()
    corrected = [claim for claim in claims if claim.verdict == "corrected"]
    assert model.citation in text
    assert corrected or paper != "lim"  # a paper may need no correction, but this one does
    assert [claim for claim in claims if f"({claim.id})" in text] == corrected
    assert all(" ".join(claim.correction.split()) in text for claim in corrected)


def test_markup_in_a_title_stays_text():
    model = toy({"x": "-x"}, {"x": 1}, title="<b>R & D</b>", citation='"A" <doi:10.1/x&y>')
    assert errors(model) == []
    assert model.title in ElementTree.fromstring(sbml(model)).itertext()
    found = catalogue(omex({"run": model}, described=True))
    assert found[f"{DC}title"] == [model.title]
    assert found[REFERENCE] == [(model.citation, "https://doi.org/10.1/x%26y")]
    assert elsewhere(replace(model, until=1))["x"][-1] == pytest.approx(1 / math.e)


def test_any_name_survives_tellurium():
    rng = np.random.default_rng(0)
    for _ in range(5):
        words = "".join(rng.choice([*"'\"\\\n\r\t Nx{%"], 40))
        model = toy({"x": "-x"}, {"x": 1}, title=words, time_unit=words)
        model = replace(model, states=[State("x", 1, meaning=words, unit=words)])
        assert_tellurium_can_quote(members(omex({"1 'run'": model}, described=True)))


def test_without_the_second_simulator_only_replay_fails(monkeypatch):
    monkeypatch.setitem(sys.modules, "roadrunner", None)
    archive = omex({"run": get_model("lim")})
    with pytest.raises(ModuleNotFoundError, match="needs libroadrunner"):
        replay(archive)


@pytest.mark.slow
def test_without_the_second_simulator_the_page_says_so_and_offers_every_file(monkeypatch):
    shown = []
    monkeypatch.setitem(sys.modules, "roadrunner", None)
    monkeypatch.setattr("musselbook.display.say", shown.append)
    monkeypatch.setattr("musselbook.display.check", lambda _, text: shown.append(f"✓ {text}"))
    monkeypatch.setattr("musselbook.display.show", lambda *_, caption, alt: shown.append(caption))
    files = {}
    monkeypatch.setattr(
        "musselbook.display.download", lambda name, data, _: files.update({name: data})
    )
    runpy.run_path(str(ROOT / "notebooks/reuse/archives.py"))

    assert "The second simulator was not run" in shown[0]
    assert not [text for text in shown if re.search("^✓.*agree|one answer", text)]
    runs = [run for paper in _PAPERS for run in figure_runs(paper)]
    assert set(files) == {*(f"{m}.xml" for m in MODELS), *(f"{a}.omex" for a in (*_PAPERS, *runs))}
    for run in runs:  # COPASI reads one model, and draws it in every plot
        inside = members(files[f"{run}.omex"])
        plan = ElementTree.fromstring(inside["simulation.sedml"])
        assert [m.get("source") for m in plan.findall(".//{*}model")] == [f"{run}.xml"]
        assert len(plan.findall(".//{*}plot2D")) == 1


def test_replay_obeys_the_archive():
    second_simulator()
    archive = omex({"run": toy({"x": "-k * x"}, {"x": 1}, values={"k": 0.25}, until=4)})
    for old, new, end in (('value="0.25"', 'value="0.5"', -2), ('EndTime="4"', 'EndTime="12"', -3)):
        assert replay(edited(archive, old, new))["run"]["x"][-1] == pytest.approx(math.exp(end))
    for old, new in {
        "KISAO:0000019": "KISAO:0000029",
        "KISAO:0000209": "KISAO:0000488",
        'source="run.xml"': 'source="other.xml"',
        "<ci> variable1_run </ci>": "<cn> 2 </cn>",
        "<listOfTasks>": "<listOfTasks><unknown/>",
    }.items():
        with pytest.raises(InputError):
            replay(edited(archive, old, new))


def test_what_cannot_be_written_is_refused():
    lim = get_model("lim")
    for runs in ({}, {"a-b": lim, "a_b": lim}, {"manifest": lim}):
        with pytest.raises(InputError, match="distinct ids"):
            omex(runs)
    with pytest.raises(InputError, match="ASCII"):
        sbml(toy({"x": "-x"}, {"x": 1}, values={"β": 1}))
    with pytest.raises(InputError, match="cannot be written"):
        sbml(toy({"x": "x % 2"}, {"x": 1}))
    with pytest.raises(InputError, match="did you mean 'lyu'"):
        figure_runs("liu")


def test_a_plain_archive_has_only_the_files_that_saved_notebooks_expect():
    archive = omex({"run": get_model("lim")})
    assert set(members(archive)) == {"run.xml", "simulation.sedml", "manifest.xml"}

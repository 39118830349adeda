"""The built site keeps each release's addresses, file layouts and explorer links."""

import json

import pytest
from compatibility import formats
from compatibility.formats import HERE, RELEASES, recorded
from support.explorers import PAGES, published, tab
from support.reading import exists, read

from musselbook.display.explorer._controls import numbers

every_release = pytest.mark.parametrize("release", RELEASES)


@pytest.mark.xdist_group("tests/book/test_site.py")  # which has parsed the pages already
def test_every_published_address_still_exists_and_each_new_one_is_listed(site):
    """People cite these, so a release's lines are never removed."""
    promised = (HERE / "new-addresses.txt").read_text(encoding="utf-8").split()
    promised += [link for release in RELEASES for link in recorded(release, "addresses.txt")]
    assert [link for link in promised if not exists(site / "index.html", link)] == []
    new = sorted(formats.addresses(site, read) - set(promised))
    assert not new, "add these to tests/compatibility/new-addresses.txt:\n" + "\n".join(new)


@every_release
def test_the_ledger_keeps_its_keys_and_its_claims(site, release):
    text = (site / "claims.json").read_text(encoding="utf-8")
    assert (
        formats.lost(recorded(release, "layouts.json")["claims.json"], formats.of_json(text)) == []
    )
    ledger, released = json.loads(text), recorded(release, "verdicts.txt")
    assert ledger["format"] == 1
    claims = {claim["id"]: claim for claim in ledger["claims"]}
    for id, verdict, _ in map(str.split, released):
        assert claims[id]["verdict"] == verdict or claims[id]["revised"], id


@every_release
def test_the_figures_keep_their_columns(site, release):
    old, paths = recorded(release, "layouts.json")["figures"], list(site.glob("figures/*.csv"))
    assert paths
    for path in paths:
        assert formats.lost(old, formats.of_csv(path.read_text(encoding="utf-8"))) == [], path.name


@pytest.mark.xdist_group("tests/book/test_explorer")  # which has made the explorers already
@every_release
def test_every_explorer_link_still_means_the_same(browser, site_url, release):
    """Each line is an explorer, a link's query, and the numbers of its run and then of each pin."""
    runs = "({ explorer: { state } }) => [state, ...state.pins].map((run) => run.values)"
    with tab(browser) as page:
        for name, query, *wanted in map(json.loads, recorded(release, "links.jsonl")):
            page.goto(f"{site_url}/{PAGES[name]}?explorer={name}&{query}#{name}")
            root = page.locator(f"#{name}")
            assert root.locator(".explorer-status").inner_text() == "", name
            found = [numbers(published(name)._model_at(values)) for values in root.evaluate(runs)]
            assert found == list(map(pytest.approx, wanted)), name

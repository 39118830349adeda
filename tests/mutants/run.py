"""Find, for each claim, a change to its paper's models that changes its verdict.

tests/mutants/PAPER*.toml remembers the answers. A remembered mutant is tried first. A claim that
none can move has `{ unmoved = "why" }` there, unless its evidence is "transcription".
"""

import argparse
import json
import os
import sys
import tomllib
from concurrent.futures import ProcessPoolExecutor
from itertools import chain, zip_longest
from pathlib import Path

from musselbook._support.processes import ENVIRONMENT

if __name__ == "__main__":  # before NumPy and matplotlib are loaded
    os.environ.update(ENVIRONMENT, MPLBACKEND="agg")
    sys.path.insert(0, str(Path(__file__).parents[1]))

# Loaded before any trial is forked, so that none has to.
from mutants import alter
from mutants.trial import trial

import musselbook.analysis.continuation
import musselbook.analysis.control
import musselbook.analysis.sweep  # noqa: F401
from musselbook._ledger import read_claims
from musselbook._support.sources import ROOT
from musselbook.papers import _PAPERS, get_model

HERE = Path(__file__).parent


def remembered():
    """Each claim's mutant, or the reason that it has none."""
    tables = (tomllib.loads(path.read_text(encoding="utf-8")) for path in HERE.glob("*.toml"))
    return {name: entry for table in tables for name, entry in table.items()}


def search(source, verdicts, known, tries):
    """The mutant that moves each of a notebook's claims, with the new verdict."""
    clean, found = trial(source, verdicts), {}
    if wrong := [name for name in verdicts if clean.get(name, [None])[0] != verdicts[name]]:
        raise SystemExit(f"{source.name} does not reach its verdict on {', '.join(wrong)}")

    def attempt(mutant, claims):
        if claims := [name for name in claims if name not in found]:
            limit = 5 + 3 * max(clean[name][2] for name in claims)
            for name, (verdict, *_) in trial(source, claims, mutant, limit).items():
                if verdict != verdicts[name]:
                    found[name] = mutant, verdict

    for mutant in dict.fromkeys(known[name] for name in verdicts if name in known):
        attempt(mutant, [name for name in verdicts if known.get(name) == mutant])
    models = dict.fromkeys(chain(*(result[1] for result in clean.values())))
    mutants = zip_longest(*(alter.of(get_model(model)) for model in models))
    for mutant in list(filter(None, chain(*mutants)))[:tries]:
        attempt(mutant, [name for name in verdicts if mutant.split(":")[0] in clean[name][1]])
    return found


def notebook_of(claim):
    """The notebook that judges a claim: the one that spells the most of its id."""
    texts = {p: p.read_text("utf-8") for p in (ROOT / "notebooks" / claim.paper).glob("*.py")}
    stems = (f'"{claim.id[:n]}{{' for n in range(len(claim.id), len(claim.paper), -1))
    marks = chain(
        (f'{call}("{claim.id}"' for call in ("statement", "number", "formula")),
        [f'"{claim.id}"'],
        stems,
    )
    squeezed = {path: "".join(text.split()) for path, text in texts.items() if "Ledger(" in text}
    return next(path for mark in marks for path, text in squeezed.items() if mark in text)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="starts of claim ids or notebooks: lim-r0, lyu/1")
    parser.add_argument("--tries", type=int, default=60, help="new mutants for each notebook")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    known, work, rows = remembered(), {}, {}
    for claim in (c for p in _PAPERS for c in read_claims(ROOT / "notebooks" / p)[1].values()):
        if args.only and not any(start.startswith(claim.paper) for start in args.only):
            continue
        source = notebook_of(claim)
        names = claim.id, f"{claim.paper}/{source.name}"
        if args.only and not any(name.startswith(tuple(args.only)) for name in names):
            continue
        if isinstance(known.get(claim.id), dict):
            rows[claim.id] = f"# {claim.id}: unmoved. {known.pop(claim.id)['unmoved']}"
        elif claim.evidence == "transcription" and claim.id not in known:
            rows[claim.id] = f"# {claim.id}: a transcription"
        else:
            work.setdefault(source, {})[claim.id] = claim.verdict
    for row in rows.values():
        print(row)
    survivors = []
    with ProcessPoolExecutor(args.jobs) as pool:
        jobs = [
            (v, pool.submit(search, source, v, known, args.tries)) for source, v in work.items()
        ]
        for verdicts, job in jobs:
            found = job.result()
            survivors += [name for name in verdicts if name not in found]
            for name, (mutant, verdict) in found.items():
                new = "" if known.get(name) == mutant else ", new"
                print(
                    f"{name} = {json.dumps(mutant)}  # {verdicts[name]} -> {verdict}{new}",
                    flush=True,
                )
    moved = sum(map(len, work.values())) - len(survivors)
    print(f"# {moved} moved, {len(rows)} exempt, {len(survivors)} not moved: {' '.join(survivors)}")
    return bool(survivors)


if __name__ == "__main__":
    sys.exit(main())

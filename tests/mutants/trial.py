"""Run only the statements of a notebook that some claims need, with a mutant in place.

Each trial is a forked process. A failed check, a changed verdict or an error does not stop it, so
that later claims are reached. Only a claim that is judged, and judged differently, counts as moved.
"""

import contextlib
import multiprocessing
import os
import signal
import time
import warnings

from mutants import alter
from support.slices import needed

from musselbook import display
from musselbook._formulas import _system
from musselbook.papers import all_models


def _run(pipe, source, claims, mutant, seconds):
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    warnings.simplefilter("ignore")
    signal.setitimer(signal.ITIMER_PROF, seconds)  # processor time, so that load changes nothing
    if mutant:
        alter.install(source.parent.name, mutant)
    used, read = set(), _system._read

    def noting(x, p, terms, equations, vanishing):
        used.add(equations)
        return read(x, p, terms, equations, vanishing)

    def judged(_, record, current):
        models = [
            n for n, m in all_models().items() if tuple(map(m.equations.get, m.start)) in used
        ]
        pipe.send((record["id"], record["verdict"], models, time.process_time()))

    def judge(self, *arguments, original=display.Ledger._judge):
        with contextlib.suppress(AssertionError):
            original(self, *arguments)

    _system._read, display.Ledger._judged, display.Ledger._judge = noting, judged, judge
    display.check = display.show = display.say = lambda *_, **__: None
    scope = {"__name__": "__main__"}
    for code in needed(source, claims):
        with contextlib.suppress(Exception) if mutant else contextlib.nullcontext():
            exec(code, scope)


def trial(source, claims, mutant="", seconds=900):
    """For each claim that was reached: its verdict, the models read so far, and the time taken."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_run, args=(theirs, source, set(claims), mutant, seconds))
    process.start()
    theirs.close()
    results = {}
    with contextlib.suppress(EOFError):
        while not results.keys() >= set(claims):
            name, *result = ours.recv()
            results[name] = result
    process.kill()
    process.join()
    return {name: results[name] for name in claims if name in results}

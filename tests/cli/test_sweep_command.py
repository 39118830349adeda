import io
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import pandas as pd
import psutil
import pytest

from musselbook.analysis import simulate
from musselbook.analysis.sweep import _chunk
from musselbook.cli import main
from musselbook.papers import get_model


def run(capsys, words, status=0):
    assert main(["sweep", *words.split()]) == status
    out, err = capsys.readouterr()
    return pd.read_csv(io.StringIO(out)), err


def test_rows_hold_the_grid_values_and_then_the_final_states(capsys):
    words = "lim --scenario fig1 --grid beta2=1:2:2 --grid m=0.1:0.3:3 --set alpha1=3 --start a=1"
    table, _ = run(capsys, f"{words} --until 2")
    assert list(table) == ["beta2", "m_start", "l", "m", "a"]
    assert table.beta2.tolist() == [1, 1, 1, 2, 2, 2]
    assert table.m_start.tolist() == [0.1, 0.2, 0.3] * 2
    for beta2, m, *final in table.to_numpy():
        case = get_model("lim").scenario("fig1").with_values(beta2=beta2, alpha1=3)
        alone = simulate(case, start={"m": m, "a": 1}, until=2)
        np.testing.assert_allclose(final, alone.x[:, -1], rtol=1e-6)


def test_a_sample_fills_each_stratum_and_follows_its_seed(capsys):
    words = "huang --sample b_z=1:3 --sample s_za=0:1 --members 20 --until 5"
    table, _ = run(capsys, words)
    assert sorted(((table.b_z - 1) * 10).astype(int)) == list(range(20))
    assert table.equals(run(capsys, f"{words} --jobs 2")[0])
    assert not table.equals(run(capsys, f"{words} --seed 1")[0])


@pytest.mark.slow
def test_a_failed_member_keeps_its_row_and_is_reported(capsys, monkeypatch):
    monkeypatch.setattr(_chunk, "MAX_STEPS", 1000)
    table, err = run(capsys, "lyu-substrate --grid d1=0.4:0.6:2 --until 1000")
    assert table.d1.tolist() == [0.4, 0.6]
    assert table.iloc[0, 1:].isna().all() and table.M_A[1] == pytest.approx(10)
    assert "1 of 2 members are nan" in err and "steps; the first is d1=0.4" in err
    _, err = run(capsys, "lyu-substrate --grid d1=0.4:0.4:1 --until 1000", status=1)
    assert "every member failed" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "--grid"),
        ("--grid beta2", "NAME=LO:HI:N"),
        ("--grid beta2=0:1", "NAME=LO:HI:N"),
        ("--grid beta2=0:x:3", "'x'"),
        ("--grid beta2=0:inf:3", "finite"),
        ("--grid beta2=0:1:0", "at least 1"),
        ("--grid beta2=0:1:2.5", "whole"),
        ("--grid beta2=2:1:3", "upwards"),
        ("--grid beta2=-1:1:3", "negative"),
        ("--grid bta2=0:1:3", "did you mean 'beta2'"),
        ("--grid beta2=0:1:3 --grid beta2=0:1:2", "twice"),
        ("--grid beta2=0:1:3 --set beta2=1", "--set"),
        ("--grid m=0:1:3 --start m=1", "--start"),
        ("--grid beta2=0:1:3 --seed 1", "--sample"),
        ("--grid beta2=0:1:3 --jobs 0", "--jobs"),
        ("--grid beta2=0:1:3 --until -1", "until"),
        ("--grid beta2=0:1:1e6 --grid beta1=0:1:1e6", "4,000,000"),
        ("--sample beta2=0:1 --members 1e12", "4,000,000"),
        ("--sample beta2=-0.001:1 --members 2", "negative"),
    ],
)
def test_bad_input_gets_one_line(capsys, words, message):
    assert main(["sweep", "lim", *words.split()]) == 2
    out, err = capsys.readouterr()
    assert out == "" and err.count("\n") == 1 and message in err


@pytest.mark.slow
@pytest.mark.parametrize("stop", ["Ctrl-C", "SIGTERM"])
def test_the_workers_end_with_the_command(stop):
    # Hours of work, so only a prompt end can meet the generous limit below.
    words = "sweep lyu-substrate --grid d1=0.39:0.41:400000 --until 20000 --jobs 2"
    with psutil.Popen(
        [sys.executable, "-m", "musselbook", *words.split()],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as command:
        try:
            while sum(c.cpu_times().user > 0.5 for c in command.children(recursive=True)) < 2:
                assert command.poll() is None
                time.sleep(0.1)
            if stop == "Ctrl-C":
                os.killpg(command.pid, signal.SIGINT)
            else:
                command.terminate()
            # Each worker holds the pipe open for as long as it lives.
            errors = command.communicate(timeout=10)[1].decode()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(command.pid, signal.SIGKILL)
    assert "Traceback" not in errors
    assert command.returncode == (130 if stop == "Ctrl-C" else -signal.SIGTERM)

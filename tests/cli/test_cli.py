import csv
import json
import subprocess
import sys

import pytest

from musselbook.cli import main
from musselbook.papers import all_models


@pytest.fixture
def run(capsys):
    def run(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return run


def test_simulate_applies_set_and_start_after_the_scenario(run):
    status, out, err = run(
        "simulate lim --set beta2=0.1 --scenario fig1 --start m=0.2 --until 60 --points 3"
    )
    header, first, _, last = csv.reader(out.splitlines())
    assert (status, err, header) == (0, "", ["t", "l", "m", "a"])
    assert list(map(float, first)) == [0, 0.6, 0.2, 0.1]
    assert list(map(float, last)) == pytest.approx([60, 0.5583431, 0.8349607, 0.0625773], abs=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("name", all_models())
def test_every_model_works_from_the_command_line(run, name):
    assert name in run("models")[1]
    assert len(run(f"simulate {name} --until 10 --points 11")[1].splitlines()) == 12
    records = json.loads(run(f"equilibria {name} --json")[1])
    for record in records:
        assert list(record["state"]) == list(all_models()[name].start)
        assert min(record["state"].values()) >= 0
        assert len(record["eigenvalues"]) == len(record["state"])
    assert records


def test_equilibria_as_a_table(run):
    lines = run("equilibria lim")[1].splitlines()
    assert lines[0].split()[:4] == ["l", "m", "a", "stability"]
    assert lines[3].split()[:4] == ["0.5583431", "0.8349607", "0.0625773", "stable"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("simulat lim", "did you mean 'simulate'"),
        ("simulate", "MODEL"),
        ("simulate lin", "did you mean 'lim'"),
        ("models lin", "did you mean 'lim'"),
        ("simulate lim --scenario fig3", "did you mean 'fig3"),
        ("simulate lim --set bta2=1", "did you mean 'beta2'"),
        ("simulate lim --set beta2=-1", "beta2 cannot be negative"),
        ("simulate lim --set beta2=nan", "beta2 must be a finite"),
        ("simulate lim --set beta2=0,1", "beta2 must be a number"),
        ("simulate lim --set beta2", "NAME=VALUE"),
        ("simulate lim --set beta2=1 --set beta2=2", "twice"),
        ("simulate lim --start m=inf", "m must be a finite"),
        ("simulate lim --until soon", "until must be a number"),
        ("simulate lim --until 0", "until must be at least"),
        ("simulate lim --until 1e18", "until must be at most"),
        ("simulate lim --points 99999999999", "points must be at most"),
        ("simulate huang --until 2.5", "whole number"),
        ("simulate huang --rk4 1", "is a map"),
        ("equilibria lim --jason", "--jason"),
        ("build --only lin/01_formulation", "did you mean 'lim/01_formulation'"),
    ],
)
def test_bad_input_gets_exit_2_and_one_line(run, line, cause):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_failed_solve_gets_exit_1_and_no_data(run):
    status, out, err = run("simulate barbosa-1 --rk4 1")
    assert (status, out) == (1, "")
    assert "smaller step" in err


@pytest.mark.slow
def test_a_closed_pipe_is_no_error():
    command = [sys.executable, "-m", "musselbook", "simulate", "lim", "--points", "100000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"t,l,m,a\n"
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        ("--help", "numpy sympy"),
        ("simulate lim", "scipy.stats pandas llvmlite"),
    ],
)
def test_a_command_loads_only_what_it_needs(words, unwanted):
    code = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
    code += "from musselbook.cli import main; main()"
    result = subprocess.run([sys.executable, "-c", code, *words.split()], capture_output=True)
    loaded = result.stderr.decode().split()
    assert result.stdout and "musselbook" in loaded and not {*unwanted.split()} & {*loaded}

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
import pytest

import drama_core as dc
from benchmarks.harness import ROOT, free_port
from drama_core.cli.main import main
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import to_json
from tests.locations import SAVED

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}
LONG = presets.PLAIN.but(policies=("CE", "RAMS"), longest=5000, paths=1000)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("long.json").write_bytes(to_json(LONG))


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    (folder / "long.json").write_bytes(to_json(LONG))
    assert main(["regret", str(folder / "long.json"), "-o", str(folder / "out.csv"), "--jobs", "1"]) == 0
    return (folder / "out.csv").read_text()


def start(stack, module, *arguments, **options):
    process = subprocess.Popen(
        [sys.executable, "-m", module, *arguments], env=ENVIRONMENT, text=True, **options
    )
    stack.callback(process.wait)
    stack.callback(process.kill)
    return process


def wait_for_tasks(count, process):
    journal, deadline = Path("long-regret.csv.partial"), time.monotonic() + 120
    while not journal.exists() or journal.read_text().count("\n") < count:
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("name", ["design", "two-warehouses", "values", "orders", "fulfillment", "network"])
def test_every_family_gives_the_librarys_numbers(name):
    file = SAVED / f"v1-{name}.json"
    assert (
        main(
            ["regret", str(file), "--horizon", "50", "--paths", "4", "--jobs", "1", "--figure", "figure.html"]
        )
        == 0
    )
    row = pd.read_csv(f"v1-{name}-regret.csv").query("policy == 'RAMS'").iloc[-1]
    scenario = dc.load_scenario(file).but(horizon=int(row["horizon"]))
    assert row["regret"] == pytest.approx(
        dc.regret(scenario.problem(), scenario.policy("RAMS"), 4, scenario.seed).mean
    )
    assert "Plotly.newPlot" in Path("figure.html").read_text(encoding="utf-8")
    assert not list(Path().glob("*.partial"))


def test_the_table_has_every_column_and_giving_paths_keeps_variance_reduction():
    def table(*flags):
        arguments = ["--against", "nothing", "--horizon", "60", "--paths", "20", "--jobs", "1", *flags]
        assert main(["regret", "long.json", *arguments, "--policies", "CwG", "RAMS"]) == 0
        return pd.read_csv("long-regret.csv", index_col="policy")

    scenario = LONG.but(horizon=60)
    problem, rams = scenario.problem(), scenario.policy("RAMS")
    for flags, sharp in [((), True), (("--sharp",), True), (("--no-sharp",), False)]:
        found = table(*flags)
        expected = dc.compare(problem, [rams], 20, scenario.seed, sharp=sharp).set_index("policy")
        assert found.loc["RAMS", "regret"] == pytest.approx(expected["regret"].item())
    assert set(expected.columns) <= set(found.columns)
    assert "CwG (as published)" in found.index


@pytest.mark.parametrize("against", ["budget", "nothing", "both", "regimes", "radius", "futures"])
def test_every_sweep(against):
    assert (
        main(
            [
                "regret",
                "long.json",
                "--against",
                against,
                "--horizon",
                "20",
                "--paths",
                "3",
                "--jobs",
                "1",
                "--figure",
                "f.html",
            ]
        )
        == 0
    )
    assert pd.read_csv("long-regret.csv")["regret"].notna().all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.json"], "cannot be opened"),
        ([__file__], "not a DRAMA Explorer scenario"),
        (["long.json", "--paths", "0"], "2 or more"),
        (["long.json", "--policies", "IRT"], "does not apply"),
        (["long.json", "-o", "no/such/folder.csv"], "cannot be written"),
        (["long.json", "-o", "long.json"], "cannot be written"),
        (["long.json", "--figure", "f.png"], ".html"),
        ([str(SAVED / "v1-network.json"), "--against", "radius"], "does not apply to this scenario"),
    ],
)
def test_errors_take_one_line(arguments, message, capsys):
    assert main(["regret", *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("drama: error:") and message in line


@pytest.mark.parametrize(
    ("arguments", "code", "text"),
    [(["--help"], 0, "start the app"), (["regret", "--help"], 0, "--scheduler"), (["regret"], 2, "required")],
)
def test_help_and_usage(arguments, code, text, capsys):
    with pytest.raises(SystemExit) as stopped:
        main(arguments)
    assert stopped.value.code == code
    assert text in "".join(capsys.readouterr())


@pytest.mark.skipif(os.name != "posix", reason="Uses POSIX signals.")
def test_an_interrupted_run_resumes_to_the_same_numbers(uninterrupted, capsys):
    with ExitStack() as stack:
        for done, how in ((3, signal.SIGTERM), (9, signal.SIGKILL)):
            process = start(
                stack, "drama_core.cli.main", "regret", "long.json", "--jobs", "2", stderr=subprocess.PIPE
            )
            wait_for_tasks(done, process)
            process.send_signal(how)
            errors = process.communicate(timeout=60)[1]  # returns only once the workers have ended too
            assert process.returncode != 0 and "Traceback" not in errors
    with Path("long-regret.csv.partial").open("a") as journal:
        journal.write('\n["cut sh')
    assert main(["regret", "long.json", "--jobs", "2"]) == 0
    assert "Resuming" in capsys.readouterr().err
    assert Path("long-regret.csv").read_text() == uninterrupted


def test_a_real_cluster_that_loses_a_worker_gives_identical_numbers(uninterrupted):
    distributed = pytest.importorskip("distributed")
    port = str(free_port())
    address, local = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    with ExitStack() as stack:
        start(stack, "dask", "scheduler", "--port", port, *local)
        workers = [
            start(stack, "dask", "worker", address, "--nthreads", "1", "--no-nanny", *local) for _ in range(2)
        ]
        with distributed.Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        process = start(stack, "drama_core.cli.main", "regret", "long.json", "--scheduler", address)
        wait_for_tasks(10, process)
        workers[0].kill()
        assert process.poll() is None
        assert process.wait(timeout=180) == 0
    assert Path("long-regret.csv").read_text() == uninterrupted


def test_an_absent_scheduler_is_one_line(monkeypatch, capsys):
    pytest.importorskip("distributed")
    monkeypatch.setattr("drama_core.cli.runners.CONNECT_SECONDS", 1)
    with socket.socket() as silent:  # a port of our own on which nothing listens
        silent.bind(("127.0.0.1", 0))
        assert main(["regret", "long.json", "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}"]) == 1
    assert "No Dask scheduler answers" in capsys.readouterr().err

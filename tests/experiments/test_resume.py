"""Runs that are stopped, damaged, extended or changed."""

import os
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import psutil
import pytest
from processes import COMMAND, chunk_files, is_alive, running, wait_until

from experiments import load_outcomes, run_study
from experiments.plugins import fingerprints

# With a file named "hold" in HOLD_DIR, every process stops after a while and says so.
PLUGIN = """
import os, pathlib, time
from helper import product
calls = 0

def statistic(x, y):
    global calls
    calls += 1
    folder = pathlib.Path(os.environ.get("HOLD_DIR", "."))
    while calls > 12000 and "HOLD_DIR" in os.environ and (folder / "hold").exists():
        (folder / f"held_{os.getpid()}").touch()
        time.sleep(0.05)
    return product(x, y)
"""
STUDY = (
    "run measures=[pearson,mine.py:statistic] distributions=[mn3] sample_sizes=[12] "
    "permutations=39 "
    "replications=3000 level_check=false summary=false scatter_plots={} output_dir=out"
)
SMALL = (
    "run measures=[pearson,mine.py:statistic] distributions=[bvn_0.5] sample_sizes=[12] "
    "permutations=39 "
    "replications=300 level_check=false summary=false scatter_plots={} output_dir=out workers=1"
)


def write_plugin(folder):
    (folder / "mine.py").write_text(PLUGIN)
    (folder / "helper.py").write_text("def product(x, y):\n    return x @ y\n")


@pytest.fixture(autouse=True)
def plugin(tmp_path):
    write_plugin(tmp_path)


@pytest.fixture(scope="module")
def uninterrupted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    write_plugin(folder)
    subprocess.run(
        [COMMAND, *STUDY.split(), "workers=1"], cwd=folder, check=True, capture_output=True
    )
    return (folder / "out/results.csv").read_bytes()


def holding(folder):
    (folder / "hold").touch()
    return os.environ | {"HOLD_DIR": str(folder)}


def held_workers(folder, count=2):
    wait_until(lambda: len(list(folder.glob("held_*"))) >= count and chunk_files(folder / "out"))
    return [int(file.name[5:]) for file in folder.glob("held_*")]


def results():
    return Path("out/results.csv").read_bytes()


@pytest.mark.parametrize("how", ["ctrl-c", "kill -9"])
def test_a_stopped_run_goes_on_to_the_same_bytes(lancor, refusal, tmp_path, uninterrupted, how):
    with running(
        [COMMAND, *STUDY.split(), "workers=2"], tmp_path, env=holding(tmp_path)
    ) as process:
        workers = held_workers(tmp_path)
        assert "another run is using out" in refusal(STUDY)
        if how == "ctrl-c":
            os.killpg(process.pid, signal.SIGINT)
        else:
            process.kill()
        wait_until(lambda: not any(map(is_alive, workers)))  # they would never end by themselves
        errors = process.communicate()[1]
    if how == "ctrl-c":
        assert process.returncode == 130
        assert "run the same command to go on" in errors
        assert "Traceback" not in errors
    finished = chunk_files("out")

    assert "UNFINISHED RUN" in lancor("report out").out
    for name in ("tables.tex", "report.html"):
        assert "UNFINISHED RUN" in Path("out", name).read_text()
    assert "fewer replications than planned" in Path("out/tables/power_n12.csv").read_text()
    partial = pd.read_csv("out/results.csv")
    assert (partial["replications"] < partial["planned"]).all()

    (tmp_path / "hold").unlink()
    lancor(STUDY, "workers=1")
    assert finished.items() < chunk_files("out").items()
    assert results() == uninterrupted


def listening_addresses(process):
    family = [process, *process.children(recursive=True)]
    return {
        c.laddr.ip
        for own in family
        for c in own.net_connections()
        if c.status == psutil.CONN_LISTEN
    }


@pytest.mark.parametrize("engine", ["local", "dask"])
def test_a_killed_worker_changes_nothing(tmp_path, uninterrupted, engine):
    with running(
        [COMMAND, *STUDY.split(), "workers=2", f"engine={engine}"], tmp_path, env=holding(tmp_path)
    ) as process:
        workers = held_workers(tmp_path)
        assert listening_addresses(process) == ({"127.0.0.1"} if engine == "dask" else set())
        os.kill(workers[0], signal.SIGKILL)
        (tmp_path / "hold").unlink()
        errors = process.communicate(timeout=180)[1]
    assert process.returncode == 0, errors
    assert (tmp_path / "out/results.csv").read_bytes() == uninterrupted


def test_an_existing_cluster_needs_no_shared_files_and_may_lose_a_worker(tmp_path, uninterrupted):
    remote = tmp_path / "remote"
    remote.mkdir()
    dask = [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    local += ["--scheduler-file", "scheduler.json"]
    worker = [*dask, "worker", *local, "--nthreads", "1", "--no-nanny"]
    environment = holding(tmp_path) | {"DASK_LOGGING__DISTRIBUTED": "error"}
    with (
        running([*dask, "scheduler", *local, "--port", "0"], remote, env=environment),
        running(worker, remote, env=environment) as first,
        running(worker, remote, env=environment),
    ):
        file = remote / "scheduler.json"
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = pd.read_json(file, typ="series")["address"]
        with running(
            [COMMAND, *STUDY.split(), "engine=dask", f"engine.address={address}"], tmp_path
        ) as run:
            wait_until((tmp_path / "out/run.json").exists)
            for name in ("mine.py", "helper.py"):  # the workers can only have been sent them
                (tmp_path / name).unlink()
            assert first.pid in held_workers(tmp_path)
            first.kill()
            (tmp_path / "hold").unlink()
            errors = run.communicate(timeout=180)[1]
    assert run.returncode == 0, errors
    assert (tmp_path / "out/results.csv").read_bytes() == uninterrupted


def test_a_full_disk_loses_nothing(lancor, tmp_path, uninterrupted):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))  # a chunk is larger

    lancor(STUDY, "workers=1", "replications=100")
    command = [COMMAND, *STUDY.split(), "workers=1"]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=limit_file_size)
    assert done.returncode == 1
    assert "Make room" in done.stderr
    assert "Traceback" not in done.stderr
    assert len(load_outcomes("out")) == 200
    lancor(STUDY, "workers=1")
    assert results() == uninterrupted


def test_damaged_chunks_are_noticed_and_redone(lancor):
    lancor(SMALL)
    expected, (cut, flipped, misplaced, intact) = results(), sorted(chunk_files("out"))
    cut.write_bytes(cut.read_bytes()[:-100])
    content = bytearray(flipped.read_bytes())
    content[600] ^= 1
    flipped.write_bytes(content)
    misplaced.write_bytes(intact.read_bytes())
    errors = lancor(SMALL).err
    assert "3 damaged chunks" in errors
    assert "Computed 3 chunks" in errors
    assert results() == expected


def test_asking_for_more_computes_only_what_is_new(lancor):
    lancor(SMALL)
    before, first = chunk_files("out"), pd.read_csv("out/results.csv")
    wider = [
        "measures=[xi,mine.py:statistic,pearson]",
        "distributions=[mn1,bvn_0.5]",
        "sample_sizes=[12,9]",
    ]
    assert "Computed 20 chunks" in lancor(SMALL, *wider).err
    assert before.items() < chunk_files("out").items()
    assert len(first.merge(pd.read_csv("out/results.csv"))) == 2

    old = load_outcomes("out").query("scenario == 'BVN(0.5)' and n == 12 and method == 'pearson'")
    lancor(SMALL, "replications=520")
    extended, new = results(), load_outcomes("out").query("method == 'pearson'")
    assert new["seconds"][:300].tolist() == old["seconds"].tolist()  # also in the half-full chunk
    lancor(SMALL, "replications=520", "output_dir=fresh")
    assert extended == Path("fresh/results.csv").read_bytes()


@pytest.mark.parametrize(
    ("change", "computed"),
    [
        ("seed=1", 4),
        ("sweep.rho=[0.4]", 4),
        ("permutations=59", 4),
        ("mine.py", 2),
        ("helper.py", 2),
        ("release", 4),
    ],
)
def test_stale_outcomes_are_neither_reused_nor_destroyed(
    lancor, tmp_path, monkeypatch, change, computed
):
    lancor(SMALL)
    original, before = results(), chunk_files("out")
    with monkeypatch.context() as patch:
        if change == "release":
            patch.setattr(fingerprints, "of_lancor", lambda: "another release")
        elif change.endswith(".py"):
            Path(change).write_text(Path(change).read_text().replace("return ", "return -"))
        assert f"Computed {computed} chunks" in lancor(SMALL, *[change] * ("=" in change)).err
    assert (results() != original) == (change != "release")
    assert before.items() < chunk_files("out").items()
    (earlier,) = Path("out/earlier").iterdir()
    (earlier / "results.csv").unlink()
    lancor("report", earlier)
    assert (earlier / "results.csv").read_bytes() == original


def test_a_notebook_function_is_known_by_its_code_and_globals(tmp_path, capsys):
    def chunks_computed(cell):
        namespace = {"__name__": "__main__"}
        exec(cell, namespace)
        keys = {
            "distributions": ["mn1"],
            "sample_sizes": [9],
            "replications": 5,
            "scatter_plots": {},
        }
        run_study(
            "estimates", measures=[namespace["f"]], workers=1, output_dir=tmp_path / "out", **keys
        )
        return int(capsys.readouterr().err.partition("Computed ")[2].split()[0])

    cell = (
        "import numpy as np\nk = 2\ndef g(x): return np.abs(x) ** k\ndef f(x, y): return g(x) @ y"
    )
    edits = [cell, "\n# moved\n" + cell, cell.replace("k = 2", "k = 3"), cell.replace("abs", "cos")]
    assert list(map(chunks_computed, edits)) == [1, 0, 1, 1]


def test_a_huge_plan_starts_at_once_and_keeps_few_tasks_in_flight(tmp_path):
    huge = [COMMAND, *STUDY.split(), "measures=[pearson]", "replications=2500000000", "workers=2"]
    with running(
        huge, tmp_path
    ) as process:  # ten million chunks: listing them would take gigabytes
        wait_until(lambda: len(chunk_files(tmp_path / "out")) > 20)
        early = process.memory_info().rss
        wait_until(lambda: len(chunk_files(tmp_path / "out")) > 1000)
        assert early < 500e6
        assert process.memory_info().rss - early < 5e6


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_folder_opens_whole(lancor, tmp_path, version):
    stored = Path(__file__).parents[1] / "data" / f"run_format_{version}"
    for folder in sorted(stored.iterdir()):
        copy = shutil.copytree(folder, tmp_path / folder.name)
        (copy / "results.csv").unlink()
        lancor("report", copy)
        expected = pd.read_csv(folder / "results.csv")
        pd.testing.assert_frame_equal(pd.read_csv(copy / "results.csv")[list(expected)], expected)
        assert len(load_outcomes(copy)) >= 20


def test_folders_that_are_not_ours_or_not_readable_are_left_alone(lancor, refusal):
    Path("out").mkdir()
    Path("out/results.csv").write_text("mine")
    assert "would overwrite" in refusal(SMALL)
    assert "not a run folder" in refusal("report out")
    Path("out/run.json").write_text('{"format": 99}')
    assert "needs a newer lancor" in refusal("report out")
    assert "needs a newer lancor" in refusal(SMALL)
    assert results() == b"mine"

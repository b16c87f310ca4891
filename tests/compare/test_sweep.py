"""Sweeps: their findings, their faults, and that how they ran changes nothing."""

import csv
import os
import signal
import subprocess
import sys
import threading
import time

import pytest
from cases import HEATED, TENSIONED, vary
from platecheck.compare import compare, sweep
from platecheck.model import load_example

SMALL = {"disc.thickness": ["3 mm", "4 mm"], "rotation.speed": ["900 rpm", "1200 rpm", "25 Hz"]}


def test_vlasovs_study_finds_what_a_separate_solver_found():
    result = sweep(load_example("vlasov-study"), ["galerkin-2"], diameters=range(1, 5))
    one, two = result.summary[:2]
    assert (one.passed, round(100 * one.worst_discrepancy, 1)) == (119, 1.2)
    assert (two.buckled, two.failed) == (9, 22)
    assert sum(result.statuses.values()) == 119


def test_a_point_is_the_comparison_of_its_case():
    point = sweep(HEATED, over=SMALL).points[4]
    assert point.parameters == pytest.approx(
        {"disc.thickness": 4e-3, "rotation.speed": HEATED.speed}
    )
    assert point.rows == compare(vary(HEATED, disc__thickness=4e-3), reference="fem-ring").rows


def test_any_value_can_be_swept():
    over = {
        "tensioning[0].thinning": {"from": 0, "to": 2e-4, "step": 1e-4},
        "disc": {"hub": ["Free"]},
    }
    assert sweep(TENSIONED, over=over).axes == (
        ("tensioning[0].thinning", (0, 1e-4, 2e-4)),
        ("disc.hub", ("free",)),
    )
    heat = {"heating.rim": {"from": "68 degF", "to": "104 degF", "step": "18 degF"}}
    assert sweep(HEATED, over=heat, diameters=0).axes[0][1] == pytest.approx(
        (293.15, 303.15, 313.15)
    )


def test_one_bad_point_does_not_lose_the_rest(cli, case_file, tmp_path):
    path = case_file("vlasov", add='[sweep]\n"disc.inner_diameter" = ["160 mm", "2 m", "200 mm"]')
    run = cli("sweep", path, "--diameters", "0", "--json", "--out", "out")
    assert [point["verdict"] for point in run.json["points"]] == ["pass", "error", "pass"]
    assert "disc.inner_diameter" in run.json["points"][1]["error"]
    assert (run.status, "3/3" in run.err) == (1, True)
    assert len(list(csv.DictReader((tmp_path / "out" / "results.csv").open()))) == 5


def test_saved_points_serve_only_the_same_case(tmp_path):
    first = sweep(HEATED, over=SMALL, save_in=tmp_path)
    (journal,) = tmp_path.iterdir()
    expected = list(first.points)
    journal.write_bytes(journal.read_bytes()[:-40])  # as a crash would leave it
    again = sweep(HEATED, over=SMALL, save_in=tmp_path)
    assert (first.resumed, again.resumed, list(again.points)) == (0, 5, expected)
    assert sweep(vary(HEATED, heating__rim=360.0), over=SMALL, save_in=tmp_path).resumed == 0
    assert sweep(HEATED, over=SMALL, save_in=tmp_path, tolerance=0.1).resumed == 0


def test_local_processes_give_the_same_points():
    assert list(sweep(HEATED, over=SMALL, jobs=2).points) == list(sweep(HEATED, over=SMALL).points)


def wait_for_points(folder, count):
    deadline = time.monotonic() + 90
    while sum(path.read_bytes().count(b"\n") for path in folder.glob(".sweep-*")) < count:
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("jobs", ["1", pytest.param("2", marks=pytest.mark.slow)])
def test_ctrl_c_keeps_earlier_results_and_the_sweep_resumes(cli, case_file, tmp_path, jobs):
    (out := tmp_path / "out").mkdir()
    (out / "results.json").write_text("earlier")
    words = ["sweep", case_file("vlasov-study"), "--diameters", "1-2", "--out", out, "--json"]
    process = subprocess.Popen(
        [sys.executable, "-Pm", "platecheck.cli", *words, "--jobs", jobs],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_for_points(out, 10)
    os.killpg(process.pid, signal.SIGINT)
    said = process.communicate()[1]
    assert (process.returncode, "interrupted" in said, "Traceback" in said) == (130, True, False)
    assert (out / "results.json").read_text() == "earlier"
    found = cli(*words).json
    assert len(found["points"]) == 119
    assert "taken from an earlier run" in found["notes"][-1]


@pytest.mark.slow
def test_a_dask_cluster_survives_a_killed_worker(tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        distributed.LocalCluster(n_workers=0, **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        command = [sys.executable, "-Pm", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=90)
            killer = threading.Thread(
                target=lambda: (wait_for_points(tmp_path, 10), workers[0].kill())
            )
            killer.start()
            study = load_example("vlasov-study")
            result = sweep(
                study, diameters=2, scheduler=cluster.scheduler_address, save_in=tmp_path
            )
            assert (workers[0].poll(), len(client.nthreads())) == (-signal.SIGKILL, 1)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert list(result.points) == list(sweep(study, diameters=2).points)

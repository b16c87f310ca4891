"""platecheck as a guest in other people's processes, and a sweep's own workers."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import platecheck
import pytest
from cases import HEATED, vary
from meshing import PLAIN, needs_gmsh, write_annulus
from platecheck.compare import modes, stresses, sweep
from platecheck.compare.sweep import cluster, workers
from platecheck.meshes import gmsh_process
from platecheck.model import InputError, MeshFile, load_example
from platecheck.report import write_report
from threadpoolctl import threadpool_info, threadpool_limits

LOCAL = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0, "processes": False}
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def lowest(case):
    return modes(case, "fem", count=1, rtol=1e-2).modes[0].omega_squared


def process_state():
    handlers = [signal.getsignal(number) for number in sorted(signal.Signals)]
    masks = [line for line in Path("/proc/self/status").read_text().split("\n") if "SigIgn" in line]
    threads = [pool["num_threads"] for pool in threadpool_info()]
    environment = {key: value for key, value in os.environ.items() if "PYTEST" not in key}
    return sys.stdout, sys.stderr, handlers, masks, threads, environment, Path.cwd()


def until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@needs_gmsh
@needs_linux
def test_threads_agree_with_one_and_leave_the_process_as_it_was(cli, case_file, tmp_path):
    import matplotlib

    write_annulus(tmp_path / "plate.msh", order=2, size=60)
    meshed = replace(PLAIN, mesh=MeshFile(tmp_path / "plate.msh", "mm"))
    cases = [
        vary(case, disc__thickness=h)
        for case in (load_example("slotted"), meshed)
        for h in (2e-3, 3e-3)
    ]
    alone = list(map(lowest, cases))
    with threadpool_limits(2), matplotlib.rc_context({"font.size": 31}):
        before = process_state()
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lowest, cases)) == pytest.approx(alone, rel=1e-9)
            list(pool.map(write_report, [stresses(HEATED)] * 2, [tmp_path / "a", tmp_path / "b"]))
        cli("stresses", case_file("saw"))
        assert (process_state(), matplotlib.rcParams["font.size"]) == (before, 31)


@needs_gmsh
def test_a_users_gmsh_session_and_ours_do_not_meet():
    script = """
import gmsh
from platecheck.compare import modes
from platecheck.model import load_example
gmsh.initialize(); gmsh.model.add("mine")
options = {"Mesh.MeshSizeFactor": 7, "Mesh.RecombineAll": 1, "Mesh.ElementOrder": 3}
for name, value in options.items(): gmsh.option.setNumber(name, value)
print(modes(load_example("slotted"), "fem", count=1, rtol=1e-2).modes[0].omega_squared)
assert {name: gmsh.option.getNumber(name) for name in options} == options
assert gmsh.model.getCurrent() == "mine"
"""
    printed = subprocess.check_output([sys.executable, "-Pc", script])
    assert float(printed) == pytest.approx(lowest(load_example("slotted")), rel=1e-9)


@needs_gmsh
@needs_linux
def test_ctrl_c_while_meshing_is_heard():
    case = load_example("slotted")
    expected = lowest(case)
    helper = gmsh_process._gmsh.process
    helper.send_signal(signal.SIGSTOP)  # a mesh that takes long
    main = threading.main_thread().ident
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(
        target=lambda: (
            until(gmsh_process._gmsh.lock.locked),
            signal.pthread_kill(main, signal.SIGINT),
        )
    ).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            lowest(vary(case, disc__outer_diameter=1.01 * case.disc.outer_diameter))
    finally:
        signal.signal(signal.SIGINT, before)
    assert (helper.poll(), lowest(case)) == (-signal.SIGKILL, pytest.approx(expected))


def processes_marked(mark):
    def is_marked(folder):
        try:
            return mark.encode() in (folder / "environ").read_bytes()
        except OSError:
            return False

    return [folder.name for folder in Path("/proc").glob("[0-9]*") if is_marked(folder)]


@needs_linux
@pytest.mark.parametrize(
    ("send", "number", "jobs", "status"),
    [
        (os.killpg, "SIGINT", "2", 130),
        pytest.param(os.killpg, "SIGTERM", "2", 143, marks=pytest.mark.slow),
        (os.kill, "SIGTERM", "2", 143),
        pytest.param(os.kill, "SIGTERM", "1", 143, marks=pytest.mark.slow),
        (os.kill, "SIGKILL", "2", -9),
    ]
    if os.name == "posix"
    else [],
)
def test_a_stopped_sweep_leaves_nothing_behind(case_file, tmp_path, send, number, jobs, status):
    (scratch := tmp_path / "scratch").mkdir()
    (tmp_path / "ccx").write_text("#!/bin/sh\ntouch started\nsleep 200\n")
    (tmp_path / "ccx").chmod(0o755)
    path = case_file("zhodzishsky", add='[sweep]\n"disc.thickness" = ["2 mm", "3 mm", "4 mm"]')
    words = ["sweep", path, "--reference", "calculix", "--diameters", "0", "--jobs", jobs]
    process = subprocess.Popen(
        [sys.executable, "-Pm", "platecheck.cli", *words, "--out", tmp_path / "out"],
        env=os.environ | {"TMPDIR": str(scratch), "PLATECHECK_CCX": str(tmp_path / "ccx")},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    until(lambda: len(list(scratch.glob("*/started"))) == int(jobs))
    send(process.pid, getattr(signal, number))
    said = process.communicate(timeout=90)[1]
    assert (process.returncode, "Traceback" in said) == (status, False)
    until(lambda: not processes_marked(f"TMPDIR={scratch}"))
    assert not list(scratch.iterdir())


def test_windows_gets_no_more_jobs_than_it_can_wait_on(monkeypatch):
    def pool(jobs, *_):
        if jobs > 61:
            raise ValueError("max_workers must be <= 61")
        return ThreadPoolExecutor(1)

    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", pool)
    monkeypatch.setattr(workers, "sys", type("Windows", (), {"platform": "win32"}))
    assert sweep(HEATED, over={"disc.thickness": ["3 mm"]}, diameters=0, jobs=64).verdict == "pass"


def test_a_cluster_without_workers_or_of_another_version_is_refused(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "WAIT_SECONDS", 0.2)
    over = {"disc.thickness": ["3 mm"]}
    with distributed.LocalCluster(n_workers=0, protocol="tcp", **LOCAL) as local:
        with pytest.raises(InputError, match="has no workers"):
            sweep(HEATED, over=over, scheduler=local.scheduler_address)
        local.scale(1)
        local.wait_for_workers(1)
        monkeypatch.setattr(platecheck, "__version__", "0.0.1")  # what the worker will report
        with pytest.raises(InputError, match=r"worker's platecheck is 0\.0\.1"):
            sweep(HEATED, over=over, scheduler=local.scheduler_address)
    with pytest.raises(cluster.OtherVersion):  # on one that joins later
        cluster._for_workers(abs)[1](1)


@needs_gmsh
def test_a_mesh_and_a_lambda_reach_a_worker_that_lacks_their_files(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.chdir(tmp_path)
    Path("here").mkdir()
    write_annulus(tmp_path / "here/plate.msh", order=2, size=60)
    Path("elsewhere").mkdir()
    case = replace(PLAIN, mesh=MeshFile(Path("here/plate.msh"), "mm"))
    options = {"over": {"mesh.file": ["here/plate.msh", "none.msh"]}, "diameters": 0, "rtol": 1e-2}
    with distributed.LocalCluster(n_workers=0, protocol="tcp", **LOCAL) as local:
        command = [sys.executable, "-Pm", "distributed.cli.dask_worker", local.scheduler_address]
        command += ["--host", "127.0.0.1", "--no-nanny", "--no-dashboard"]
        worker = subprocess.Popen(command, cwd="elsewhere", stderr=subprocess.DEVNULL)
        try:
            local.wait_for_workers(1, timeout=90)
            found, missing = sweep(case, scheduler=local.scheduler_address, **options).points
            mine = sweep(
                PLAIN,
                [lambda case, n: 7.0],
                over={"disc.thickness": [2e-3]},
                scheduler=local.scheduler_address,
            )
            assert mine.points[0].rows[0].omega_squared == 7
        finally:
            worker.kill()
            worker.wait()
    expected = sweep(case, **options).points[0]
    assert (found.error, found.rows[0].discrepancy) == (
        None,
        pytest.approx(expected.rows[0].discrepancy),
    )
    assert "none.msh: The file cannot be read" in missing.error

import subprocess
import sys
from contextlib import ExitStack

import polars as pl
import pytest
from distributed import Client
from polars.testing import assert_frame_equal

import screen
from screen._features.jobs.folder import Folder
from tests.engine.cases import awkward
from tests.features.jobs.running import free_port, is_listening, parts, wait_until


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler and two workers, each a process of its own, in a folder other than the client's."""
    port, home = free_port(), tmp_path_factory.mktemp("cluster")
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:

        def start(*arguments):
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *local], cwd=home, stderr=subprocess.DEVNULL
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", str(port))
        workers = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        wait_until(lambda: is_listening(port))
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield client, workers


@pytest.mark.parametrize("per", ["solid", "liquid", "all"])
def test_a_ranking_is_that_of_a_local_run(per, cluster):
    sources = awkward(70, 1, "solid", "rounded"), awkward(90, 2, "liquid", "gaps")
    options = {"per": per, "k": 20, "where": "liquid_boiling_point < 200 AND ra > 1"}
    assert_frame_equal(screen.top(*sources, client=cluster[0], **options), screen.top(*sources, **options))


def test_relative_paths_and_long_libraries(cluster, cli, tmp_path, tune, monkeypatch):
    tune(CHUNK_ROWS=40, LEAST_ROWS=100)
    monkeypatch.chdir(tmp_path)
    awkward(100, 1, "solid").write_parquet("solids.parquet")
    status, _, notices = cli(
        "top", "solids.parquet", "builtin:common", "-o", "out", "--dask", cluster[0].scheduler.address
    )
    assert (status, "Solid at 25 °C" in notices) == (0, True)
    assert_frame_equal(pl.read_parquet("out/*.parquet"), screen.top("solids.parquet", "builtin:common"))


def test_workers_of_another_version_are_refused(cluster, tmp_path, monkeypatch):
    monkeypatch.setattr("screen._runtime.cluster.__version__", "9.9")
    with pytest.raises(screen.ScreenError, match=f"has hsp-screen version {screen.__version__}. Install version 9.9"):
        screen.write("18,1,1", "17,2,2", tmp_path, client=cluster[0])


def test_workers_that_cannot_see_the_folder_are_refused_before_anything_is_removed(cluster, tmp_path, monkeypatch):
    screen.write("18,1,1", "17,2,2", tmp_path)
    monkeypatch.setattr(Folder, "__reduce__", lambda folder: (Folder, (str(tmp_path / "elsewhere"),)))
    with pytest.raises(screen.ScreenError, match="cannot see"):
        screen.write("18,1,1", "19,2,2", tmp_path, overwrite=True, client=cluster[0])
    assert screen.verify(tmp_path)["rows"] == 1


def test_a_closed_client_is_refused(cluster, tmp_path):
    with Client(cluster[0].scheduler.address, set_as_default=False) as closed:
        pass
    with pytest.raises(screen.ScreenError, match="client is closed"):
        screen.top("18,1,1", "17,2,2", client=closed)
    with pytest.raises(screen.ScreenError, match="client is closed"):
        screen.write("18,1,1", "17,2,2", tmp_path, client=closed)


def test_a_worker_killed_mid_job_changes_nothing(cluster, long_job, tmp_path):
    client, workers = cluster
    with long_job.start(tmp_path, "--dask", client.scheduler.address) as process:
        wait_until(lambda: parts(tmp_path))
        workers[0].kill()
        assert len(parts(tmp_path)) < 15
        assert process.stderr.read() == ""
    assert process.returncode == 0
    assert long_job.is_reproduced_in(tmp_path)
    assert (screen.verify(tmp_path)["rows"], list(tmp_path.glob(".*"))) == (30_000_000, [])


def test_a_cluster_of_its_own(long_job, tmp_path):
    with long_job.start(tmp_path, "--dask", "local", "--threads", "2") as process:
        assert process.stderr.read() == ""
    assert process.returncode == 0
    assert long_job.is_reproduced_in(tmp_path)

import os
import random
import signal
import time

import pyarrow.parquet as pq
import pytest

import screen
from tests.features.jobs.running import parts, wait_until

resource = pytest.importorskip("resource", reason="needs POSIX signals and limits")


def finish(long_job, folder):
    screen.write(long_job.solids, long_job.liquids, folder)
    assert long_job.is_reproduced_in(folder)
    assert screen.verify(folder)["rows"] == 30_000_000
    assert [path.name for path in folder.glob(".*")] == []


def test_a_job_killed_again_and_again_loses_and_repeats_nothing(long_job, tmp_path):
    moments, kept = random.Random(6), {}
    for target in (0, 1, 4, 7):
        with long_job.start(tmp_path, "--threads", "1") as process:
            wait_until(lambda: (tmp_path / "_manifest.json").exists() and len(parts(tmp_path)) >= target)  # noqa: B023
            time.sleep(moments.uniform(0, 0.03))
            process.kill()
        assert all(pq.read_metadata(part).num_rows for part in parts(tmp_path))
        kept = {part: part.stat().st_mtime_ns for part in parts(tmp_path)} | kept
        with pytest.raises(screen.ScreenError, match="missing"):
            screen.verify(tmp_path)
    finish(long_job, tmp_path)
    assert kept == {part: part.stat().st_mtime_ns for part in kept}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_with_one_line_and_a_folder_that_resumes(stop, long_job, tmp_path):
    with long_job.start(tmp_path, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        wait_until(lambda: parts(tmp_path))
        process.send_signal(stop)
        assert process.stderr.read() == f"Stopped. Run the same command again to resume {tmp_path}.\n"
    assert process.returncode == 1
    assert list(tmp_path.glob(".*")) == []
    finish(long_job, tmp_path)


def test_a_failing_write_ends_with_one_line_and_a_folder_that_resumes(long_job, tmp_path):
    with long_job.start(
        tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10**7, 10**7))
    ) as process:
        (line,) = process.stderr.readlines()
    assert (process.returncode, parts(tmp_path)) == (1, [])
    assert line.startswith("error: Cannot write") and "too large" in line
    finish(long_job, tmp_path)


def test_a_busy_folder_is_refused(long_job, tmp_path):
    with long_job.start(tmp_path) as process:
        wait_until((tmp_path / "_manifest.json").exists)
        os.kill(process.pid, signal.SIGSTOP)
        try:
            with pytest.raises(screen.ScreenError, match="Another job is writing"):
                screen.write("18,1,1", "17,2,2", tmp_path, overwrite=True)
        finally:
            os.kill(process.pid, signal.SIGCONT)
    assert process.returncode == 0
    assert long_job.is_reproduced_in(tmp_path)

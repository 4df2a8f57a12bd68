import pytest

import screen
from screen._runtime import container
from screen._runtime.memory import check_fits
from screen._runtime.threads import thread_count

GB = 10**9
VERSION_2 = {
    "membership": "0::/job/step",
    "job/cpu.max": "250000 100000",
    "job/step/cpu.max": "max 100000",
    "job/step/memory.max": "max",
    "job/memory.max": 4 * GB,
    "job/memory.current": 4 * GB - 1,
    "job/memory.stat": f"anon {3 * GB}\ninactive_file {GB // 4}\nactive_file {GB // 4}",
}
# Inside a container the groups above its own are hidden.
VERSION_1 = {
    "membership": "4:memory:/docker/abc\n3:cpu,cpuacct:/docker/abc\n1:name=systemd:/",
    "cpu/cpu.cfs_quota_us": 300_000,
    "cpu/cpu.cfs_period_us": 100_000,
    "memory/memory.limit_in_bytes": 4 * GB,
    "memory/memory.usage_in_bytes": 4 * GB - 1,
    "memory/memory.stat": f"total_inactive_file {GB // 2}",
}


@pytest.fixture
def limit(tmp_path, monkeypatch):
    def set_up(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")

    monkeypatch.setattr(container, "_ROOT", tmp_path)
    monkeypatch.setattr(container, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr("os.sched_getaffinity", lambda process: range(64), raising=False)
    container.cpu_quotas.cache_clear()
    yield set_up
    container.cpu_quotas.cache_clear()


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2])
def test_the_quota_and_the_memory_in_use_are_honoured(files, limit):
    limit(files)
    assert (thread_count(None), thread_count(8)) == (3, 8)
    with pytest.raises(screen.ScreenError, match="500 MB is free"):
        check_fits(1, GB, "")


@pytest.mark.parametrize("files", [{}, VERSION_1 | {"cpu/cpu.cfs_quota_us": -1}])
def test_without_a_quota_every_core_is_used(files, limit):
    limit(files)
    assert thread_count(None) == 64

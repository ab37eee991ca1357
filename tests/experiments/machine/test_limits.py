"""The machine's cgroups, read from mock files."""

import os
import sys
from types import SimpleNamespace

import pytest

from oneround.experiments.engines.ray import node
from oneround.experiments.machine import cgroups, memory

MB = 10**6
V2 = "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate"
V1 = (
    "36 30 0:31 {top} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
    "37 30 0:32 {top} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
    "38 30 0:33 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw"
)


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """It has 8,000 MB free and 16 CPUs. Call this to give it control groups."""
    monkeypatch.setattr(cgroups, "_ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)), raising=False)
    monkeypatch.setattr("psutil.virtual_memory", lambda: SimpleNamespace(available=8000 * MB))

    def write(groups, mounts, files):
        files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
        for name, text in {
            "proc/self/cgroup": groups,
            "proc/self/mountinfo": mounts,
            **files,
        }.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return write


def found():
    return cgroups.usable_cpus(), memory.available_bytes() // MB


def test_without_control_groups_the_affinity_or_the_machine_counts(machine, monkeypatch):
    assert found() == (16, 8000)
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.setattr(os, "cpu_count", lambda: 29)
    assert found() == (29, 8000)


@pytest.mark.parametrize(("quota", "cpus"), [(50000, 1), (250000, 2), (10**7, 16), ("max", 16)])
def test_a_quota_gives_whole_cpus_and_never_none(machine, quota, cpus):
    machine("0::/", V2, {"cpu.max": f"{quota} 100000", "memory.max": "max"})
    assert found() == (cpus, 8000)


@pytest.mark.parametrize(("used", "left"), [(900, 400), (1400, 0)])
def test_a_container_has_its_limit_less_its_use_apart_from_cached_files(machine, used, left):
    stat = f"file {350 * MB}\nshmem {50 * MB}\nactive_file {100 * MB}\ninactive_file {200 * MB}"
    machine("0::/", V2, {"memory.max": 1000 * MB, "memory.current": used * MB, "memory.stat": stat})
    assert found() == (16, left)


def test_the_tightest_of_nested_groups_binds_in_version_2(machine):
    files = {
        "slurm/job_7/cpu.max": "300000 100000",
        "slurm/job_7/memory.max": 2000 * MB,
        "slurm/job_7/memory.current": 1500 * MB,
        "slurm/job_7/step_0/memory.max": 1000 * MB,
        "slurm/job_7/step_0/memory.current": 100 * MB,
        "slurm/job_7/step_0/task_0/memory.max": "max",
        "slurm/job_8/memory.max": MB,
    }
    machine("0::/slurm/job_7/step_0/task_0", V2, files)
    assert found() == (3, 500)


@pytest.mark.parametrize(("top", "job"), [("/", "slurm/job_7/"), ("/slurm/job_7", "")])
def test_nested_groups_bind_in_version_1_wherever_the_tree_is_mounted(machine, top, job):
    files = {
        f"cpu,cpuacct/{job}cpu.cfs_quota_us": 400000,
        f"cpu,cpuacct/{job}cpu.cfs_period_us": 100000,
        f"cpu,cpuacct/{job}step_0/cpu.cfs_quota_us": -1,
        f"cpu,cpuacct/{job}step_0/cpu.cfs_period_us": 100000,
        f"memory/{job}memory.limit_in_bytes": 2000 * MB,
        f"memory/{job}memory.usage_in_bytes": 700 * MB,
        f"memory/{job}memory.stat": f"inactive_file 0\ntotal_inactive_file {200 * MB}",
        f"memory/{job}step_0/memory.limit_in_bytes": 9223372036854771712,
    }
    groups = "5:cpuset:/\n4:memory:/slurm/job_7/step_0\n3:cpu,cpuacct:/slurm/job_7/step_0\n0::/"
    machine(groups, V1.format(top=top), files)
    assert found() == (4, 1500)


def test_the_object_store_of_a_large_mac_is_one_that_ray_accepts(monkeypatch):
    from ray._private.ray_constants import MAC_DEGRADED_PERF_MMAP_SIZE_LIMIT

    monkeypatch.setattr(node, "available_bytes", lambda: 1 << 37)
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=1 << 37))
    monkeypatch.setattr(sys, "platform", "linux")
    assert node._store_bytes(29) > MAC_DEGRADED_PERF_MMAP_SIZE_LIMIT
    monkeypatch.setattr(sys, "platform", "darwin")
    assert node._store_bytes(29) == MAC_DEGRADED_PERF_MMAP_SIZE_LIMIT

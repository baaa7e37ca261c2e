import math
import os
import sys

import pytest

from drama_core._utils import cores


@pytest.mark.parametrize(
    ("membership", "files", "quota"),
    [
        (None, {}, math.inf),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/pod/app", {"pod/cpu.max": "200000 100000", "pod/app/cpu.max": "400000 100000"}, 2),
        ("0::/pod/app", {"other/cpu.max": "100000 100000", "pod/app/cpu.max": "nonsense"}, math.inf),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, math.inf),
        (
            "3:cpu,cpuacct:/docker/a1",
            {"cpu/cpu.cfs_quota_us": "7800", "cpu/cpu.cfs_period_us": "100000"},
            0.078,
        ),
    ],
)
def test_a_containers_quota_is_read(tmp_path, membership, files, quota):
    tree = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    if membership:
        tree["proc/self/cgroup"] = membership
    for name, text in tree.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cores.cpu_quota(tmp_path) == quota


@pytest.mark.parametrize(
    ("platform", "quota", "expected"),
    [("linux", math.inf, 128), ("linux", 1.5, 2), ("linux", 0.078, 1), ("win32", math.inf, 61)],
)
def test_a_large_host(monkeypatch, platform, quota, expected):
    with monkeypatch.context() as patch:
        patch.setattr(os, "sched_getaffinity", lambda pid: range(128), raising=False)
        patch.setattr(cores, "cpu_quota", lambda: quota)
        patch.setattr(sys, "platform", platform)
        found = cores.usable_cores()
    assert found == expected

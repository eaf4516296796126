import threading

import pytest

import paramcc_lab as pcc
from paramcc_lab._util import cores
from paramcc_lab._util.budget import Budget, share_out

V1 = "sys/fs/cgroup/cpu,cpuacct"


@pytest.mark.parametrize(
    ("files", "quota"),
    [
        ({}, None),
        ({"proc/self/cgroup": "0::/", "sys/fs/cgroup/cpu.max": "max 100000\n"}, None),
        ({"proc/self/cgroup": "0::/", "sys/fs/cgroup/cpu.max": "250000 100000\n"}, 3),
        ({"proc/self/cgroup": "0::/", "sys/fs/cgroup/cpu.max": "5000 100000\n"}, 1),
        ({"proc/self/cgroup": "0::/", "sys/fs/cgroup/cpu.max": "something else"}, None),
        (
            {
                "proc/self/cgroup": "0::/jobs/mine\n",
                "sys/fs/cgroup/jobs/cpu.max": "200000 100000",
                "sys/fs/cgroup/jobs/mine/cpu.max": "800000 100000",
            },
            2,
        ),
        (
            {  # a container sees its own group at the top, under the name that its host uses
                "proc/self/cgroup": "5:memory:/docker/1\n4:cpu,cpuacct:/docker/1\n",
                f"{V1}/cpu.cfs_quota_us": "400000\n",
                f"{V1}/cpu.cfs_period_us": "100000\n",
            },
            4,
        ),
        (
            {
                "proc/self/cgroup": "4:cpu,cpuacct:/\n",
                f"{V1}/cpu.cfs_quota_us": "-1\n",
                f"{V1}/cpu.cfs_period_us": "100000\n",
            },
            None,
        ),
    ],
)
def test_a_quota_is_read_from_the_control_groups(files, quota, tmp_path):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores.cpu_quota(tmp_path) == quota


@pytest.mark.parametrize(
    ("variable", "quota", "expected"), [("", None, 48), ("", 3, 3), ("", 99, 48), ("64", 3, 64)]
)
def test_the_variable_goes_before_the_cores_and_the_quota(variable, quota, expected, monkeypatch):
    monkeypatch.setenv("PARAMCC_THREADS", variable)
    monkeypatch.setattr(cores, "_allowed_cores", lambda: 48)
    monkeypatch.setattr(cores, "cpu_quota", lambda: quota)
    assert Budget().threads == expected


@pytest.mark.parametrize("variable", ["0", "-2", "1.5", "all"])
def test_a_bad_number_of_threads_is_named(variable, monkeypatch):
    monkeypatch.setenv("PARAMCC_THREADS", variable)
    with pytest.raises(pcc.InputError, match=f"PARAMCC_THREADS must be .* not '{variable}'"):
        pcc.solve(pcc.ClusterEditing(pcc.Graph.from_edges([(0, 1)])))


def test_work_is_shared_among_the_threads_of_a_part():
    budget = Budget().on_threads(3).part()
    all_three_at_once = threading.Barrier(3, timeout=60)

    def work(item):
        all_three_at_once.wait()
        return item, threading.get_ident()

    items, workers = zip(*share_out(budget, work, range(6)), strict=True)
    assert items == (0, 1, 2, 3, 4, 5)
    assert len(set(workers)) == 3

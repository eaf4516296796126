import os
import subprocess
import sys

import pytest

HEAD = "from paramcc_lab._util.compilation import kernel\n"


@pytest.fixture
def run(tmp_path):
    (tmp_path / "callee.py").write_text(f"{HEAD}@kernel\ndef inner(): return 1\n")
    (tmp_path / "caller.py").write_text(
        f"{HEAD}from callee import inner\n@kernel\ndef outer(): return inner()\n"
    )

    def run(code="import caller; print(caller.outer())", **variables):
        env = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
        env |= {"PARAMCC_PROGRESS": "1", **variables}
        command = [sys.executable, "-B", "-c", code]
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip(), "compiling" in done.stderr

    return run


def test_kernels_are_cached_until_a_callee_changes(run, tmp_path):
    assert [run(), run()] == [("1", True), ("1", False)]
    (tmp_path / "callee.py").write_text(f"{HEAD}@kernel\ndef inner(): return 22\n")
    assert run() == ("22", True)


def test_kernels_run_where_no_cache_can_be_written(run, tmp_path):
    blocked = tmp_path / "__pycache__"
    blocked.write_text("A file in the folder's place stops even root, which permissions do not.")
    assert run(HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == ("1", True)
    assert not list(tmp_path.rglob("*.nbi"))


def test_importing_the_package_loads_nothing_heavy(run):
    heavy = "{'cvxpy', 'matplotlib', 'networkx', 'numba', 'pandas'}"
    assert run(f"import sys, paramcc_lab; print({heavy} & set(sys.modules))")[0] == "set()"

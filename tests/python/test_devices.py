"""The installed package on this machine. tests/cuda plays the other kinds of machine."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import quboswarm as qs
from reference import run_python

ROOT = Path(__file__).parents[2]
REASONS = "not built|no driver|driver too old|no device|GPU too old"


@pytest.mark.parametrize("method", ["swarm", "tabu", "anneal", "bifurcation", "mopso"])
def test_each_device_works_or_raises_its_reason(method):
    cpu, *gpus = qs.devices()
    assert (cpu.name, cpu.available) == ("cpu", True)
    assert gpus
    for gpu in gpus:
        if gpu.available:
            result = qs.solve([[-1, 3], [0, -2]], method, iterations=20, device=gpu.name)
            assert (result.device, result.objective) == (gpu.name, -2)
        else:
            assert re.match(rf"({REASONS}).*: \w", gpu.description)
            with pytest.raises(RuntimeError, match=re.escape(gpu.description)):
                qs.solve([[1]], method, device=gpu.name)


def test_the_build_is_the_one_asked_for():
    built = not qs.devices()[1].description.startswith("not built")
    assert os.environ.get("QUBOSWARM_CUDA") != ("OFF" if built else "ON")


def test_info_gives_each_description():
    command = [Path(sys.executable).parent / "quboswarm", "info"]
    shown = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert set(qs.devices()[1].description.split()) <= set(shown)


def test_importing_and_a_small_solve_do_not_look_for_a_driver_or_cublas():
    # The loader logs each library that it looks for, found or not.
    def searches(statement):
        script = f"import quboswarm as qs; {statement}"
        log = run_python(script, env=os.environ | {"LD_DEBUG": "libs"})
        return set(re.findall(r"find library=(libcu\w+)", log))

    assert searches("qs.solve([[1]], 'mopso', iterations=5)") == set()
    assert searches("qs.solve(qs.instances.load('gka7d'), time_limit=60, target=0)") == set()
    if not qs.devices()[1].description.startswith("not built"):
        assert "libcuda" in searches("qs.devices()")


def test_auto_says_nothing_if_there_is_no_gpu():
    script = """
        import quboswarm as qs
        result = qs.solve([[-1]], "mopso", iterations=10**12, target=-1)
        print(result.device)
    """
    assert run_python(script, env=os.environ | {"CUDA_VISIBLE_DEVICES": ""}) == "cpu\n"


@pytest.mark.parametrize(
    ("switch", "succeeds", "message"),
    [
        ("AUTO", True, "CPU only, because no working nvcc"),
        ("OFF", True, "CPU only, because QUBOSWARM_CUDA is OFF"),
        ("ON", False, "QUBOSWARM_CUDA is ON, but no working nvcc"),
        ("maybe", False, "must be AUTO, ON or OFF"),
    ],
)
def test_the_switch_on_a_machine_without_nvcc(switch, succeeds, message, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.25.2)\n"
        "project(switch NONE)\n"
        f'include("{ROOT}/cmake/Cuda.cmake")\n'
    )
    done = subprocess.run(
        ["cmake", "-S", tmp_path, "-B", tmp_path / "build"],
        env=os.environ | {"QUBOSWARM_CUDA": switch, "CUDACXX": str(tmp_path / "nvcc")},
        capture_output=True,
        text=True,
    )
    assert (done.returncode == 0) == succeeds
    assert message in " ".join((done.stdout + done.stderr).split())

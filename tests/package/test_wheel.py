"""The wheel that `tests/run` built from the source archive, in a new environment."""

import os
import platform
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def wheel():
    (path,) = (ROOT / "build/dist/repaired").glob("*manylinux*.whl")
    return path


@pytest.fixture(scope="module")
def home(wheel, tmp_path_factory):
    """An environment away from the checkout, with the wheel and what it needs, and no more."""
    home = tmp_path_factory.mktemp("home")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", home], check=True)
    install = ["--python", home / "bin" / "python", "install", "-q", "--no-compile", wheel]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    return home


def run(home, *command):
    environment = {"PATH": f"{home / 'bin'}:{os.defpath}"}
    done = subprocess.run(command, cwd=home, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_command_solves(home):
    assert "-190507" in run(home, "quboswarm", "solve", "gka5f")


def test_the_compiled_benchmark_verifies(home):
    assert run(home, "quboswarm-bench", "verify").endswith(" 0 failed\n")


def test_the_readmes_example_runs(home):
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    assert run(home, "python", "-c", example) == example.rpartition("# ")[2]


def test_it_carries_openblas_with_its_notices(wheel):
    archive = zipfile.ZipFile(wheel)
    assert "quboswarm/lib/libscipy_openblas.so" in archive.namelist()
    (notices,) = (name for name in archive.namelist() if "/licenses/openblas/LICENSE" in name)
    assert b"The OpenBLAS Project" in archive.read(notices)


def test_it_loads_its_own_openmp_and_not_the_systems(home):
    script = "import quboswarm as qs; qs.solve([[1]]); print(open('/proc/self/maps').read())"
    loaded = set(re.findall(r"/\S*libg?omp\S*", run(home, "python", "-c", script)))
    assert [Path(path).is_relative_to(home) for path in loaded] == [True]


def test_it_runs_on_a_cpu_without_avx(home):
    if platform.machine() != "x86_64":
        pytest.skip("the older CPU is an x86-64 one")
    binary = next(home.glob("lib/*/site-packages/quboswarm/bin/quboswarm-bench"))
    emulate = ("qemu-x86_64", "-cpu", "Nehalem")
    script = """if True:
        import quboswarm as qs
        print(qs.devices()[0].description.split()[-1])
        for method in qs._core.METHODS:
            print(qs.solve(qs.instances.load("gka6a"), method, iterations=50, seed=1).objective)
    """
    assert run(home, *emulate, home / "bin/python", "-c", script).split() == [
        "baseline",
        *["-3980.0"] * 5,
    ]
    assert "gka6a" in run(home, *emulate, binary, "paper", "--instances=gka6a", "--iterations=2")


@pytest.mark.parametrize("first", ["quboswarm", "scipy.linalg"])
def test_it_lives_beside_scipy_in_either_order(first):
    script = f"""if True:
        import {first}, numpy, scipy.linalg, quboswarm as qs
        a = numpy.eye(300, dtype="f")
        for _ in range(2):
            result = qs.solve(qs.instances.load("gka6a"), "mopso", iterations=50, seed=1)
            assert result.objective == -3980
            assert (scipy.linalg.blas.sgemm(1, a, a) == a @ a).all()
    """
    subprocess.run([sys.executable, "-c", script], check=True)

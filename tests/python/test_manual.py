"""Every example in the README and the manual runs, and every link between them leads somewhere."""

import inspect
import os
import re
import subprocess
import sys
from operator import attrgetter
from pathlib import Path

import pytest
from distributed import LocalCluster

import quboswarm as qs
from reference import run_python

ROOT = Path(__file__).resolve().parents[2]
LIBRARIES = ("pulp", "pyomo", "cvxpy", "qiskit", "ommx")
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda p: p.name
)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    run_python("\n".join(blocks(page, "python")), cwd=tmp_path)


@pytest.fixture
def scheduler():
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1"}
    with LocalCluster(n_workers=1, dashboard_address=None, **options) as cluster:
        yield cluster.scheduler_address


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "sh")], ids=lambda p: p.name
)
def test_shell_examples_run(page, tmp_path, monkeypatch, request):
    # What installs, builds or tests the project is done by the stages that run this test.
    script = re.sub(
        r"(?m)^(pip|cmake|tests/run|auditwheel|python -m build)\b.*",
        "",
        "".join(blocks(page, "sh")),
    )
    if "$SCHEDULER" in script:
        monkeypatch.setenv("SCHEDULER", request.getfixturevalue("scheduler"))
    for folder in ("bench", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=tmp_path, check=True)
    for example in re.findall(r"examples/(\w+)\.py", script):
        assert (tmp_path / f"{example}.png").read_bytes().startswith(b"\x89PNG")


def public_names():
    yield from (name for name in qs.__all__ if name != "instances")
    yield from (f"Problem.{name}" for name in vars(qs.Problem) if name[0] != "_")
    for module in ("instances", "plot", "sampler", *(f"interop.{name}" for name in LIBRARIES)):
        yield from (f"{module}.{name}" for name in attrgetter(module)(qs).__all__)


def test_the_reference_has_each_public_name_with_its_parameters():
    rows = re.findall(r"(?m)^\| (`.*?) \|", (ROOT / "docs/reference.md").read_text())
    listed = dict(re.findall(r"`([\w.]+)(\(.*?\))?`", " ".join(rows)))
    assert sorted(listed) == sorted(public_names())
    for name, shown in listed.items():
        if shown:
            parameters = inspect.signature(attrgetter(name)(qs)).parameters
            assert re.findall(r'(?<![\w"])\w+', shown) == [p for p in parameters if p != "self"]


def test_the_manual_stays_short():
    assert sum(len(page.read_text().split()) for page in PAGES) <= 16_000


def test_the_cpp_example_is_the_one_that_is_built():
    assert (ROOT / "examples/cpp/main.cpp").read_text() in blocks(ROOT / "docs/cpp.md", "cpp")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]

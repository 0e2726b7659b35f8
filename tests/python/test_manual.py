"""Every example in the README and the manual runs, and every link between them leads somewhere."""

import re
from pathlib import Path

import pytest

from reference import run_python

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda p: p.name
)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    run_python("\n".join(blocks(page, "python")), cwd=tmp_path)


def test_the_cpp_example_is_the_one_that_is_built():
    assert (ROOT / "examples/cpp/main.cpp").read_text() in blocks(ROOT / "docs/cpp.md", "cpp")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []

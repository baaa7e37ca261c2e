"""The examples in the manual and the notebooks run, and the manual keeps up with the product."""

import re

import nbformat
import pytest

import drama_core as dc
from drama_core.explain.lesson_steps import STEPS
from pages.ui.layout.navigation import TITLES
from tests.locations import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]


def read(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", read(page), re.DOTALL)


def run(cells):
    names = {}
    for cell in cells:
        exec(cell, names)
    return names


def run_notebook(name):
    notebook = nbformat.read(ROOT / "notebooks" / name, as_version=4)
    nbformat.validate(notebook)
    return run(cell.source for cell in notebook.cells if cell.cell_type == "code")


def last_rises(table):
    return table.pivot(index="horizon", columns="policy", values="regret").diff().iloc[-1]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run(blocks(page, "python"))["dc"] is dc


def test_the_example_files_are_read():
    rates, network = (block.encode() for block in blocks(DOCS / "reference/input.md", "csv"))
    assert dc.read_rates(rates, "miles").cost(5000) == 14
    assert dc.read_network(network).capacity.tolist() == [50, 40]


def test_the_notebook_of_the_papers_figures_shows_what_it_says():
    names = run_notebook("paper_figures.ipynb")
    a, b, c = (last_rises(names[f"panel_{letter}"]) for letter in "abc")
    assert a["Three types"] < a["Uniform"] < a["Two clusters"]
    assert b.idxmax() == "CE"
    assert c.is_monotonic_increasing
    assert set(names["panel_d"]["policy"]) == {"IRT", "BayesSelector", "RAMS"}


def test_the_notebooks_own_rule_beats_ce_and_is_ce_with_no_reach():
    names = run_notebook("your_own_policy.ipynb")
    regrets, tuning = (names[each].set_index("policy")["regret"] for each in ("table", "tuning"))
    assert regrets["Optimal"] < regrets["Mine"] < regrets["CE"]
    assert tuning["Reach 0"] == pytest.approx(regrets["CE"])
    assert tuning["Reach 2"] > tuning.min()


def test_the_source_files_that_the_manual_names_exist():
    folders = ("drama_core", "pages", "tests")
    sources = [
        f"/{file.relative_to(ROOT).as_posix()}" for each in folders for file in (ROOT / each).rglob("*")
    ]
    named = {name for page in PAGES for name in re.findall(r"`([a-z_/]+\.(?:py|js))`", read(page))} - {
        "app.py"
    }
    assert [name for name in named if not any(file.endswith(f"/{name}") for file in sources)] == []


def test_every_public_name_is_in_the_reference():
    listed = re.findall(r"::: drama_core\.(\w+)", read(DOCS / "reference/api.md"))
    assert sorted(listed) == sorted(dc.__all__)


def test_every_page_of_the_app_is_in_the_reference():
    text = read(DOCS / "reference/app.md")
    assert [title for title in TITLES.values() if f"| {title} |" not in text] == []


def test_the_lecture_plan_names_the_lessons_steps():
    text = read(DOCS / "guides/teaching.md")
    assert [step.title for step in STEPS if f"*{step.title}*" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", read(page)):
        target = page.parent / file
        assert target.exists()
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in read(target).lower()

import pytest
from starlette.formparsers import MultiPartParser

from drama_core.hosting.sharing import Room
from drama_core.scenarios import presets
from drama_core.scenarios.saving import to_link
from pages.ui import files
from pages.ui.navigation import TITLES

HUGE = [{"horizon": 10**8, "longest": 10**8}, {"futures": 10**6, "paths": 10**7, "horizon": 20_000}]


@pytest.mark.parametrize("changes", HUGE)
@pytest.mark.parametrize(
    ("name", "family", "query"),
    [
        ("sample_path", "multisecretary", {}),
        ("sample_path", "multisecretary", {"show": "Many paths"}),
        ("sample_path", "multisecretary", {"show": "Decision"}),
        ("design", "multisecretary", {}),
        ("regret", "multisecretary", {}),
        ("regret", "multisecretary", {"against": "regimes"}),
        ("regret", "matching", {"against": "budget"}),
        ("regret", "network", {}),
        ("fulfillment", "matching", {}),
        ("network", "network", {}),
    ],
)
def test_no_link_starts_a_huge_job(visit, name, family, query, changes):
    app = visit(name, s=to_link(presets.default_for(family).but(**changes)), **query)
    assert "Reduce the horizon" in app.error[0].value
    assert app.code[0].value.startswith("drama regret scenario.json")


@pytest.mark.parametrize("name", TITLES)
def test_an_extreme_scenario_breaks_no_page(visit, name):
    assert visit(
        name, presets.DEFAULT.but(horizon=10**8, longest=10**8, share=1000.0, seed=2**53, radius=1e200)
    ).title


def test_uploads_stay_in_memory_and_within_a_budget(visit, monkeypatch):
    assert MultiPartParser.spool_max_size == 0
    monkeypatch.setattr(files, "HELD", Room(1))
    someone_else = files.HELD.claim(1)
    app = visit("demand")
    app.file_uploader[0].set_value(("orders.csv", b"zip\n10001\n", "text/csv")).run()
    assert "too many visitors" in app.error[0].value
    del someone_else
    app.file_uploader[0].set_value(("orders.csv", b"zip\n10001\n", "text/csv")).run()
    assert not app.error

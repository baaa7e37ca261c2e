import base64
import zlib

import numpy as np
import pytest
from starlette.formparsers import MultiPartParser

from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.products import Products
from drama_core.experiments.scenarios.saving import to_json, to_link
from pages.ui.layout.navigation import TITLES
from pages.ui.server import uploads
from pages.ui.server.memory_budget import MemoryBudget
from tests.io.tables import heavy_files
from tests.problems.network.test_stopping import knapsacks

HUGE = [{"horizon": 10**8, "longest": 10**8}, {"futures": 10**6, "paths": 10**7, "horizon": 20_000}]


@pytest.mark.parametrize("changes", HUGE)
@pytest.mark.parametrize(
    ("name", "family", "query"),
    [
        ("sample_path", "multisecretary", {}),
        ("sample_path", "multisecretary", {"show": "Many paths"}),
        ("sample_path", "multisecretary", {"show": "Decision"}),
        ("regret", "multisecretary", {"sampled": "true"}),
        ("regret", "multisecretary", {"against": "regimes"}),
        ("regret", "matching", {"against": "budget"}),
        ("regret", "network", {}),
        ("fulfillment", "matching", {}),
        ("network", "network", {}),
    ],
)
def test_no_link_starts_a_huge_job(visit, name, family, query, changes):
    app = visit(name, s=to_link(presets.default_for(family).but(**changes)), **query)
    assert "Reduce the requests" in app.error[0].value
    assert app.code[0].value.startswith("drama regret scenario.json")


@pytest.mark.parametrize("name", ["design", "regret"])
def test_no_link_starts_a_huge_exact_job(visit, name):
    app = visit(name, s=to_link(presets.DEFAULT.but(**HUGE[0])))
    assert "Reduce the requests" in app.error[0].value


@pytest.mark.parametrize("name", TITLES)
def test_an_extreme_scenario_breaks_no_page(visit, name):
    assert visit(
        name, presets.DEFAULT.but(horizon=10**8, longest=10**8, share=1000.0, seed=2**53, radius=1e200)
    ).title


def test_uploads_stay_in_memory_and_within_a_budget(visit, monkeypatch):
    assert MultiPartParser.spool_max_size == 0
    monkeypatch.setattr(uploads, "HELD", MemoryBudget(1))
    someone_else = uploads.HELD.claim(1)
    app = visit("demand")
    app.file_uploader[0].set_value(("orders.csv", b"zip\n10001\n", "text/csv")).run()
    assert "too many visitors" in app.error[0].value
    del someone_else
    app.file_uploader[0].set_value(("orders.csv", b"zip\n10001\n", "text/csv")).run()
    assert not app.error


def upload(app, content):
    return app.file_uploader[0].set_value(("orders", content, "text/csv")).run()


@pytest.mark.parametrize(("variable", "value"), [("DRAMA_MAX_SECONDS", "0.05"), ("DRAMA_MAX_MEGABYTES", "9")])
def test_reading_is_held_to_the_limits(visit, monkeypatch, variable, value):
    texts = np.where(np.arange(60_000) < 3000, "10001", "x" * 120)
    app = visit("demand")
    with monkeypatch.context() as lowered:
        lowered.setenv(variable, value)
        assert variable in upload(app, heavy_files.parquet({"zip": texts})).error[0].value.replace("\\", "")
    assert not upload(app, b"zip\n10001\n").error


def test_a_link_to_a_hard_integer_program_starts_no_job(visit):
    app = visit("network", s=to_link(presets.network_scenario("Hard", Products.of(knapsacks(60, 20)))))
    assert "This would take about" in app.error[0].value


def test_a_link_with_a_huge_seed_is_refused(visit):
    data = to_json(presets.DEFAULT, indent=0).replace(b'"seed":1', b'"seed":1' + b"0" * 400)
    app = visit("design", s=base64.urlsafe_b64encode(zlib.compress(data)).decode())
    assert "The seed is about" in app.error[0].value

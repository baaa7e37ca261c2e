import base64
import json
import zlib
from pathlib import Path

import pytest

import drama_core as dc
from drama_core.scenarios import presets
from drama_core.scenarios.saving import VERSION, from_json, from_link, to_json, to_link

SAVED = Path(__file__).with_name("saved")
EXPECTED = json.loads((SAVED / "expected.json").read_text(encoding="utf-8"))
SCENARIOS = [
    *(presets.with_design(presets.DEFAULT, design) for design in presets.DESIGNS.values()),
    presets.DEFAULT.but(source=presets.CALIFORNIA_UTAH, seed=2**53, share=0.1 + 0.2),
    *map(presets.shipping_scenario, presets.SHIPPING),
    *map(presets.network_scenario, presets.NETWORKS),
]


def whole(saved, loaded):
    """Whether everything that was saved is still there. Later versions may add fields."""
    if isinstance(saved, dict):
        return all(whole(value, loaded[key]) for key, value in saved.items())
    return (
        all(whole(*pair) for pair in zip(saved, loaded, strict=True))
        if isinstance(saved, list)
        else saved == loaded
    )


@pytest.mark.parametrize("name", EXPECTED)
def test_files_and_links_of_released_versions_open_to_the_same_numbers(name):
    """Never regenerate the files in saved/: add new ones beside them."""
    text = (SAVED / name).read_text(encoding="utf-8")
    scenario = dc.load_scenario(text.strip() if name.endswith(".link") else SAVED / name)
    if name.endswith(".json"):
        assert whole(json.loads(text)["scenario"], json.loads(to_json(scenario))["scenario"])
    found = {
        policy: dc.simulate(scenario.problem(), scenario.policy(policy), scenario.seed).regret
        for policy in scenario.policies
    }
    assert found == pytest.approx(EXPECTED[name], rel=1e-6)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_round_trips(scenario):
    assert from_json(to_json(scenario)) == from_link(to_link(scenario)) == scenario
    assert from_json(to_json(scenario).decode().encode("utf-16")) == scenario


@pytest.mark.parametrize("name", ["v1-values.json", "v1-orders.json"])
def test_a_link_cannot_carry_an_upload(name):
    with pytest.raises(dc.InputError, match="cannot carry uploaded data"):
        to_link(dc.load_scenario(SAVED / name))


def changed(**fields):
    saved = json.loads(to_json(presets.DEFAULT))
    return json.dumps({**saved, "scenario": {**saved["scenario"], **fields}}).encode()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (to_json(presets.DEFAULT)[:-20], "damaged"),
        (b"[" * 100_000, "not a DRAMA"),
        (b'{"format": "drama-scenario", "version": 1, "scenario": ' + b"[" * 100_000, "damaged"),
        (b'{"format": "drama-scenario", "version": 1}', "damaged"),
        (b"\xff\x00\x81", "not a DRAMA"),
        (b" " * 13_000_000 + b"1", "12 MB"),
        (json.dumps({"format": "drama-scenario", "version": VERSION + 1, "scenario": 7}).encode(), "newer"),
        (changed(horizon=-1), "1 or more"),
        (changed(horizon=10**30), "damaged"),
        (changed(seed="7"), "seed"),
        (changed(policies=["__import__('os')"]), "does not apply"),
        (changed(extra=1), "unknown field"),
        (changed(source={"kind": "pickle"}), "kind"),
        (
            changed(source={"kind": "clusters", "clusters": [{"low": 0, "high": 2}, {"low": 1, "high": 3}]}),
            "overlap",
        ),
        (
            changed(source={"kind": "clusters", "clusters": [{"low": 0, "high": 1}], "spacing": 1e-12}),
            "wider",
        ),
        (
            changed(source={"kind": "fulfillment", "places": {"sample": "../x"}, "warehouses": []}),
            "no sample",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_get_a_clear_message(data, message):
    with pytest.raises(dc.InputError, match=message):
        from_json(data)


@pytest.mark.parametrize(
    ("token", "message"),
    [
        (to_link(presets.DEFAULT)[:-9], "damaged"),
        ("é!", "damaged"),
        ("", "damaged"),
        ("A" * 10_000, "too long"),
        (base64.urlsafe_b64encode(zlib.compress(b" " * 3_000_000)).decode(), "unpacks to more"),
    ],
    ids=range(5),
)
def test_bad_links_get_a_clear_message(token, message):
    with pytest.raises(dc.InputError, match=message):
        from_link(token)

import base64
import json
import zlib

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import VERSION, from_json, from_link, to_json, to_link
from tests.locations import SAVED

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
        (changed(name="x" * 13_000_000), "12 MB"),
        (changed(name="," * 2_000_000), "more numbers"),
        (json.dumps({"format": "drama-scenario", "version": VERSION + 1, "scenario": 7}).encode(), "newer"),
        (changed(horizon=-1), "1 or more"),
        (changed(horizon=10**30), "damaged"),
        (changed(seed=10**400), r"seed is about 10\^400"),
        (changed(share=10**400), "share"),
        (changed(source={"kind": "values", "values": [0] * 700_000, "weights": []}), "600,000"),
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


def objects(content):
    if isinstance(content, dict):
        yield content
    for inner in content.values() if isinstance(content, dict) else content:
        if isinstance(inner, dict | list):
            yield from objects(inner)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith(".json")])
def test_an_unknown_field_is_refused_at_any_depth(name):
    saved = json.loads((SAVED / name).read_bytes())
    for each in list(objects(saved)):
        each["mas"] = 9
        with pytest.raises(dc.InputError, match="unknown field `mas`"):
            dc.load_scenario(saved)
        del each["mas"]


def test_changes_are_brought_to_the_types_that_a_file_holds():
    design = presets.DEFAULT.source.but(clusters=[dc.Cluster(np.float32(0), np.int64(1))])
    loose = presets.DEFAULT.but(
        horizon=1e4, seed=np.int64(3), share=np.float32(0.25), static_tail=np.False_, source=design
    ).but(policies=np.array(["CE"]), name=np.str_("Mine"))
    exact = presets.DEFAULT.but(horizon=10_000, seed=3, share=0.25, static_tail=False, policies=("CE",))
    assert to_json(loose) == to_json(exact.but(name="Mine", source=presets.DESIGNS["Uniform values"]))
    assert from_link(to_link(loose)) == loose
    assert type(loose.horizon) is int
    network = presets.network_scenario("The paper's two resources").with_source(
        consumption=np.ones((6, 2), int), capacity=[3, 4]
    )
    assert from_json(to_json(network)) == network


@pytest.mark.parametrize("scenario", [presets.default_for(family) for family in ("", "matching", "network")])
def test_whatever_saves_also_loads(scenario):
    odd = [
        None,
        True,
        2.0,
        0.5,
        -1,
        np.nan,
        np.inf,
        10**5000,
        "1",
        "\ud800",
        [],
        [[1.0]],
        {},
        np.int8(3),
        len,
    ]
    saved = 0
    for change, part in ((scenario.but, scenario), (scenario.with_source, scenario.source)):
        for field in (*part.__struct_fields__, "unknown"):
            for value in odd:
                try:
                    data = to_json(new := change(**{field: value}))
                except dc.InputError:
                    continue
                assert from_json(data) == new
                saved += 1
    assert saved > 20

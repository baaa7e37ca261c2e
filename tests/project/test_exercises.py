"""Each exercise's link sets it up, and its printed answer is the true one."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest

import drama_core as dc
from drama_core.experiments.scenarios.saving import from_link
from drama_core.experiments.sweeps import horizons
from pages.ui.layout.navigation import pages_for
from tests.locations import ROOT

GUIDE = (ROOT / "docs/guides/teaching.md").read_text(encoding="utf-8")
RAMS = "RAMS ∞"


def regret(scenario, name):
    return dc.regret(scenario.problem(), scenario.policy(name)).mean


def loss(scenario, name):
    return scenario.words.amount(regret(scenario, name))


def growth(scenario, name):
    short, long = (regret(scenario.but(horizon=each), name) for each in (100, scenario.longest))
    return f"{long / short:.1f}"


def shares(scenario):
    table = dc.compare(scenario.problem(), [scenario.policy(name) for name in scenario.policies])
    return "{:.1%}, {:.1%} and {:.1%}".format(*table["reward"] / (table["reward"] + table["regret"]))


def first_win(scenario):
    sized = (scenario.but(horizon=each) for each in horizons(scenario.longest))
    return next(each.horizon for each in sized if regret(each, "CwG") < regret(each, "CE"))


ANSWERS = {
    1: shares,
    2: lambda s: f"It loses {loss(s, 'Your curve')}, and CE {loss(s, 'CE')}",
    3: lambda s: f"{loss(s, 'CE')} and {loss(s, RAMS)}, and then {loss(s.with_budget(150), 'CE')} for CE",
    4: lambda s: growth(s, "CE"),
    5: lambda s: f"{growth(s, 'CE')} for CE and {growth(s, RAMS)} for RAMS",
    6: lambda s: f"{loss(s, 'CE')} with {s.budget} rooms, and {loss(s.with_budget(40), 'CE')} with 40",
    7: lambda s: f"{first_win(s):,} travellers",
    8: lambda s: f"CE with the right one: {loss(s.informed(), 'CE')} against {loss(s, RAMS)}",
}


@pytest.mark.parametrize("number", ANSWERS)
def test_the_answer_follows_from_the_link(number):
    link = urlsplit(re.search(rf"^\[exercise {number}\]: (.+)$", GUIDE, re.MULTILINE)[1])
    scenario = from_link(parse_qs(link.query)["s"][0])
    assert link.path.lstrip("/") in pages_for(scenario)
    assert re.search(rf"^\| {number} \| (.+?) \|", GUIDE, re.MULTILINE)[1] == ANSWERS[number](scenario)


def test_the_readmes_opening_figures():
    flight = dc.Multisecretary(dc.clustered([dc.Cluster(80, 160), dc.Cluster(320, 400)]), 300, 150)
    table = dc.compare(flight, [dc.FirstCome(), dc.CE(), dc.RAMS(float("inf"))])
    first_come, ce, rams = table["regret"] / (table["reward"] + table["regret"])
    assert first_come == pytest.approx(1 / 3, abs=0.01)
    assert f"loses {ce:.1%}, and a better one {rams:.1%}" in (ROOT / "README.md").read_text(encoding="utf-8")

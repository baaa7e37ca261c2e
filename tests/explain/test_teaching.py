import pytest

import drama_core as dc
from drama_core.experiments.scenarios.presets import CALIFORNIA_UTAH, DEFAULT
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain import decision, paper
from drama_core.explain.games import take_or_pass
from drama_core.plots.output import standalone_html
from drama_core.plots.paths.game import game_figure


def test_every_decision_is_explained_as_it_was_taken():
    scenario = DEFAULT.but(horizon=260, policies=DEFAULT.offered, futures=7)
    problem = scenario.problem()
    runs = {name: dc.simulate(problem, scenario.policy(name), scenario.seed) for name in scenario.policies}
    for period in [*range(1, 260, 17), 260, *decision.costliest(runs, "")]:
        for each in decision.inspect(problem, runs, scenario.seed, period):
            assert ("**takes**" in each.outcome) == bool(each.step.action)
            assert ("costs nothing" in each.outcome) == (each.step.compensation == 0)
            if len(each.draws):
                assert (len(each.draws), each.draws.mean()) == (7, pytest.approx(each.step.threshold))
            if "holds its threshold in the gap" in each.reason:
                assert each.step.cutoff == 0.5


def test_a_game_played_like_a_policy_ties_with_it():
    played = take_or_pass.Game.start(DEFAULT, 30)
    for action in dc.simulate(
        played.scenario.problem(), dc.CE(), DEFAULT.seed, path=take_or_pass.GAME_PATH
    ).steps["action"]:
        played = played.decide(bool(action))
    runs = played.results()
    assert played.over
    assert runs["You"].regret == runs["CE"].regret
    assert "tied with CE" in take_or_pass.verdict(runs, "")


@pytest.mark.parametrize(
    ("source", "accept", "taken"),
    [(DEFAULT.source, True, 10), (DEFAULT.source, False, 0), (CALIFORNIA_UTAH, False, 10)],
)
def test_a_game_keeps_to_the_budget(source, accept, taken):
    played = take_or_pass.Game.start(DEFAULT.but(source=source), 20)
    while not played.over:
        played = played.decide(accept)
    assert played.results()["You"].steps["action"].sum() == taken


def test_the_figure_holds_no_future_and_exports_with_no_network():
    played = take_or_pass.Game.start(DEFAULT, 20).decide(True).decide(False)
    figure = game_figure(dc.bimodal(), played.seen, played.choices, 20, "Value")
    dots = {trace["name"]: list(trace["y"]) for trace in figure.data if trace["name"]}
    assert dots == dict(zip(("taken", "passed", "now"), played.seen[:, None].tolist(), strict=True))
    page = standalone_html(figure)
    assert "<script src" not in page and len(page) > 1_000_000


@pytest.mark.parametrize("letter", paper.PANELS)
def test_a_sample_of_the_stored_results(letter):
    every, stored = paper.PANELS[letter].points(), paper.stored(letter)
    assert [(p.labels["series"], p.scenario.horizon) for p in every] == list(
        zip(stored["series"], stored["horizon"], strict=True)
    )
    points = [p for p in every if p.scenario.horizon <= (2000 if p.exact else 20 if letter == "d" else 100)]
    both = tidy_table(points, run_all(points)).merge(stored, on=["series", "horizon"])
    assert len(both) >= 3
    assert both["regret_x"].tolist() == pytest.approx(both["regret_y"].tolist(), rel=1e-6)


def test_disagreements_with_the_paper_are_reported():
    assert "Three types at 100, 1,000" in paper.agreement(paper.PANELS["a"], paper.stored("a"))

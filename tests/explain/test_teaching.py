import re

import pandas as pd
import pytest

import drama_core as dc
from drama_core._utils.story import Story
from drama_core.experiments.scenarios.presets import BUSINESSES, CALIFORNIA_UTAH, DEFAULT, DESIGNS, PLAIN
from drama_core.experiments.tasks import run_all, tidy_table
from drama_core.explain import decision, lesson, paper, recap
from drama_core.explain.games import deals, take_or_pass
from drama_core.explain.games.screens import solo_screen
from drama_core.explain.lesson_steps import STEPS
from drama_core.plots.regret.paper import paper_figure


def test_every_decision_is_explained_as_it_was_taken():
    scenario = DEFAULT.but(horizon=260, policies=DEFAULT.offered, futures=7)
    problem = scenario.problem()
    runs = {name: dc.simulate(problem, scenario.policy(name), scenario.seed) for name in scenario.policies}
    for period in [*range(1, 260, 17), 260, *decision.costliest(runs, scenario.words)]:
        for each in decision.inspect(problem, runs, scenario.seed, period):
            assert ("**took**" in each.outcome) == bool(each.step.action)
            assert ("cost nothing" in each.outcome) == (each.step.compensation == 0)
            if len(each.draws):
                assert (len(each.draws), each.draws.mean()) == (7, pytest.approx(each.step.threshold))
            if "holds its threshold in the gap" in each.reason:
                assert each.step.cutoff == 0.5


@pytest.mark.parametrize("word", ["threshold", "policy", "gap", "radius", "futures", "path", "β", "forecast"])
def test_the_lesson_explains_a_word_where_it_first_uses_it(word):
    assert re.search(rf"(\*\*)?\b{word}", " ".join(step.text for step in STEPS))[1] == "**"


def test_no_step_has_two_new_words():
    assert max(step.text.count("**") for step in STEPS) == 2


def test_the_lesson_is_told_in_the_visitors_story_and_keeps_an_old_links_values():
    hotel, gap = BUSINESSES["Rooms in a hotel"], STEPS[3]
    assert "short of rooms" in lesson.text_of(gap, hotel)
    assert lesson.control_words(gap, hotel)[1][0.5] == "€140"
    assert lesson.retold(gap.scenario(0.5), DEFAULT).source == DEFAULT.source
    assert lesson.retold(gap.scenario(0.5), PLAIN) == gap.scenario(0.5)
    odd = DEFAULT.but(story=Story(items="**{w}**"))
    assert r"short of \*\*\{w\}\*\*" in lesson.text_of(gap, odd)


def test_released_links_open_the_same_steps():
    assert [step.number for step in STEPS] == [11, 1, 2, 3, 4, 5, 8, 6, 7, 9, 10]


@pytest.mark.parametrize("published", [False, True])
def test_the_recap_names_the_true_winners_and_losers(published):
    scenario = STEPS[-1].scenario(200)
    scenario = lesson.with_published_cwg(scenario) if published else scenario
    points = recap.points(scenario)
    table = tidy_table(points, run_all(points))
    sentences = recap.verdict(table).replace("**", "").split(". ")
    cwg = dc.CwG() if published else dc.CwG("auto", static_tail=False)
    for case in recap.CASES:
        problem = case.source.problem(200, case.share)
        ce, mine, rams = (dc.regret(problem, each).mean for each in (dc.CE(), cwg, dc.RAMS(float("inf"))))
        verb = "matches" if mine == pytest.approx(ce) else "beats" if mine < ce else "loses to"
        assert any(f"{verb} CE" in each and case.phrase in each for each in sentences)
        assert ("RAMS ∞" in recap.winners(table, case)) == (rams <= min(ce, mine) + 1e-9)


def test_a_game_played_like_a_policy_ties_with_it():
    played = take_or_pass.Game.start(DEFAULT, 30)
    for action in dc.simulate(played.scenario.problem(), dc.CE(), DEFAULT.seed, path=played.path).steps[
        "action"
    ]:
        played = played.decide(bool(action))
    runs = played.results()
    assert played.over
    assert runs["You"].regret == runs["CE"].regret
    assert runs["You"].reward == sum(round(value) for value in played.values[list(played.choices)])


@pytest.mark.parametrize(
    ("source", "accept", "taken"),
    [(DEFAULT.source, True, 10), (DEFAULT.source, False, 0), (CALIFORNIA_UTAH, False, 10)],
)
def test_a_game_keeps_to_the_budget(source, accept, taken):
    played = take_or_pass.Game.start(DEFAULT.but(source=source), 20)
    while not played.over:
        played = played.decide(accept)
    assert played.results()["You"].steps["action"].sum() == taken


@pytest.mark.parametrize("design", ["Two clusters with a gap", "Uniform values", "Three types"])
def test_taking_every_high_value_is_never_a_perfect_game(design):
    for seed in range(20):
        game = take_or_pass.Game.start(DEFAULT.but(source=DESIGNS[design], seed=seed, policies=("CE",)), 30)
        values = game.scenario.problem().arrivals(seed, game.path)[1]
        high = [value for value in values if value > 0.5]
        assert abs(len(high) - 15) >= deals.MISMATCH
        assert sum(high[:15]) < sum(sorted(values)[15:]) - 1e-9
        assert take_or_pass.Game(game.scenario.but(policies=("RAMS",))).path == game.path


def test_values_that_leave_no_choice_still_get_a_deal():
    worthless = DEFAULT.source.but(clusters=(dc.Cluster(-2, -1),))
    assert take_or_pass.Game.start(DEFAULT.but(source=worthless), 20).path == 1


def test_the_opening_game_says_what_happens_on_average():
    game = take_or_pass.Game.opening(DEFAULT, 0)
    points = take_or_pass.average_points(game.scenario)
    said = take_or_pass.average_sentence(tidy_table(points, run_all(points)), DEFAULT.words)
    assert "First come loses $1,040, CE $82, CwG $49 and RAMS $47." in said
    assert "no rule can lose less than $46 on average" in said
    screen = solo_screen(game)
    assert [rival["name"] for rival in screen["rivals"]] == ["Hindsight", "First come", "CE", "CwG", "RAMS"]
    assert screen["rivals"][1]["taken"] == [True] * 10 + [False] * 10
    assert [each["text"] for each in screen["groups"]] == [
        "Half offer $80 to $160",
        "Half offer $320 to $400",
    ]


def test_a_mistake_that_hindsight_shares_is_explained():
    game = take_or_pass.Game.opening(DEFAULT, 0)
    runs = {name: run for name, run in game.results().items() if name != "First come"}
    said = take_or_pass.costliest_sentence(game.problem, runs, DEFAULT.words)
    assert "take $342, which lost **$40**. Hindsight took it too, but had kept more seats" in said


def test_only_a_whole_game_on_the_same_offers_is_believed():
    game = take_or_pass.Game.opening(DEFAULT, 0)
    for report in (None, {"deal": "other", "choices": [True] * 20}, {"deal": game.deal, "choices": [True]}):
        assert game.replayed(report) == game
    assert sum(game.replayed({"deal": game.deal, "choices": [True] * 99}).choices) == 10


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
    said = paper.findings(paper.PANELS["a"], paper.stored("a"))
    assert "We agree throughout on “Uniform”." in said
    assert "“Two clusters” misses at 100, 1,000 and 100,000 requests." in said
    assert "“Three types” misses at every length." in said
    assert "fully with panel (c), and in part with panels (a), (b) and (d)" in paper.summary()


def test_the_reasons_given_for_the_disagreements_still_fit():
    a, b = (paper.differences(paper.PANELS[letter], paper.stored(letter)) for letter in "ab")
    errors = a["Difference"].str.partition("%")[0].astype(float).groupby(a["Curve"])
    assert errors.get_group("Two clusters").abs().argmax() == 0
    assert errors.max()["Three types, no tail"] < 0 < errors.min()["Three types"]
    assert set(b.loc[b["Agrees"] == "NO", "Requests"]) == {"100", "1,000"}
    misses = pd.concat([a, b]).query("Agrees == 'NO'")
    explained = misses["Curve"].str.startswith("Three types") | misses["Requests"].isin(["100", "1,000"])
    assert explained.sum() > 0.5 * (len(misses) + len(paper.checks(paper.PANELS["d"], paper.stored("d"))))
    rams = paper.stored("d").query("series == 'RAMS'")
    assert (rams["difference"] < 0.02 * (rams["regret"] - rams["difference"])).all()


@pytest.mark.parametrize("letter", paper.PANELS)
def test_a_panels_sentence_table_and_rings_count_the_same_checks(letter):
    panel, table = paper.PANELS[letter], paper.stored(letter)
    rows = paper.differences(panel, table)
    misses = rows[rows["Agrees"] == "NO"]
    assert f"{len(rows) - len(misses)} of the {len(rows)} " in paper.verdict(panel, table)
    rings = [x for each in paper_figure(panel, table, log=True).data if each.name == "A miss" for x in each.x]
    assert [f"{x:,}" for x in rings] == misses["Requests"].tolist()


def test_a_point_that_agrees_only_by_its_margin_says_so():
    panel, table = paper.PANELS["b"], paper.stored("b")
    rows = paper.differences(panel, table)
    beyond = rows[rows["Difference"].str.partition("%")[0].astype(float).abs() > 10]
    assert set(beyond["Agrees"]) == {"NO", "yes, within its margin"}
    assert "allowing for the margins" in paper.verdict(panel, table)

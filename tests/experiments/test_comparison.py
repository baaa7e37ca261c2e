import math

import numpy as np
import pytest

import drama_core as dc
from drama_core.experiments import progress_bar
from drama_core.experiments.plan import Plan
from drama_core.experiments.scenarios.presets import DEFAULT


def sized(horizon):
    return dc.Multisecretary(dc.bimodal(), horizon, horizon // 2)


class Above(dc.Policy):
    def __init__(self, level=0.5):
        self.level = level

    def act(self, state):
        return int(state.allowed[1] and state.rewards[1] > self.level)


@pytest.mark.parametrize("options", [{}, {"paths": 9, "seed": 3}, {"paths": 9, "sharp": True, "threads": 2}])
def test_a_row_is_the_policys_regret_and_its_paired_difference(options):
    policies = [Above(0.9), dc.CE(), dc.RAMS(3)]
    table = dc.compare(sized(20), policies, **options)
    found = [dc.regret(sized(20), policy, **options) for policy in policies]
    best = min(found, key=lambda each: each.mean)
    assert table["policy"].tolist() == ["Above", "CE", "RAMS"]
    assert table["regret"].tolist() == [each.mean for each in found]
    assert table["method"].tolist() == [each.method for each in found]
    assert table["difference"].tolist() == pytest.approx([each.mean - best.mean for each in found])
    assert table["difference_margin"].tolist() == [(each - best).margin for each in found]


def test_scaling_compares_within_each_horizon():
    table = dc.scaling(sized, iter([dc.CE(), dc.Optimal()]), np.array([40, 10, 40]))
    assert table["horizon"].tolist() == [10, 40, 10, 40]
    assert table["verdict"].tolist() == ["behind", "behind", "best", "best"]
    assert table["difference"][1] == dc.compare(sized(40), [dc.CE(), dc.Optimal()])["difference"][0]


def test_namesakes_are_told_apart():
    policies = [dc.RAMS(2), dc.RAMS(math.inf), Above(0.1), Above(), dc.CE(), dc.CE()]
    names = ["RAMS(futures=2)", "RAMS(futures=inf)", "Above(level=0.1)", "Above(level=0.5)", "CE", "CE #2"]
    assert dc.compare(sized(6), policies, paths=2)["policy"].tolist() == names


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: dc.compare(sized(5), []), "no policies"),
        (lambda: dc.compare(sized(5), [dc.CE]), r"instance: CE\(\)"),
        (lambda: dc.compare(sized(5), "CE"), "not a policy"),
        (lambda: dc.compare(sized, [dc.CE()]), "not a problem"),
        (lambda: dc.compare(sized(5), [dc.CE()], paths=0), "paths"),
        (lambda: dc.compare(sized(5), [dc.CE()], floor="Optimal"), "names no policy"),
        (lambda: dc.compare(sized(5), [dc.Policy(), dc.Nearest()]), "Nearest does not apply"),
        (lambda: dc.scaling(sized(5), [dc.CE()], [5]), "lambda T"),
        (lambda: dc.scaling(sized, [dc.CE()], 5), "Give a list"),
        (lambda: dc.scaling(sized, [dc.CE()], [2.5]), "horizon"),
        (lambda: dc.scaling(lambda horizon: None, [dc.CE()], [5]), "not a problem"),
    ],
)
def test_misuse_is_refused_before_any_work(call, words):
    with pytest.raises(dc.InputError, match=words):
        call()


def test_batches_do_not_change_an_estimate(monkeypatch):
    whole = dc.regret(sized(20), dc.RAMS(3), paths=7, sharp=True)
    monkeypatch.setattr(Plan, "_paths_between_reports", lambda plan: 2)
    assert dc.regret(sized(20), dc.RAMS(3), paths=7, sharp=True, threads=2).scores == pytest.approx(
        whole.scores
    )


@pytest.mark.parametrize("delay", [1e6, 0])
@pytest.mark.parametrize("function", [dc.compare, dc.regret])
def test_only_long_work_shows_progress(function, delay, monkeypatch, capsys):
    monkeypatch.setattr(progress_bar, "DELAY", delay)
    function(sized(10), Above(), paths=3)
    printed = capsys.readouterr()
    assert printed.out == ""
    assert ("%|" in printed.err) == (delay == 0)


def test_reprs_are_short_and_tell_settings_apart():
    assert [repr(dc.RAMS()), repr(dc.RAMS(5, kept=True))] == ["RAMS()", "RAMS(futures=5, kept=True)"]
    assert repr(dc.CwG(static_tail=1)) == "CwG(static_tail=1)"
    assert (
        dc.RAMS().spelled_out()
        == "RAMS(futures=50, simulator=None, kept=False, static_tail=False, weighted=False)"
    )
    assert repr(sized(10)).endswith("horizon=10, budget=5)")
    for each in (dc.sample_demand("unit-square"), DEFAULT, dc.profile(sized(10), dc.CE(), [1, 5])):
        assert repr(each).startswith(type(each).__name__) and len(repr(each)) < 160

import numpy as np
import pytest
from scipy import stats

from benchmarks.backtest_coverage import SEASONS, coverage, savings
from drama_core.experiments.backtest.savings import Saving, interval


@pytest.mark.parametrize(("season", "cover"), [("Steady", 1.25), ("±40% over 13 cycles", 1.0)])
def test_the_interval_seldom_misses_on_simulated_logs(season, cover):
    found = savings(6, 60, SEASONS[season], cover, futures=3)
    by_length = {}
    for length in (3, 6, 12, 30):
        windows = np.lib.stride_tricks.sliding_window_view(found, length, axis=1)[:, ::3]
        by_length[length] = coverage(windows.reshape(-1, length), found.mean())
    assert max(each.missed for each in by_length.values()) <= 0.1
    assert by_length[3].given == 0
    assert by_length[30].given > 0.8


@pytest.mark.parametrize("cycles", [10, 24, 50])
@pytest.mark.parametrize("chance", [0.1, 0.4, 1.0])
def test_rare_large_savings_do_not_fool_the_interval(chance, cycles):
    rng = np.random.default_rng(0)
    backtests = (rng.random((300, cycles)) < chance) * (rng.exponential(size=(300, cycles)) - 0.3)
    assert coverage(backtests, 0.7 * chance).missed <= 0.1


def test_symmetric_independent_savings_get_students_interval():
    each = np.array([1.0, 9, 3, 7, 4, 6, 2, 8])
    assert interval(each) == pytest.approx(
        8 * np.array(stats.ttest_1samp(each, 0).confidence_interval(0.975))
    )


@pytest.mark.parametrize(
    ("saved", "verdict", "record"),
    [
        ([10, 9, 12, 8, 11, 10], "saves", (6, 0, 0)),
        ([-10, -9, -12, -8, -11, -10], "costs more", (0, 0, 6)),
        ([10, 9, 12, 8, 11], "no clear difference", (5, 0, 0)),
        ([10, 9, 12, 8, 11, 10, 1e-12, -1], "no clear difference", (6, 1, 1)),
    ],
)
def test_the_verdict_follows_the_interval(saved, verdict, record):
    before = np.full(len(saved), 100.0)
    found = Saving.between(before, before - saved)
    assert found.verdict == verdict
    assert (found.cycles_won, found.cycles_tied, found.cycles_lost) == record
    assert np.isnan(found.saving_low) == (verdict == "no clear difference")
    assert found.saving_share == pytest.approx(np.mean(saved) / 100)

"""Every view's sentence, chart, table, caption, CSV and Python code come from the same result.

The pages and their views are found by opening them, so a new one is covered.
"""

import base64
import io
import json
import re
import sys
from contextlib import redirect_stdout
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import drama_core as dc
from drama_core._utils.text import csv_bytes, percent, without_markdown
from drama_core.experiments import decision_costs, tables
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.what_if import WhatIf
from drama_core.explain import paper
from drama_core.explain.sentences.why import costs_table
from drama_core.problems.multisecretary.threshold_map import fall_halfway
from pages.ui.controls import choices
from pages.ui.layout import charts, download_menu
from pages.ui.layout.navigation import TITLES
from pages.ui.server import compute
from tests.pages.figures import figures

# These show a story, a game or a file, and not a scenario's result.
WITHOUT_SUCH_VIEWS = {"start", "play", "demand", "backtest", "route"}
VIEW_KEYS = {"show", "view", "against", "panel"}
EDITORS = {"Edit"}

# The stock is on no round grid, and the seed is not the default, so that a part that ignores either shows.
SMALL = presets.DEFAULT.but(
    horizon=37, share=16 / 37, longest=20, paths=6, seed=5, futures=3, policies=("CE", "RAMS")
)
MISLED = SMALL.but(policies=("CE", "Learning CE", "Optimal"), what_if=WhatIf("error", 0.3))
SIZES = {"horizon": 24, "longest": 20, "paths": 4, "futures": 2, "seed": 5}
SCENARIOS = {
    "what_if": [MISLED, SMALL.but(what_if=WhatIf("uncertainty", 0.2, told=True))],
    "fulfillment": [presets.shipping_scenario("The paper's unit square").but(**SIZES)],
    "network": [
        presets.network_scenario(name).but(**SIZES)
        for name in ("The paper's two resources", "A hub and three spokes")
    ],
}
CASES = [
    (page, each) for page in TITLES if page not in WITHOUT_SUCH_VIEWS for each in SCENARIOS.get(page, [SMALL])
]
KEYS = ["series", "policy", "horizon", "share", "gap", "beta", "amount", "radius", "futures"]
KEYS += ["period", "periods_left", "stock", "taken"]
REGRETS = "(?i)regret on|regret$|lost|loses|computed|behind"  # headings in a page's tables
# A measured number has decimals. Those that follow these words are settings.
MEASURED = re.compile(r"(?<![\d.,^])(?<!radius of )(?<!β = )\d[\d,]*\.\d+(?![\d%]| times the (?:req|listed))")


class Export(NamedTuple):
    csv: pd.DataFrame
    names: dict  # what its code leaves behind
    is_drawn: bool


class Screen(NamedTuple):
    views: dict
    sentence: str
    caption: str
    charts: list
    cells: list
    exports: list


def run_code(code):
    names = {}
    with redirect_stdout(io.StringIO()):
        exec(code, names)
    return names


@pytest.fixture
def look(visit, monkeypatch):
    """Opens a view, and gathers what it shows and what its Download menu offers."""
    monkeypatch.setattr(compute, "MORE_PATHS", (8,))
    shortest = paper.Panel.points
    monkeypatch.setattr(
        paper.Panel, "points", lambda panel: [p for p in shortest(panel) if p.size == shortest(panel)[0].size]
    )
    views, offered, export = {}, [], download_menu.export

    def recording_export(name, table, drawn, code, *more, **options):
        export(name, table, drawn, code, *more, **options)
        offered.append((csv_bytes(table()), code(), drawn, options.get("title")))

    def recording(choose):
        def choose_and_record(label, key, options, *more, **named):
            if key in VIEW_KEYS:
                views[key] = [each for each in options if each not in EDITORS]
            return choose(label, key, options, *more, **named)

        return choose_and_record

    for module in [download_menu, *(each for name, each in sys.modules.items() if name.startswith("pages."))]:
        if getattr(module, "export", None) is export:
            monkeypatch.setattr(module, "export", recording_export)
    for name in ("view", "among"):
        monkeypatch.setattr(choices, name, recording(getattr(choices, name)))

    def open_view(page, scenario, **query):
        offered.clear()
        app = visit(page, scenario, **query)
        assert [each.value for each in app.error] == []
        heading = app.session_state[charts.HEADING]
        saved = [json.loads(figure.to_json()) for _, _, drawn, _ in offered for figure in drawn]
        on_page = [each for each in map(json.loads, figures(app)) if "layout" in each]
        return Screen(
            dict(views),
            offered[0][3] or heading.title,
            heading.about,
            on_page or saved,
            [
                without_markdown(cell)
                for each in app.table
                for cell in each.value.filter(regex=REGRETS).stack()
            ],
            [
                Export(pd.read_csv(io.BytesIO(csv)), run_code(code), bool(drawn))
                for csv, code, drawn, _ in offered
            ],
        )

    yield open_view
    # A view's module that was first imported here has taken the recording function.
    for name, module in list(sys.modules.items()):
        if name.startswith("pages.") and getattr(module, "export", None) is recording_export:
            module.export = export


def table_from_code(names):
    if "runs" in names:
        steps = tables.steps_table(names["runs"])
        return steps.assign(order=steps["period"], extra_distance=steps["compensation"])
    if "profiles" in names:
        return tables.profile_table(names["profiles"])
    if "maps" in names:
        return costs_table({name: decision_costs.drawn_grid(each) for name, each in names["maps"].items()})
    return names["table"]


def check_code_gives_the_csv(export, is_whole):
    """Unless it `is_whole`, the code was cut short, and its rows must be among the CSV's."""
    csv, found = export.csv, table_from_code(export.names)
    if "reference" in export.names:
        assert export.names["reference"]["regret"].item() == pytest.approx(csv["regret"].iloc[-1])
        csv = csv[:-1]
    if "series" in csv:
        csv = csv.assign(policy=csv["series"])
    keys = [key for key in [*KEYS, "order"] if key in csv and key in found]
    csv, found = (each.round(dict.fromkeys(keys, 9)) for each in (csv, found))
    both = csv.merge(found, on=keys, validate="one_to_one", suffixes=("", " by code"))
    assert len(both) == len(csv if is_whole else found) > 0
    shared = [
        name for name in csv.select_dtypes("number") if f"{name} by code" in both.select_dtypes("number")
    ]
    compared = [name for name in shared if not name.startswith("difference")]  # they need every rival
    assert compared
    for name in compared:
        np.testing.assert_allclose(both[name], both[f"{name} by code"], rtol=1e-6, atol=1e-9, err_msg=name)


def answers(export):
    """The numbers that a result comes down to, by policy."""
    csv, names = export.csv, export.names
    if "runs" in names:
        return csv.groupby("policy")["compensation" if "compensation" in csv else "extra_distance"].sum()
    if "maps" in names:
        problem = names["problem"]
        return pd.Series(
            {name: each.regret(problem.horizon, problem.budget) for name, each in names["maps"].items()}
        )
    measures = [name for name in csv if name.startswith("regret")]
    rows = csv[:-1] if "reference" in names else csv
    return rows.set_index("policy" if "policy" in csv else csv.columns[0])[measures].stack().droplevel(1)


def numbers_in(part):
    if isinstance(part, dict):
        if "bdata" in part:
            return np.frombuffer(base64.b64decode(part["bdata"]), part["dtype"]).tolist()
        part = list(part.values())
    if isinstance(part, list):
        return [number for each in part for number in numbers_in(each)]
    return [part] if isinstance(part, int | float) else []


def is_among(number, pool, tolerance):
    return bool(np.isclose(pool, number, rtol=1e-4, atol=tolerance).any())


def check_chart_draws_the_csv(screen, export):
    traces = [trace for chart in screen.charts for trace in chart["data"]]
    drawn = np.array(numbers_in([[trace.get(axis) for axis in "xyz"] for trace in traces]), dtype=float)
    if "runs" in export.names:  # a path is drawn with one policy or all, and sometimes at one request
        labels = " ".join(words_on(screen))
        said = [number for number, _ in measured(labels)] + drawn.tolist()
        facts = export.csv.select_dtypes("float").to_numpy().ravel().tolist() + answers(export).tolist()
        assert any(is_among(fact, said, 0.0) for fact in facts if fact % 1 > 1e-6)
        return
    for policy, regret in answers(export).items():
        assert is_among(regret, drawn, 1e-9) or regret == 0, f"{policy}'s {regret} is not drawn"
    if "margin" in export.csv:
        bars = numbers_in([trace.get("error_y", {}).get("array") for trace in traces])
        rows = export.csv[: len(answers(export))].query("margin > 0")
        for row in rows.itertuples():
            top = answers(export).iloc[row.Index] + row.margin
            assert is_among(top, drawn, 1e-9) or is_among(row.margin, bars, 1e-9), f"{row.policy} has no band"


def words_on(screen):
    return [note["text"] for chart in screen.charts for note in chart["layout"].get("annotations", [])]


def measured(text):
    """Each measured number, with how far rounding may have moved it."""
    found = MEASURED.findall(re.sub(r"<sup>.*?</sup>|β = [\d.]+", "", text))
    return [(float(each.replace(",", "")), 0.51 * 10.0 ** -len(each.partition(".")[2])) for each in found]


def facts_of(export):
    """What a sentence may quote: the CSV's results, and the differences and ratios of its regrets."""
    csv, names = export.csv, export.names
    found = answers(export).tolist()
    if "runs" in names:
        problem, runs = names["problem"], names["runs"].values()
        if csv.groupby("policy").size().max() == 1:
            return csv.select_dtypes("float").to_numpy().ravel().tolist()
        found += csv.filter(["compensation"]).max().tolist()
        if isinstance(problem, dc.Multisecretary) and problem.is_textbook:
            found += [abs(fall_halfway(problem, run) or 0) for run in runs]
        return found
    if "bars" in names:
        found = names["bars"]["regret"].tolist()
        return found + [a / b for a, b in permutations(found, 2)]
    if "regret" in csv:
        found += csv.filter(regex="^(regret|margin|difference)").to_numpy().ravel().tolist()
        if "policy" in csv:
            by_length = csv.groupby("policy")["regret"]
            found += (by_length.last() / by_length.first()).tolist()
    if "reference" in names:
        last = csv.iloc[-1]
        now = csv[csv["horizon"] == last["horizon"]]
        if "amount" in csv:
            now = now[now["amount"].isna() | (now["amount"] == names["amount_as_set"])]
        found = [*now["regret"], *now["margin"], *(a - b for a, b in permutations(now["regret"], 2))]
    return found


def check_words_quote_the_csv(screen, texts):
    facts = np.abs([fact for export in screen.exports for fact in facts_of(export)])
    for text in texts:
        for number, rounding in measured(text):
            assert is_among(number, facts, rounding), f"{number} in “{text}” is in no CSV"


def check_caption_describes_the_plot(screen, scenario, export):
    name, _, sizes = screen.caption.partition(": ")
    csv = export.csv
    assert (name == scenario.name) == ("beta" not in csv)
    is_sweep = "share" in csv and "bars" not in export.names
    horizons, shares = (csv["horizon"], csv["share"]) if is_sweep else ([scenario.horizon], [scenario.share])
    assert sizes.startswith(f"{'up to ' if len(set(horizons)) > 1 else ''}{max(horizons):,} ")
    if scenario.family == "network":
        assert all(f"{share:.3g}" in sizes for share in (min(shares), max(shares)))
    elif len(set(horizons)) == len(set(shares)) == 1:
        assert scenario.words.count_items(round(max(shares) * max(horizons))) in sizes
    else:
        assert re.findall(r"\d+%", sizes.partition(". ")[0]) == [
            *map(percent, sorted({min(shares), max(shares)}))
        ]


def check(screen, page, scenario):
    assert screen.sentence and screen.charts and screen.exports
    for export in screen.exports:
        check_code_gives_the_csv(export, is_whole=page != "paper")
        export.names["amount_as_set"] = scenario.supposed.amount
    main = next(export for export in screen.exports if export.is_drawn)
    check_chart_draws_the_csv(screen, main)
    check_words_quote_the_csv(screen, [screen.sentence, *screen.cells])
    if page != "paper":
        check_caption_describes_the_plot(screen, scenario, main)


@pytest.mark.parametrize(("page", "scenario"), CASES, ids=[f"{page}: {each.name}" for page, each in CASES])
def test_every_part_of_a_view_comes_from_one_result(look, subtests, page, scenario):
    opening = look(page, scenario)
    others = [{key: view} for key, views in opening.views.items() for view in views[1:]]
    for query in [{}, *others]:
        with subtests.test(**query):
            check(look(page, scenario, **query) if query else opening, page, scenario)

"""What each policy loses beyond the best possible, against the number of requests."""

import pandas as pd
import plotly.graph_objects as go

from drama_core._utils.story import NEUTRAL, Story, capital
from drama_core._utils.text import titled
from drama_core.experiments.scenarios.what_if import BEYOND
from drama_core.explain.sentences.what_if import AT_AN_UNCERTAIN_END
from drama_core.plots.regret.curves import curves_figure, policy_lines


def beyond_best_figure(
    table: pd.DataFrame, words: Story = NEUTRAL, explained: bool = False, narrow: bool = False
) -> go.Figure:
    """`table` is from `beyond_the_best`. With `explained`, a label says how its policy treats the end."""
    rows, unit = table.rename(columns={BEYOND: "regret"}), words.unit
    log = bool((rows["regret"] > 0).any())
    lines = policy_lines(rows, "horizon", unit, log)
    for place, name in enumerate(rows["policy"].unique()):
        label = lines[place].label
        if narrow:
            label = label.replace("Weighted ", "Weighted<br>")
        elif explained and (how := AT_AN_UNCERTAIN_END.get(name.removesuffix(" ∞"))):
            label += f"<br>{words.retold(how)}"
        lines[place] = lines[place]._replace(label=label)
    figure = curves_figure(lines, f"{capital(words.requests)} expected", unit, log_x=True, log_y=log)
    title = titled("Loss beyond the best possible", unit) + (", log scale" if log and not narrow else "")
    return figure.update_yaxes(title_text=title)

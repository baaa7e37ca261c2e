"""Notes written on a lane, clear of its dots and lines. With no such place, a line is named in the key."""

from typing import Any

import numpy as np

from drama_core._utils.arrays import Floats
from drama_core._utils.text import amount
from drama_core.explain.games.take_or_pass import YOU
from drama_core.explain.sentences.demand import gap_label
from drama_core.explain.sentences.paths import costly, costly_rows
from drama_core.plots import marks, style
from drama_core.plots.panels import Panel
from drama_core.plots.paths.path_view import PathView
from drama_core.plots.timeline import Timeline
from drama_core.problems.multisecretary.problem import Multisecretary, ThresholdRun

MOST_DOTS = 3000  # that a note is checked against
CELLS = 40  # across and up
NOTE_INK = 1000  # more than any lines and rings add up to
LETTERS_ACROSS = 125  # that fit in the whole figure on a laptop


def mistake(action: int, value: float, cost: float, unit: str = "") -> str:
    return f"{'took' if action else 'passed'} a value of {amount(value, unit)} and lost {amount(cost, unit)}"


def _hindsight_level(run: ThresholdRun, view: PathView) -> float:
    return run.hindsight_cutoff if view.quantiles else run.hindsight_threshold


def reference_lines(
    problem: Multisecretary, run: ThresholdRun, lane: Panel, view: PathView
) -> list[style.Part]:
    """Hindsight's threshold, and among quantiles, where a gap has no width, the gaps."""
    gaps = problem.values.widest_gaps(6) if view.quantiles else []
    lines = [style.stripe(lane.y, gap.quantile, gap.quantile, lane.x) for gap in gaps]
    if problem.budget:
        level = _hindsight_level(run, view)
        look = {"line": {"color": marks.INK, "width": 1.5, "dash": "5px,4px"}, "layer": "above"}
        lines.append(style.stripe(lane.y, level, level, lane.x) | look)
    return lines


class LaneNotes:
    """Keeps a coarse grid of how much ink the lane has where. Places are shares of its width and height."""

    def __init__(
        self, run: ThresholdRun, lane: Panel, timeline: Timeline, view: PathView, span: list[float]
    ) -> None:
        self.run, self.lane, self.timeline, self.view, self.span = run, lane, timeline, view, span
        self.notes: list[style.Part] = []
        self.shapes: list[style.Part] = []
        self.keys: list[style.Part] = []
        self.letters = LETTERS_ACROSS * (0.42 if view.narrow else lane.width)
        self.half_height = (0.02 if view.narrow and lane.up[1] - lane.up[0] < 0.3 else 0.03) / (
            lane.up[1] - lane.up[0]
        )
        self.rows = round(CELLS * self.half_height)
        self.columns = np.minimum(timeline.share(run.steps["period"].to_numpy()) * CELLS, CELLS - 1).astype(
            np.int64
        )
        thresholds = view.thresholds(run)
        self.line = self._up(thresholds)
        requests = self._up(run.steps[view.request_column].to_numpy())
        some = timeline.stops(MOST_DOTS) - 1
        self.dots = timeline.share(some + 1), requests[some]
        self.ink = np.zeros((CELLS, CELLS))
        self.strokes = np.empty((0, 3))  # of the lines: a place across, and the lowest and highest there
        self.add_line(thresholds)
        for rank, row in enumerate(costly_rows(run)[:40]):
            self._cover(self.columns[row] / CELLS, requests[row], 0.04, 3 if rank < 5 else 0.2)

    def _up(self, heights: Any) -> Floats:
        return np.clip((heights - self.span[0]) / (self.span[1] - self.span[0]), 0, 1)

    def _cell(self, shares: Any) -> Any:
        return np.minimum(np.asarray(shares) * CELLS, CELLS - 1).astype(np.int64)

    def _box(self, x: float, y: float, half_width: float) -> tuple[slice, slice]:
        left, right, row = (
            min(int(share * CELLS), CELLS - 1) for share in (max(x - half_width, 0), x + half_width, y)
        )
        return slice(left, right + 1), slice(max(row - self.rows, 0), row + self.rows + 1)

    def _cover(self, x: float, y: float, half_width: float, ink: float) -> None:
        self.ink[self._box(x, y, half_width)] += ink

    def add_line(self, heights: Floats) -> None:
        line = self._up(heights)
        starts = np.flatnonzero(np.diff(self.columns, prepend=-1))
        before = np.append(line[:1], line[:-1])
        lows = np.fmin.reduceat(np.fmin(line, before), starts)
        highs = np.fmax.reduceat(np.fmax(line, before), starts)
        across = (self.columns[starts] + 0.5) / CELLS
        self.strokes = np.vstack([self.strokes, np.column_stack([across, lows, highs])])
        for column, low, high in zip(self.columns[starts], lows, highs, strict=True):
            if not np.isnan(low):
                self.ink[column, self._cell(low) : self._cell(high) + 1] += 1.5

    def _name(
        self, text: str, places: list[tuple[float, float]], colour: str, dash: str, key: str = ""
    ) -> None:
        # A policy's line that came as near as the dashed one would seem to be the one named.
        if not self._write(text, places, colour, berth=0 if dash == "solid" else self.half_height):
            line = {"color": style.GREY if dash == "dot" else marks.INK, "dash": dash, "width": 2}
            self.keys.append(style.curve([np.nan], [np.nan], line=line, name=key or text, showlegend=True))

    def _write(
        self,
        text: str,
        places: list[tuple[float, float]],
        colour: str = marks.INK,
        must: bool = False,
        berth: float = 0,
    ) -> bool:
        """At the first of the emptiest places. Unless it `must` be written, only where nothing else is.

        `berth` is further room to leave between it and any policy's line.
        """
        half_width = min(len(text.replace("<i>", "").replace("</i>", "")) / self.letters / 2, 0.49)

        inside = np.clip(places, (half_width, 0.03), (1 - half_width, 0.97))
        xs, ys = inside.T[:, :, None]
        on_dots = (np.abs(self.dots[0] - xs) < half_width) & (np.abs(self.dots[1] - ys) < self.half_height)
        at, low, high = self.strokes.T
        is_near = np.maximum(low - ys, ys - high) < self.half_height + berth
        on_lines = is_near & (np.abs(at - xs) < half_width + 0.5 / CELLS)
        marks_hidden = on_dots.sum(axis=1) + (0 if must else on_lines.sum(axis=1))

        def covered(number: int) -> tuple[bool, int, float]:
            x, y = inside[number]
            ink = self.ink[self._box(x, y, half_width)]
            return ink.max(initial=0) >= NOTE_INK, marks_hidden[number], round(ink.sum(), 1)

        best = min(range(len(inside)), key=covered)
        x, y = inside[best].tolist()
        if any(covered(best)[:2]) and not must:
            return False
        self._cover(x, y, half_width + 4 / self.letters, NOTE_INK)  # or two notes would read as one
        # Its place makes sense only in the whole picture, so it is hidden on zooming and during Play.
        look: style.Part = {"xanchor": "center", "yanchor": "middle", "name": "unzoomed"}
        self.notes.append(marks.label(text, x, y, colour, **look, **self._refs))
        return True

    @property
    def _refs(self) -> dict[str, Any]:
        return {"xref": f"{self.lane.x} domain", "yref": f"{self.lane.y} domain"}

    @property
    def _clearance(self) -> float:
        return self.half_height + 0.9 / CELLS

    def name_the_lines(self, problem: Multisecretary, threshold_too: bool = True) -> None:
        along = np.linspace(0.1, 0.9, 17).tolist()
        if problem.budget:
            level = float(self._up(_hindsight_level(self.run, self.view)))
            beside = [(x, level + side * self._clearance) for x in along for side in (1, -1)]
            self._name("hindsight's threshold", beside, marks.INK, "5px,4px")
        heights = self.line[self.timeline.period_at(np.array(along)) - 1].tolist()
        on_line = [(x, y) for x, y in zip(along, heights, strict=True) if not np.isnan(y)]
        if threshold_too and on_line:
            beside = [(x, y + side * self._clearance) for x, y in on_line for side in (-1, 1)]
            whose = "your" if self.lane.name == YOU else "its"
            self._name(f"{whose} threshold", beside, style.colour(self.lane.name), "solid", "threshold")
        for gap in [] if self.view.quantiles or self.view.plain else problem.values.widest_gaps(1):
            low, high = self._up(np.array([gap.low, gap.high])).tolist()
            if high - low > 2.5 * self._clearance:
                levels = low + (high - low) * np.array([0.5, 0.35, 0.65, 0.2, 0.8])
                text = f"<i>{gap_label(problem.values, gap)}</i>"
                self._write(text, [(x, y) for y in levels.tolist() for x in along], style.GREY)

    def mark_the_static_tail(self) -> None:
        if 0 < self.run.frozen_periods < self.timeline.horizon:
            start = self.timeline.horizon - self.run.frozen_periods + 1
            edge = float(self.timeline.x(start))
            self.shapes.append(style.stripe(self.lane.x, edge, edge, self.lane.y))
            left = float(self.timeline.share(start)) - 10 / self.letters
            beside = [(left, y) for y in (0.4, 0.6, 0.3, 0.7)]
            self._name("frozen from here →", beside, style.colour(self.lane.name), "dot", "frozen from here")

    def mark_the_end_of_stock(self) -> None:
        """Unless it comes with the last few requests."""
        spent = np.flatnonzero(self.run.steps["budget"].to_numpy() == 0)
        if 0.1 * self.timeline.horizon < len(spent) < self.timeline.horizon:
            x = float(self.timeline.share(spent[0] + 1)) + 8 / self.letters
            y = float(self.line[spent[0] - 1])
            if not np.isnan(y):
                self._write(
                    f"no {self.view.words.stock} left", [(x, y), (x, 0.5)], style.colour(self.lane.name)
                )

    def explain_the_dearest_mistake(self) -> None:
        for step in costly(self.run).head(1).itertuples():
            x = float(self.timeline.share(step.period))
            y = float(self._up(getattr(step, self.view.request_column)))
            around = [(x + dx, y + dy) for dy in (0.13, -0.13, 0.22, -0.22) for dx in (0, -0.15, 0.15, -0.3)]
            words = mistake(step.action, step.value, step.compensation, self.view.words.unit)
            self._write(words, around + [(x, up / 10) for up in range(1, 10)], must=True)
            tail = {
                "ax": self.notes[-1]["x"],
                "ay": self.notes[-1]["y"],
                "axref": self._refs["xref"],
                "ayref": self._refs["yref"],
            }
            arrow = {
                "showarrow": True,
                "arrowcolor": marks.INK,
                "arrowwidth": 1.2,
                "arrowhead": 0,
                "standoff": 10,
            }
            self.notes[-1] |= {"x": x, "y": y, **tail, **arrow}

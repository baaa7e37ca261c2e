"""A panel for each policy, side by side on shared axes."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from drama_core.plots import marks, style
from drama_core.plots.timeline import Timeline
from drama_core.policies.catalogue import card_for

MOST_COLUMNS = 4
ROW_PIXELS, MARGIN_PIXELS = 165, 110  # the least for a row of panels with its titles, and for all else


class Panel(NamedTuple):
    name: str
    number: int  # from 1, as Plotly counts axes
    across: tuple[float, float]
    up: tuple[float, float]
    leftmost: bool
    lowest: bool

    @property
    def x(self) -> str:
        return axis_name("x", self.number)

    @property
    def y(self) -> str:
        return axis_name("y", self.number)

    @property
    def width(self) -> float:
        return self.across[1] - self.across[0]

    def pixels(self, narrow: bool) -> tuple[float, float]:
        """Its size on a phone or on a laptop, roughly."""
        across, up = (310, 450) if narrow else (830, 390)
        return across * self.width, up * (self.up[1] - self.up[0])

    def above_strip(self, share: float, number: int) -> tuple["Panel", "Panel"]:
        """This panel without the lowest `share` of its height, and a strip there with axes of that number."""
        low, high = self.up
        edge = low + share * (high - low)
        rest = self._replace(up=(edge + 0.2 * (edge - low), high), lowest=False)
        return rest, self._replace(up=(low, edge), number=number)

    @property
    def on(self) -> dict[str, Any]:
        """Puts a trace here."""
        return {"xaxis": self.x, "yaxis": self.y}

    def axes(self, timeline: Timeline, y_title: str, **y_axis: Any) -> dict[str, style.Part]:
        """Zooming one panel zooms the time axis of all."""
        ticks = 5 if self.width > 0.26 and timeline.horizon < 10_000 else 3
        x = timeline.axis(domain=list(self.across), anchor=self.y, showticklabels=self.lowest, nticks=ticks)
        y = style.axis(y_title if self.leftmost else "", domain=list(self.up), anchor=self.x, fixedrange=True)
        if self.number > 1:
            x["matches"] = "x"
        if not self.lowest:
            x["title"]["text"] = ""
        y |= {"showticklabels": self.leftmost, "showgrid": False, **y_axis}
        return {layout_key(self.x): x | {"showline": True, "linecolor": style.GREY}, layout_key(self.y): y}

    def note(self, text: str, x: float, y: float, anchor: str = "center", **more: Any) -> style.Part:
        """At these shares of its width and height."""
        return marks.label(
            text, x, y, xref=f"{self.x} domain", yref=f"{self.y} domain", xanchor=anchor, **more
        )

    @property
    def _has_two_lines(self) -> bool:
        return self.up[1] - self.up[0] > 0.5

    def title_with_regret(self, regret: str, tagline: bool) -> list[style.Part]:
        """The regret is a note of its own, which the player counts up from zero."""
        name = self.title(tagline=tagline)
        total = self.title() | {"text": f"lost <b>{regret}</b> in all", "name": f"total:{self.name}"}
        if self._has_two_lines:
            return [name | {"yshift": 1.35 * name["font"]["size"]}, total]
        return [name, total | {"x": 1, "xanchor": "right", "align": "right"}]

    def title(self, fact: str = "", tagline: bool = True) -> style.Part:
        """The policy's name with what it does, and its whole meaning on hover."""
        card = card_for(self.name)
        text = f"<b>{self.name}</b>"
        if card and card.tagline and tagline:
            text += f" {card.tagline}"
        if fact:
            text += f"{'<br>' if self._has_two_lines else ': '}{fact}"
        size = style.FONT_SIZE + 1
        look = {"colour": style.colour(self.name), "size": size, "align": "left", "bgcolor": None}
        return self.note(text, 0, 1, "left", yanchor="bottom", **look, **marks.about(self.name))


def axis_name(letter: str, number: int) -> str:
    return f"{letter}{number if number > 1 else ''}"


def layout_key(axis: str) -> str:
    return f"{axis[0]}axis{axis[1:]}"


def side_by_side(names: Sequence[str], stacked: bool = False) -> list[Panel]:
    """In a row, in two if they are many, or one under the other on a phone."""
    rows = len(names) if stacked else math.ceil(len(names) / MOST_COLUMNS)
    columns = math.ceil(len(names) / rows)
    return list(_panels(names, rows, columns))


def _panels(names: Sequence[str], rows: int, columns: int) -> Iterator[Panel]:
    gutter, headroom = 0.03, min(0.075, 0.22 / rows)
    width = (1 - gutter * (columns - 1)) / columns
    height = (1 - headroom * (rows - 1)) / rows
    for index, name in enumerate(names):
        row, column = divmod(index, columns)
        left = column * (width + gutter)
        top = 1 - row * (height + headroom)
        across, up = (left, min(left + width, 1.0)), (max(top - height, 0.0), top)
        yield Panel(name, index + 1, across, up, column == 0, index + columns >= len(names))


def in_one_row(panels: Sequence[Panel]) -> bool:
    return all(panel.lowest for panel in panels)


def least_height(panels: Sequence[Panel]) -> style.Part:
    """For `layout.meta`: the page scrolls before the figure is squeezed below this many pixels."""
    return {"leastHeight": MARGIN_PIXELS + ROW_PIXELS * sum(panel.leftmost for panel in panels)}


def for_the_player(
    timeline: Timeline, timed: Sequence[str], panels: Sequence[Panel] = (), **more: Any
) -> style.Part:
    """A figure's `layout.meta`: the panels that have a time axis, and its range when not zoomed."""
    return {"timed": list(timed), "wholeRange": timeline.axis()["range"], **least_height(panels), **more}

"""A class on a warm local server and on a cold one, then long jobs and a thousand scenarios.

Each visitor changes a setting, waits for the whole page, looks at it for a few seconds, and now and
then moves to another page or downloads a file. Each has a seed of their own, so they share little cache.
"""

import argparse
import asyncio
import random
import sys
import time
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil

from benchmarks.harness import ROOT, Server, server
from benchmarks.measure import peak_megabytes, report
from benchmarks.visitor import Visitor, visit
from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import to_link
from drama_core.experiments.scenarios.value_sources import Designed

VISITORS, SECONDS, SCENARIOS = 30, 120, 1000
Change = Callable[[random.Random], dict[str, Any]]
NEW_PATH: Change = lambda rng: {"New path": True}  # noqa: E731
POLICY_CHANGES: list[Change] = [
    lambda rng: {"futures": rng.choice([5, 10, 20, 50, 100])},
    lambda rng: {"radius": rng.randrange(1, 30) / 10},
]
CHANGES: dict[str, list[Change]] = {
    "sample_path": [
        NEW_PATH,
        lambda rng: {"horizon": rng.choice([500, 1000, 2000, 5000, 10_000])},
        lambda rng: {"budget": rng.randrange(50, 250)},
        *POLICY_CHANGES,
    ],
    "regret": [lambda rng: {"share": rng.randrange(30, 71) / 100}, *POLICY_CHANGES],
    "": [NEW_PATH],
    "design": [lambda rng: {"budget": rng.randrange(50, 250)}],
    "demand": [],
    "why": [],
    "what_if": [NEW_PATH],
    "fulfillment": [NEW_PATH, lambda rng: {"Total stock": rng.randrange(900, 1300, 50)}],
    "backtest": [lambda rng: {"backtest:cycle_days": rng.choice([14, 21, 28])}],
    "network": [NEW_PATH],
    "play": [],
    "paper": [],
}


@dataclass
class Class:
    """What a class met. Times are in seconds."""

    answers: list[float] = field(default_factory=list)
    pictures: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    megabytes: float = 0.0

    @property
    def percentile(self) -> float:
        return float(np.quantile(self.answers, 0.95))

    def __str__(self) -> str:
        return (
            f"{len(self.answers):,} answers, median {np.median(self.answers):.2f} s, 95th percentile "
            f"{self.percentile:.2f} s, slowest {max(self.answers):.1f} s, slowest first picture "
            f"{max(self.pictures):.1f} s, {self.megabytes:.0f} MB, {len(self.errors)} errors"
        )


async def student(visitor: Visitor, rng: random.Random, pause: tuple[float, float]) -> AsyncIterator[float]:
    yield await visitor.open("sample_path")
    while True:
        await asyncio.sleep(rng.uniform(*pause))
        roll = rng.random()
        if roll < 0.1 and visitor.downloads:
            yield await visitor.download(visitor.downloads[int(10 * roll * len(visitor.downloads))])
        elif roll < 0.35 or not CHANGES[visitor.page]:
            yield await visitor.open(rng.choice(list(CHANGES)))
        else:
            yield await visitor.change(rng.choice(CHANGES[visitor.page])(rng))


async def dragger(visitor: Visitor, rng: random.Random, pause: tuple[float, float]) -> AsyncIterator[float]:
    """The server hears of each drag when the handle is let go."""
    yield await visitor.open("design")
    while True:
        await asyncio.sleep(rng.uniform(*pause))
        clusters = [vars(each) for each in bimodal_clusters(0.0, rng.uniform(0.1, 0.8))]
        yield await visitor.drag({"clusters": clusters, "stock": 150})


async def classroom(app: Server, pause: tuple[float, float], cold: bool, draggers: int) -> Class:
    async with visit(app.url) as lecturer:
        for page in [""] if cold else CHANGES:
            await lecturer.open(page)
    met, end = Class(), time.monotonic() + SECONDS

    async def attend(number: int) -> None:
        rng = random.Random(number)
        await asyncio.sleep(rng.uniform(0, 5))
        async with visit(app.url, f"seed={1000 * number}") as visitor:
            async for seconds in (dragger if number <= draggers else student)(visitor, rng, pause):
                met.answers.append(seconds)
                if time.monotonic() > end:
                    break
            met.pictures += visitor.waits
            met.errors += visitor.errors

    await asyncio.gather(*map(attend, range(1, VISITORS + 1)))
    met.megabytes = peak_megabytes(app.pid)
    return met


def class_on(folder: Path, options: argparse.Namespace, cold: bool) -> Class:
    """A warm server has been started by `make run`, and has shown each page. A cold one has no cache."""
    with (
        TemporaryDirectory() as empty,
        server({"NUMBA_CACHE_DIR": empty} if cold else {}, folder=folder) as app,
    ):
        met = asyncio.run(classroom(app, options.pause, cold, options.draggers))
    print(f"{'Cold' if cold else 'Warm'} class on {folder.name}: {met}", *met.errors[:3], sep="\n")
    return met


def classes(options: argparse.Namespace) -> list[bool]:
    warm, cold = (class_on(ROOT, options, cold) for cold in (False, True))
    met = [
        report("Errors", len(warm.errors + cold.errors), 0, ""),
        report("Cold over warm, at the 95th percentile", cold.percentile / warm.percentile, 1.3, ""),
        report("Slowest first picture", max(warm.pictures + cold.pictures), 10, " s"),
        report("Peak memory", max(warm.megabytes, cold.megabytes), 690, " MB"),
    ]
    if options.beside:
        other, _ = (class_on(options.beside, options, cold) for cold in (False, True))
        met.append(report("Warm over the other release's", warm.percentile / other.percentile, 0.6, ""))
    return met


async def many_scenarios(app: Server) -> bool:
    rng, memory, errors = random.Random(0), [], 0
    for number in range(SCENARIOS):
        design = Designed(bimodal_clusters(rng.choice([0.0, 1.0]), rng.uniform(0.1, 0.8)))
        scenario = presets.with_design(presets.DEFAULT, design).but(
            seed=number, share=rng.uniform(0.2, 0.8), longest=1000
        )
        async with visit(app.url, f"s={to_link(scenario)}") as visitor:
            await visitor.open("regret" if number % 4 == 0 else "sample_path")
            errors += len(visitor.errors)
        memory.append(psutil.Process(app.pid).memory_info().rss / 1e6)
    fifths = np.reshape(memory, (5, -1)).mean(axis=1)
    print(
        f"Mean memory over each fifth of {SCENARIOS:,} scenarios:",
        ", ".join(f"{size:.0f} MB" for size in fifths),
    )
    return all(
        [
            report("Errors", errors, 0, ""),
            report("Growth from the third fifth to the last", fifths[4] - fifths[2], 20, " MB"),
        ]
    )


async def long_jobs(app: Server) -> bool:
    """Three visitors start jobs of about a minute and then leave, while a fourth keeps working."""

    async def hog(number: int) -> None:
        async with visit(
            app.url, f"s={to_link(presets.DEFAULT.but(seed=number, longest=100_000, paths=2500))}"
        ) as visitor:
            await visitor.open("regret")

    hogs = [asyncio.create_task(hog(number)) for number in range(3)]
    await asyncio.sleep(5)
    async with visit(app.url, "seed=987654") as visitor:
        times = [
            await visitor.open("sample_path"),
            *[await visitor.change({"New path": True}) for _ in range(10)],
        ]
    still_running = not any(task.done() for task in hogs)
    for task in hogs:
        task.cancel()
    await asyncio.sleep(3)
    busy = psutil.Process(app.pid).cpu_percent(interval=2)
    return all(
        [
            still_running,
            report("Slowest response beside three long jobs", max(times), 3, " s"),
            report("Processor use 3 s after they leave", busy, 5, "%"),
        ]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--pause", type=float, nargs=2, default=(2, 6), metavar=("LEAST", "MOST"), help="seconds"
    )
    parser.add_argument("--class-only", action="store_true")
    other = "a checkout of a release to compare; start it once with `make run`, so that it has compiled"
    parser.add_argument("--beside", type=Path, metavar="FOLDER", help=other)
    parser.add_argument("--draggers", type=int, default=0, help="how many of the class drag on Design")
    options = parser.parse_args()
    met = classes(options)
    if not options.class_only:
        with server() as running:
            met += [asyncio.run(long_jobs(running)), asyncio.run(many_scenarios(running))]
    sys.exit(not all(met))

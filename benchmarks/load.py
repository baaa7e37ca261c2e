"""A class on one local server, then a thousand scenarios on it.

Each visitor changes a setting, waits for the whole page, looks at it for a few seconds, and now and
then moves to another page or downloads a file. Each has a seed of their own, so they share little cache.
"""

import argparse
import asyncio
import random
import sys
import time
from collections.abc import Callable
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import psutil

from benchmarks.harness import Server, server
from benchmarks.measure import peak_megabytes, report
from benchmarks.visitor import visit
from drama_core.distributions.presets import bimodal_clusters
from drama_core.experiments.scenarios import presets
from drama_core.experiments.scenarios.saving import to_link
from drama_core.experiments.scenarios.value_sources import Designed

VISITORS, SECONDS, SCENARIOS = 30, 120, 1000
Change = Callable[[random.Random], dict[str, Any]]
NEW_PATH: Change = lambda rng: {"New path": True}  # noqa: E731
POLICY_CHANGES: list[Change] = [
    lambda rng: {"Futures, K": rng.choice([5, 10, 20, 50, 100])},
    lambda rng: {"Published CwG: radius": rng.randrange(1, 30) / 10},
]
CHANGES: dict[str, list[Change]] = {
    "sample_path": [
        NEW_PATH,
        lambda rng: {"Travellers, T": rng.choice([500, 1000, 2000, 5000, 10_000])},
        lambda rng: {"Seats, B": rng.randrange(50, 250)},
        *POLICY_CHANGES,
    ],
    "regret": [lambda rng: {"Seats per traveller, B/T": rng.randrange(30, 71) / 100}, *POLICY_CHANGES],
    "": [],
    "design": [lambda rng: {"Seats, B": rng.randrange(50, 250)}],
    "demand": [],
    "why": [],
    "what_if": [NEW_PATH],
    "fulfillment": [NEW_PATH, lambda rng: {"Total stock": rng.randrange(900, 1300, 50)}],
    "backtest": [lambda rng: {"Cycle days": rng.choice([14, 21, 28])}],
    "network": [NEW_PATH],
    "play": [],
    "paper": [],
}


async def student(url: str, number: int, pause: tuple[float, float], times: list[float]) -> list[str]:
    rng, end = random.Random(number), time.monotonic() + SECONDS
    await asyncio.sleep(rng.uniform(0, 5))
    async with visit(url, f"seed={1000 * number}") as visitor:
        times.append(await visitor.open("sample_path"))
        while time.monotonic() < end:
            await asyncio.sleep(rng.uniform(*pause))
            roll = rng.random()
            if roll < 0.1 and visitor.downloads:
                times.append(await visitor.download(rng.choice(visitor.downloads)))
            elif roll < 0.35 or not CHANGES[visitor.page]:
                times.append(await visitor.open(rng.choice(list(CHANGES))))
            else:
                times.append(await visitor.change(rng.choice(CHANGES[visitor.page])(rng)))
        return visitor.errors


async def dragger(url: str, number: int, times: list[float]) -> list[str]:
    """Drags an edge for two seconds, which the server hears of on release, then looks for two."""
    rng, end = random.Random(number), time.monotonic() + SECONDS
    await asyncio.sleep(rng.uniform(0, 5))
    async with visit(url) as visitor:
        await visitor.open("design")
        while time.monotonic() < end:
            await asyncio.sleep(2)
            clusters = [vars(each) for each in bimodal_clusters(0.0, rng.uniform(0.1, 0.8))]
            times.append(await visitor.drag({"clusters": clusters, "share": 0.5}))
            await asyncio.sleep(2)
        return visitor.errors


async def classroom(app: Server, pause: tuple[float, float], cold: bool, draggers: int) -> bool:
    async with visit(app.url) as lecturer:
        for page in [""] if cold else CHANGES:
            await lecturer.open(page)
    times: list[float] = []
    rates: list[float] = []
    found = await asyncio.gather(
        *(dragger(app.url, number, rates) for number in range(draggers)),
        *(student(app.url, number + 1, pause, times) for number in range(draggers, VISITORS)),
    )
    if rates:
        print(f"Those who drag wait a median of {np.median(rates):.2f} s after letting go")
    errors = [error for each in found for error in each]
    print(
        f"{len(times):,} responses, median {np.median(times):.2f} s, slowest {max(times):.2f} s",
        *errors[:3],
        sep="\n",
    )
    return all(
        [
            report("Errors", len(errors), 0, ""),
            report("95th-percentile response", float(np.quantile(times, 0.95)), 3, " s"),
            report("Peak memory", peak_megabytes(app.pid), 690, " MB"),
        ]
    )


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
    parser.add_argument(
        "--cold", action="store_true", help="the class alone, on a server with nothing compiled"
    )
    parser.add_argument("--draggers", type=int, default=0, help="how many of the class drag on Design")
    options = parser.parse_args()
    with TemporaryDirectory() as empty, server({"NUMBA_CACHE_DIR": empty} if options.cold else {}) as running:
        met = [asyncio.run(classroom(running, options.pause, options.cold, options.draggers))]
        if not (options.class_only or options.cold):
            met += [asyncio.run(long_jobs(running)), asyncio.run(many_scenarios(running))]
    sys.exit(not all(met))

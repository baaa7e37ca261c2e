"""Exact regret outside the textbook case: `python -m benchmarks.changing`."""

import math
import sys
import time
from collections.abc import Callable

import drama_core as dc

HORIZONS = [100, 200, 500, 1000, 2000, 5000]
POLICIES = [dc.CE(), dc.RAMS(math.inf), dc.Optimal()]
TARGET_SECONDS = 3.0
LOW, HIGH = dc.uniform(), dc.uniform(0.5, 1.5)
Maker = Callable[[int], dc.Multisecretary]


def textbook(horizon: int) -> dc.Multisecretary:
    return dc.Multisecretary(LOW, horizon, horizon // 2)


CASES: dict[str, tuple[Maker, Maker | None]] = {
    "A wrong forecast": (lambda T: dc.Multisecretary(dc.uniform(0.2, 1.2), T, T // 2), textbook),
    "Two phases": (lambda T: dc.Multisecretary(dc.phases([LOW, HIGH]), T, T // 2), None),
    "Three lengths": (lambda T: dc.Multisecretary(LOW, {T // 2: 1, T: 1, 3 * T // 2: 1}, T // 2), None),
    "Spells of 50": (lambda T: dc.Multisecretary(dc.spells([LOW, HIGH], 50), T, T // 2), None),
}


def main() -> None:
    slowest = 0.0
    for name, (truth, forecast) in CASES.items():
        dc.scaling(truth, POLICIES, [20], forecast=forecast)  # compiles
        times = []
        for policy in POLICIES:
            began = time.process_time()
            dc.scaling(truth, [policy], HORIZONS, forecast=forecast)
            times.append(time.process_time() - began)
        print(f"| {name} | {' | '.join(f'{each:.2f} s' for each in times)} |")
        slowest = max(slowest, *times)
    print(f"Target: {TARGET_SECONDS:g} s a curve.")
    sys.exit(int(slowest > TARGET_SECONDS))


if __name__ == "__main__":
    main()

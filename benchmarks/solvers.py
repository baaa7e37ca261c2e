"""The slowest paths of CE and RAMS, in processor time, beside those of the released commit."""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks import solver_jobs
from benchmarks.first_release import COMMIT, released
from benchmarks.measure import report

ROOT = Path(__file__).resolve().parent.parent
TARGETS = {
    solver_jobs.WAREHOUSES: 10,
    "Two resources, rewards with a gap": 5,
    "Two resources, varied consumption": 5,
}
AIRLINE_TARGET = 2

Timer = Callable[[str, int], tuple[float, str]]


@contextmanager
def timer(folder: Path) -> Iterator[Timer]:
    """A process that runs jobs with the library in `folder`."""
    with subprocess.Popen(
        [sys.executable, "-P", solver_jobs.__file__],
        env={**os.environ, "PYTHONPATH": str(folder.resolve())},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:

        def time_path(job: str, seed: int) -> tuple[float, str]:
            assert process.stdin and process.stdout
            print(json.dumps([job, seed]), file=process.stdin, flush=True)
            seconds, decisions = json.loads(process.stdout.readline())
            return seconds, decisions

        yield time_path


def compare(job: str, target: float, paths: int, ours: Timer, released: Timer) -> bool:
    # In alternation, so that a passing slowdown of the machine falls on both.
    pairs = [(ours(job, seed), released(job, seed)) for seed in range(1, paths + 1)]
    now = sum(seconds for (seconds, _), _ in pairs) / paths
    before = sum(seconds for _, (seconds, _) in pairs) / paths
    same = sum(first == second for (_, first), (_, second) in pairs)
    print(f"{Path(job).name}: {now:.3f} s a path against {before:.3f} s; {same} of {paths} decided alike")
    return report("Speed-up", before / now, target, "x", at_least=True) and same == paths


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("airlines", nargs="*", type=Path, help="airline instances to time as well")
    parser.add_argument("--released", type=Path, help=f"a folder that holds {COMMIT}; by default, from git")
    parser.add_argument("--paths", type=int, default=3)
    options = parser.parse_args()
    if options.released and not (options.released / "drama_core").is_dir():
        parser.error(f"{options.released} has no drama_core. Give a checkout of {COMMIT}.")
    targets = TARGETS | {str(file): AIRLINE_TARGET for file in options.airlines}
    with ExitStack() as stack:
        folder = options.released or stack.enter_context(released())
        ours, theirs = (stack.enter_context(timer(each)) for each in (ROOT, folder))
        met = [compare(job, target, options.paths, ours, theirs) for job, target in targets.items()]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())

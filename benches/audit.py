#!/usr/bin/env python3
"""Times `wptsmith run --audit` against a plain run, in turns, on a sample of WPT's generated canvas tests.

Each is timed as a whole process, with its browser. The audit's time includes generating the tests again, and running any other variants
that it needs. The two must give the same verdicts.
"""

import argparse
import json
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

NOTICE = b"This test has been generated"
# Without this, many tests of layers and filters wait for their time-out, which would hide the audit's cost.
BROWSER = ["-b", "chromium", "--browser-arg=--enable-experimental-web-platform-features"]


def sample(wpt: Path, count: int) -> list[Path]:
    def is_generated_test(path: Path) -> bool:
        if not path.name.endswith((".html", ".worker.js")) or path.stem.endswith(("-expected", "-manual")):
            return False
        return NOTICE in path.read_bytes()

    folders = [wpt / "html/canvas/element", wpt / "html/canvas/offscreen"]
    tests = sorted(path for folder in folders for path in folder.rglob("*") if is_generated_test(path))
    return sorted(random.Random(0).sample(tests, count))


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    # The statuses of each test and its subtests.
    verdicts: dict[str, list[str]]

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s ({self.cpu_seconds:.1f} s of CPU)"


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(command: list[str | Path], wpt: Path, report: Path) -> Run:
    start, cpu_start = time.perf_counter(), cpu_seconds()
    done = subprocess.run([*command, "--log-wptreport", report], cwd=wpt, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode not in (0, 1):
        sys.exit(done.stderr[-2000:])
    results = json.loads(report.read_text())["results"]
    verdicts = {test["test"]: [one["status"] for one in [test, *test["subtests"]]] for test in results}
    return Run(seconds, cpu_seconds() - cpu_start, verdicts)


def main() -> None:
    path = lambda text: Path(text).absolute()
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("wpt", type=path, help="a WPT checkout")
    parser.add_argument("--wptsmith", type=path, default=path(__file__).parent.parent / "target/release/wptsmith")
    parser.add_argument("--tests", type=int, default=200, help="the size of the sample")
    parser.add_argument("--repeat", type=int, default=3, help="pairs of runs, of which the median counts")
    arguments = parser.parse_args()

    command = [arguments.wptsmith, "run", *BROWSER, *sample(arguments.wpt, arguments.tests)]
    pairs = []
    differing = set()
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report.json"
        for _ in range(arguments.repeat):
            plain = timed(command, arguments.wpt, report)
            audit = timed([*command, "--audit"], arguments.wpt, report)
            print(f"{len(plain.verdicts)} tests: plain {plain}, audit {audit}", flush=True)
            pairs.append((plain, audit))
            tests = plain.verdicts.keys() | audit.verdicts.keys()
            differing |= {test for test in tests if plain.verdicts.get(test) != audit.verdicts.get(test)}
    ratio = statistics.median(audit.seconds / plain.seconds for plain, audit in pairs)
    cpu_ratio = statistics.median(audit.cpu_seconds / plain.cpu_seconds for plain, audit in pairs)
    print(f"The audit takes {ratio:.2f} times as long, and {cpu_ratio:.2f} times the CPU.")
    print(f"{len(differing)} verdicts differ", *sorted(differing), sep="\n  ")


if __name__ == "__main__":
    main()

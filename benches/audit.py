#!/usr/bin/env python3
"""Times `wptsmith run --audit` against a plain run, in turns, on a sample of WPT's generated canvas tests or hand-written tests.

Each is timed as a whole process, with its browser. The audit's time includes generating the tests again, and running any other variants
that it needs. The two must give the same verdicts.
"""

import argparse
import itertools
import json
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

NOTICE = re.compile(rb"DO NOT EDIT|has been generated")
# What the server puts in the place of `.js` for the page of a script test.
SCRIPT_PAGE = re.compile(r"(\.(?:any|window|worker))(?:\.[\w-]+)?\.html$")
# Without this, many tests of layers and filters wait for their time-out, which would hide the audit's cost.
BROWSER = ["-b", "chromium", "--browser-arg=--enable-experimental-web-platform-features"]


def is_generated(wpt: Path, test: str) -> bool:
    page = test.split("?")[0].split("#")[0].lstrip("/")
    file = wpt / page if (wpt / page).exists() else wpt / SCRIPT_PAGE.sub(r"\1.js", page)
    return file.exists() and NOTICE.search(file.read_bytes()) is not None


def sample(wpt: Path, listing: str, is_by_hand: bool, count: int, seed: int) -> list[str]:
    """The IDs of some testharness.js tests and reftests, out of those that `run --list` has printed."""
    rows = (line.rsplit("\t", 1) for line in listing.splitlines())
    tests = sorted(test for test, kind in rows if kind in ("testharness", "reftest"))
    random.Random(seed).shuffle(tests)
    fitting = (test for test in tests if is_generated(wpt, test) != is_by_hand)
    return sorted(itertools.islice(fitting, count))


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
    parser.add_argument("--by-hand", action="store_true", help="take tests that were written by hand, from all of WPT")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--timeout-multiplier", default="1")
    parser.add_argument("--list", action="store_true", help="print the sample for `run --include-file`, and run nothing")
    arguments = parser.parse_args()

    folders = ["."] if arguments.by_hand else ["html/canvas/element", "html/canvas/offscreen"]
    listing = subprocess.check_output([arguments.wptsmith, "run", "--list", *folders], cwd=arguments.wpt, text=True)
    chosen = sample(arguments.wpt, listing, arguments.by_hand, arguments.tests, arguments.seed)
    if arguments.list:
        print(*chosen, sep="\n")
        return
    command = [arguments.wptsmith, "run", *BROWSER, "--timeout-multiplier", arguments.timeout_multiplier, *chosen]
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

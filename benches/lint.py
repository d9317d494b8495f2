#!/usr/bin/env python3
"""Times `wptsmith lint` on a whole WPT checkout, beside `wpt lint --all`.

Both use all cores, so it compares CPU time, which other work on the machine affects less than the time on the clock.
It fails unless wptsmith is ten times as fast and stays under 1 GiB. The Python needs the packages of WPT's lint.
"""

import argparse
import os
import statistics
import subprocess
import sys
from pathlib import Path

LEAST_FACTOR = 10
MOST_MIB = 1024


def timed(command: list[str | Path], folder: Path) -> tuple[float, float]:
    """The seconds of CPU time, and the MiB of its largest process."""
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if not os.WIFEXITED(status):
        sys.exit(f"{command[0]} was killed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a WPT checkout")
    parser.add_argument("--binary", type=lambda text: Path(text).resolve(), default="target/release/wptsmith")
    parser.add_argument("--runs", type=int, default=3, help="of wptsmith; `wpt lint` runs once")
    options = parser.parse_args()

    # This also brings the files into the cache, for both.
    first = subprocess.run([options.binary, "lint", "."], cwd=options.checkout, capture_output=True, text=True)
    if first.returncode not in (0, 1):
        sys.exit(first.stderr)
    print(first.stdout.splitlines()[-1])
    runs = [timed([options.binary, "lint", "."], options.checkout) for _ in range(options.runs)]
    ours, memory = statistics.median(seconds for seconds, _ in runs), max(size for _, size in runs)
    print(f"wptsmith lint: {ours:.1f} s of CPU, {memory:.0f} MiB", flush=True)
    theirs, _ = timed([sys.executable, "-B", "wpt", "--venv", sys.prefix, "--skip-venv-setup", "lint", "--all"], options.checkout)
    print(f"wpt lint --all: {theirs:.1f} s of CPU, {theirs / ours:.1f} times as long")
    if theirs < LEAST_FACTOR * ours or memory >= MOST_MIB:
        sys.exit("too slow, or too large")


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Times `wptsmith bcd build` and the build of foolip/mdn-bcd-collector, in turns.

The collector reads only the old webref packages that it was installed with. So wptsmith is timed twice:
on the packages given here, and on the collector's own packages, extra IDL and custom tests.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def timed(command, folder, output):
    """The seconds that a command takes to write `output`, and the number of probes in it."""
    output.unlink(missing_ok=True)
    start = time.perf_counter()
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if ran.returncode != 0:
        sys.exit(f"{command[0]} failed:\n{ran.stderr}")
    return seconds, len(json.loads(output.read_text()))


def main():
    def existing(text):
        if not Path(text).exists():
            raise argparse.ArgumentTypeError(f"{text} does not exist")
        return Path(text).resolve()

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=existing, required=True, help="a release build of wptsmith")
    parser.add_argument("--idl", type=existing, required=True, help="the folder of @webref/idl")
    parser.add_argument("--css", type=existing, required=True, help="the folder of @webref/css")
    parser.add_argument("--collector", type=existing, required=True, help="an installed checkout; its tests.json is rewritten")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "tests.json")
        build = [arguments.binary, "bcd", "build", "--out", out]
        same_inputs = (
            "--no-built-in --idl node_modules/@webref/idl --idl custom-idl "
            "--css node_modules/@webref/css --css custom-css.json --custom custom-tests.yaml"
        )
        builds = {
            "collector": (["node", "build.js"], arguments.collector / "tests.json"),
            "wptsmith, the collector's inputs": (build + same_inputs.split(), out),
            "wptsmith, the given packages": (build + ["--idl", arguments.idl, "--css", arguments.css], out),
        }
        samples = {name: [] for name in builds}
        for _ in range(arguments.runs):
            for name, (command, output) in builds.items():
                samples[name].append(timed(command, arguments.collector, output))

    medians = {name: statistics.median(seconds for seconds, _ in runs) for name, runs in samples.items()}
    print(f"| Build | Probes | Median of {arguments.runs} | Times as fast |\n|---|---|---|---|")
    for name, median in medians.items():
        print(f"| {name} | {samples[name][0][1]:,} | {median:.3f} s | {medians['collector'] / median:.0f} |")


if __name__ == "__main__":
    main()

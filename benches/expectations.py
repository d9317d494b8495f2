#!/usr/bin/env python3
"""Times wptsmith's metadata parser against upstream's, on the same files.

Upstream reads and parses each file, in this process and on one thread; its imports and the search for files are not
timed. wptsmith is timed as whole `expectations check` processes, one to a folder, which also find the files, validate
them and print them back. It is timed twice: on one thread, and with files in parallel on all cores.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path


def upstream_parser(checkout):
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(checkout / "tools"))
    import localpaths  # noqa: F401 (it puts WPT's own packages on the path)
    from wptrunner.wptmanifest.parser import parse

    return parse


def parse_all(parse, files):
    for path in files:
        with path.open("rb") as stream:
            parse(stream)


def check_all(binary, folders, threads):
    environment = {**os.environ, "RAYON_NUM_THREADS": str(threads)}
    for folder, files in folders.items():
        command = [binary, "expectations", "check", "--metadata", folder]
        ran = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        if ran.returncode != 0 or ran.stdout.split()[:1] != [str(len(files))]:
            sys.exit(f"wptsmith did not pass all {len(files)} files of {folder}:\n{ran.stdout}{ran.stderr}")


def median_seconds(rounds, work):
    def once():
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(rounds))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", type=Path, required=True, help="a release build of wptsmith")
    parser.add_argument("--wpt", type=Path, required=True, help="a WPT checkout")
    parser.add_argument("--rounds", type=int, default=3, help="the median of this many is shown (default: 3)")
    parser.add_argument("metadata", type=Path, nargs="+", help="folders of .ini files")
    arguments = parser.parse_args()

    binary, rounds, cores = arguments.binary.resolve(), arguments.rounds, os.cpu_count()
    folders = {folder: sorted(folder.rglob("*.ini")) for folder in arguments.metadata}
    files = [path for paths in folders.values() for path in paths]
    parse = upstream_parser(arguments.wpt.resolve())
    # Reading them all puts them in the page cache for both sides.
    print(f"{len(files)} files, {sum(len(path.read_bytes()) for path in files) / 1e6:.1f} MB, median of {rounds}")

    upstream = median_seconds(rounds, lambda: parse_all(parse, files))
    print(f"upstream, 1 thread:  {upstream:8.3f} s")
    for threads in sorted({1, cores}):
        seconds = median_seconds(rounds, lambda threads=threads: check_all(binary, folders, threads))
        label = f"wptsmith, {threads} thread{'s' * (threads > 1)}:"
        print(f"{label:21}{seconds:8.3f} s, {upstream / seconds:.1f} times as fast")


if __name__ == "__main__":
    main()

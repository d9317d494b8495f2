#!/usr/bin/env python3
"""Measures `wptsmith import` on a WPT checkout, which it only reads.

`families` imports each family of 6 to 60 files that `--find` lists. It generates the files again with a run of their own,
compares the bytes, and counts wrong answers apart from refusals. `named` shows three well-known families. `growth` imports
40 to 400 files, and more than the limit. `find` times `--find`, and with `--manifest` also `wpt manifest` from nothing.

It fails if an import gives a wrong byte, or if a figure misses its target.
"""

import argparse
import collections
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

PARTS = ["families", "named", "growth", "find"]
NAMED = [
    "css/css-flexbox/abspos/abspos-autopos-*",
    "css/css-color/deprecated-sameas-*",
    "css/CSS2/selectors/first-letter-punctuation-*",
]
LEAST_ACCEPTED, MOST_SIZE, MOST_OF_MANIFEST = 0.8, 0.3, 0.2
# Ten times the files may take this many times the time and the memory.
MOST_GROWTH = 12

Result = collections.namedtuple("Result", "outcome size output")


def run(arguments, *words):
    return subprocess.run([arguments.binary, *words], cwd=arguments.wpt, capture_output=True, text=True, check=False)


def measure(command, folder):
    """Seconds, the most memory in MiB, and the exit status. GNU time keeps Python's own memory out of the figure."""
    with tempfile.NamedTemporaryFile("r") as log:
        start = time.perf_counter()
        timed = ["/usr/bin/time", "-f", "%M", "-o", log.name, *command]
        status = subprocess.run(timed, cwd=folder, capture_output=True, check=False).returncode
        return time.perf_counter() - start, int(log.read().split()[-1]) / 1024, status


def expand(arguments, words):
    """The files that a shell makes of the words of a listed command."""
    listing = subprocess.check_output(["bash", "-c", f"printf '%s\\0' {words}"], cwd=arguments.wpt, text=True)
    return listing.split("\0")[:-1]


def files_under(folder):
    return [path for path in folder.rglob("*") if path.is_file() and path.name != ".wptsmith-files"]


def import_family(arguments, line, folder):
    """`line` has the arguments of a listed command. The definition keeps its name, but goes to `folder`."""
    *files, _, suggested = expand(arguments, line)
    definition, out = folder / "definition" / Path(suggested).name, folder / "out"
    imported = run(arguments, "import", *files, "--out", definition)
    output = imported.stdout + imported.stderr
    if imported.returncode != 0:
        outcome = {1: "too unlike", 2: "refused"}.get(imported.returncode, "wrong")
        return Result("wrong" if definition.parent.exists() else outcome, None, output)
    generated = run(arguments, "generate", definition, "--out", out)
    given = {str(path.relative_to(out)): path.read_bytes() for path in files_under(out)}
    shutil.rmtree(out, ignore_errors=True)
    originals = {path: (arguments.wpt / path).read_bytes() for path in {*files, *given} if (arguments.wpt / path).is_file()}
    if generated.returncode != 0 or given != originals:
        return Result("wrong", None, output + generated.stderr)
    written = sum(path.stat().st_size for path in files_under(definition.parent))
    return Result("accepted", written / sum(map(len, originals.values())), output)


def families(arguments, scratch):
    listing = run(arguments, "import", "--find", ".")
    listing.check_returncode()
    print(listing.stderr.strip())
    listed = re.findall(r"^# (\d+) files.*\nwptsmith import (.*)", listing.stdout, re.MULTILINE)
    chosen = sorted(words for count, words in listed if 6 <= int(count) <= 60)
    print(f"{len(chosen)} families have 6 to 60 files")
    if arguments.sample:
        chosen = random.Random(arguments.seed).sample(chosen, arguments.sample)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda at: import_family(arguments, chosen[at], scratch / str(at)), range(len(chosen))))
    for at, (words, result) in enumerate(zip(chosen, results)):
        (scratch / str(at)).mkdir(exist_ok=True)
        (scratch / str(at) / "output.txt").write_text(f"{words}\n{result.output}")
        if result.outcome in ("wrong", "refused"):
            print(f"{result.outcome} ({at}): {words[:100]}\n  {result.output.splitlines()[0]}")
    counts = collections.Counter(result.outcome for result in results)
    for outcome in ["accepted", "too unlike", "refused", "wrong"]:
        print(f"{outcome}: {counts[outcome]} ({counts[outcome] / len(results):.1%})")
    size = statistics.median(result.size for result in results if result.size)
    print(f"median size of the accepted: {size:.1%}")
    return not counts["wrong"] and counts["accepted"] >= LEAST_ACCEPTED * len(results) and size <= MOST_SIZE


def named(arguments, scratch):
    results = [import_family(arguments, f"{words} --out family.yaml", scratch / f"named-{at}") for at, words in enumerate(NAMED)]
    for words, result in zip(NAMED, results):
        print(f"{words}: {result.outcome}, {result.size or 0:.1%}\n{result.output}")
    return all(result.outcome == "accepted" for result in results)


def growth(arguments, scratch):
    tests = expand(arguments, "css/CSS2/selectors/first-letter-punctuation-???.xht")
    figures = {}
    for count in [40, 100, 200, 400]:
        outs = [scratch / f"growth-{count}-{turn}" / "family.yaml" for turn in range(arguments.runs)]
        runs = [measure([arguments.binary, "import", *tests[:count], "--out", out], arguments.wpt) for out in outs]
        assert all(status == 0 for _, _, status in runs)
        figures[count] = [statistics.median(figure) for figure in zip(*runs)][:2]
        print(f"{count} tests with their references: {figures[count][0]:.3f} s, {figures[count][1]:.1f} MiB")
    many = expand(arguments, "css/CSS2/*/*.xht")[:2001]
    seconds, _, status = measure([arguments.binary, "import", *many, "--out", scratch / "many.yaml"], arguments.wpt)
    print(f"{len(many)} tests: exit status {status} after {seconds:.3f} s")
    return status == 2 and all(large <= MOST_GROWTH * small for small, large in zip(figures[40], figures[400]))


def find(arguments, scratch):
    runs = [measure([arguments.binary, "import", "--find", "."], arguments.wpt) for _ in range(arguments.runs)]
    assert all(status == 0 for _, _, status in runs)
    seconds, memory, _ = (statistics.median(figure) for figure in zip(*runs))
    print(f"--find: {seconds:.2f} s, {memory:.0f} MiB")
    if not arguments.manifest:
        return True
    command = [sys.executable, "-B", "wpt", "manifest", "--no-download", "--rebuild"]
    command += ["--path", scratch / "MANIFEST.json", "--cache-root", scratch / "cache"]
    theirs, _, status = measure(command, arguments.wpt)
    assert status == 0, "`wpt manifest` failed"
    print(f"wpt manifest: {theirs:.1f} s, of which --find takes {seconds / theirs:.1%}")
    return seconds < MOST_OF_MANIFEST * theirs


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("wpt", type=lambda path: Path(path).resolve())
    parser.add_argument("--binary", type=lambda path: Path(path).resolve(), default="target/release/wptsmith")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--manifest", action="store_true", help="also time `wpt manifest`, which takes minutes")
    parser.add_argument("--sample", type=int, help="import only so many random families")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--keep", type=Path, help="a new folder outside the checkout, in which the results stay to be read")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        scratch = (arguments.keep or Path(temporary)).resolve()
        scratch.mkdir(exist_ok=not arguments.keep)
        parts = {"families": families, "named": named, "growth": growth, "find": find}
        missed = [name for name in arguments.only if not parts[name](arguments, scratch)]
    sys.exit(f"missed a target: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()

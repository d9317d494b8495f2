#!/usr/bin/env python3
"""Times `wptsmith generate` on the six usual pairwise models, and checks that its variants cover every pair.

It fails if a model misses a pair, needs more variants than PICT, or takes two seconds.
It also times how soon models that are too large are refused.
"""

import argparse
import itertools
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Each model gives the number of loops for each size. PICT's numbers of variants are those on pairwise.org.
MODELS = [
    ({3: 4}, 9),
    ({3: 13}, 18),
    ({4: 15, 3: 17, 2: 29}, 37),
    ({4: 1, 3: 39, 2: 35}, 27),
    ({2: 100}, 15),
    ({10: 20}, 210),
    ({7: 1, 3: 3, 2: 4}, None),
]
MOST_SECONDS = 2


def loops_of(sizes):
    return [f"v{place} in range({size})" for place, size in enumerate(sizes)]


def too_large():
    """A model for each limit."""
    yield "pairs", loops_of([100] * 20)
    yield "combinations", loops_of([10] * 6) + ["v6 in range(10) if v0 + v1 + v2 + v3 + v4 + v5 > v6"]
    # Each `if` is cheap, but together they make most pairs impossible, and each of those needs a proof.
    yield "work", loops_of([7] * 2) + [
        f"v{n} in range(7) if v{n} == (v{n // 2 - 1} + v{n - 1}) % 7" for n in range(2, 90)
    ]


def generate(binary, loops):
    """The seconds that one run takes, its outcome, and the values of each variant."""
    body = " ".join("{{ v%d }}" % place for place in range(len(loops)))
    test = {"name": "t", "variants": [{"pairwise": loops}], "files": [{"path": "{{ serial }}.txt", "body": body}]}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.yaml").write_text(json.dumps({"format": 2, "tests": [test]}, indent=1))
        start = time.perf_counter()
        ran = subprocess.run([binary, "generate", "model.yaml", "--out", "out"], cwd=folder, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        return seconds, ran, [path.read_text().split() for path in Path(folder).rglob("*.txt")]


def covers(rows, sizes):
    places = itertools.combinations(range(len(sizes)), 2)
    return all(len({(row[a], row[b]) for row in rows}) == sizes[a] * sizes[b] for a, b in places)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=lambda text: Path(text).resolve(), required=True, help="any build of wptsmith")
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()

    failures = []
    print("| Model | Variants | PICT | Seconds |\n|---|---|---|---|")
    for model, pict in MODELS:
        name = " ".join(f"{size}^{count}" for size, count in model.items())
        sizes = [size for size, count in model.items() for _ in range(count)]
        runs = [generate(options.binary, loops_of(sizes)) for _ in range(options.runs)]
        seconds = statistics.median(run[0] for run in runs)
        _, ran, rows = runs[0]
        print(f"| {name} | {len(rows)} | {pict or ''} | {seconds:.2f} |")
        if ran.returncode != 0 or not covers(rows, sizes):
            failures.append(f"{name} misses a pair\n{ran.stderr}")
        if pict and len(rows) > pict or seconds >= MOST_SECONDS:
            failures.append(f"{name} is too large or too slow")

    print("\n| Limit | Seconds until it is refused |\n|---|---|")
    for limit, loops in too_large():
        runs = [generate(options.binary, loops) for _ in range(options.runs)]
        print(f"| {limit} | {statistics.median(run[0] for run in runs):.2f} |")
        ran = runs[0][1]
        if ran.returncode != 2 or limit not in ran.stderr:
            failures.append(f"the limit on {limit} did not refuse its model\n{ran.stderr}")
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Times `update-expectations` against upstream's updater, on a real metadata tree and a large report made from it.

The report holds the tree's tests, padded with passing tests and subtests. In a seeded share of the tests, results differ
from the tree. Each side updates a fresh copy of the tree in a process of its own, and the two trees are then compared by
what they expect. Upstream gets a ready manifest, so its time leaves out the search for tests that its command makes.
wptsmith also reads the same results as a raw log, once and ten times over, through a pipe.

The inputs and upstream's figures stay in the work folder, and later runs use them again.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

RUN_INFO = {"product": "servo", "os": "linux", "version": "22.04", "processor": "x86_64", "bits": 64, "debug": False}
PROPERTIES = {"properties": ["debug", "os", "processor"], "dependents": {"os": ["version"], "processor": ["bits"]}}
SUBTESTS_PER_TEST = 25
CHANGED_SHARE_OF_TESTS = 0.05
CHANGED_SHARE_OF_THEIR_SUBTESTS = 0.2
RAW_REPEATS = 10

# By test ID: the expected statuses of the test, and of each of its subtests.
Expectations = dict[str, tuple[list[str], dict[str, list[str]]]]


def import_upstream(checkout: Path) -> None:
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(checkout / "tools"))
    import localpaths  # noqa: F401 (it puts WPT's own packages on the path)


def expectations_in(tree: Path, name: Path) -> Expectations:
    """What one file expects, by upstream's reader."""
    from wptrunner.wptmanifest.backends import base, static

    def statuses(section: base.ManifestItem, default: str) -> list[str]:
        value = section.get("expected") if section.has_key("expected") else default
        return value if isinstance(value, list) else [value]

    if not (tree / name).exists():
        return {}
    with (tree / name).open("rb") as stream:
        tests = static.compile(stream, RUN_INFO).children
    folder = "".join(f"{part}/" for part in name.parts[:-1])
    return {
        f"/{folder}{test.name}": (statuses(test, "OK"), {sub.name: statuses(sub, "PASS") for sub in test.children})
        for test in tests
    }


def known_tests(tree: Path) -> dict[str, Expectations]:
    """By source file."""
    names = sorted(path.relative_to(tree) for path in tree.rglob("*.ini") if path.name != "__dir__.ini")
    return {name.with_suffix("").as_posix(): expectations_in(tree, name) for name in names}


def outcome(expected: list[str], differs: bool) -> dict:
    status = expected[0]
    if differs:
        status = "PASS" if status == "FAIL" else "FAIL"
    result = {"status": status, "message": None if status in ("PASS", "OK") else "assert_equals: expected 1 but got 0"}
    if differs:
        result["expected"] = expected[0]
    return {**result, "known_intermittent": expected[1:]}


def is_reftest(statuses: list[str]) -> bool:
    return statuses[0] in ("PASS", "FAIL")


def results(tests: Expectations) -> Iterator[dict]:
    chance = random.Random(0)
    missing = len(tests) * SUBTESTS_PER_TEST - sum(len(subtests) for _, subtests in tests.values())
    harness_tests = sum(not is_reftest(statuses) for statuses, _ in tests.values())
    for test, (statuses, subtests) in tests.items():
        changes = chance.random() < CHANGED_SHARE_OF_TESTS
        if not is_reftest(statuses):
            padding = max(missing, 0) // harness_tests
            missing -= padding
            harness_tests -= 1
            subtests = subtests | {f"Property {n} of {test[-20:]} has its value": ["PASS"] for n in range(padding)}
        rows = [
            {"name": name, **outcome(expected, changes and chance.random() < CHANGED_SHARE_OF_THEIR_SUBTESTS)}
            for name, expected in subtests.items()
        ]
        yield {"test": test, "subsuite": "", "subtests": rows, **outcome(statuses, changes and is_reftest(statuses))}


def raw_events(report: dict) -> Iterator[dict]:
    tests = {"default": [result["test"] for result in report["results"]]}
    yield {"action": "suite_start", "tests": tests, "run_info": RUN_INFO}
    for result in report["results"]:
        test = result["test"]
        yield {"action": "test_start", "test": test}
        for row in result["subtests"]:
            details = {key: value for key, value in row.items() if value and key != "name"}
            yield {"action": "test_status", "test": test, "subtest": row["name"], **details}
        yield {"action": "test_end", **{key: value for key, value in result.items() if value and key != "subtests"}}
    yield {"action": "suite_end"}


def manifest(sources: dict[str, Expectations]) -> dict:
    from manifest.manifest import CURRENT_VERSION

    items: dict = {}
    for source, tests in sources.items():
        # A crash test is like a reftest in that it passes by default, and it needs no reference.
        kind = "crashtest" if any(is_reftest(statuses) for statuses, _ in tests.values()) else "testharness"
        *folders, name = source.split("/")
        node = items.setdefault(kind, {})
        for folder in folders:
            node = node.setdefault(folder, {})
        node[name] = ["0" * 40, *([test[1:], {}] for test in tests)]
    return {"items": items, "url_base": "/", "version": CURRENT_VERSION}


def make_inputs(tree: Path, work: Path, count: int) -> None:
    sources: dict[str, Expectations] = {}
    tests: Expectations = {}
    known = [(source, found) for source, found in known_tests(tree).items() if found]
    folders = [source.rpartition("/")[0] for source, _ in known if "/" in source]
    while len(tests) < count:
        number = len(sources)
        padding = f"{folders[number % len(folders)]}/padding-{number}.html"
        source, found = known[number] if number < len(known) else (padding, {f"/{padding}": (["OK"], {})})
        sources[source] = found
        tests |= found
    report = {"results": list(results(tests)), "run_info": RUN_INFO}
    (work / "MANIFEST.json").write_text(json.dumps(manifest(sources)))
    (work / "properties.json").write_text(json.dumps(PROPERTIES))
    (work / "report.json").write_text(json.dumps(report))
    common = {"time": 1700000000000, "thread": "TestRunnerManager-0", "pid": 1, "source": "web-platform-tests"}
    with (work / "raw.log").open("w") as log:
        log.writelines(json.dumps(event | common) + "\n" for event in raw_events(report))
    subtests = sum(len(result["subtests"]) for result in report["results"])
    megabytes = {name: (work / name).stat().st_size // 10**6 for name in ("report.json", "raw.log")}
    (work / "inputs.txt").write_text(f"{len(tests)} tests, {subtests} subtests; MB: {megabytes}")


def update_with_upstream(work: Path) -> None:
    from mozlog import commandline
    from wptrunner import metadata, wptcommandline

    commandline.setup_logging("benchmark", {}, {"mach": sys.stdout})
    root = wptcommandline.TestRoot(str(work / "upstream"), str(work / "upstream"), str(work / "MANIFEST.json"))
    properties = (PROPERTIES["properties"], PROPERTIES["dependents"])
    metadata.update_expected({"/": root}, [str(work / "report.json")], properties)


def measure(command: list, tree: Path, copy: Path, piped: list[Path] | None = None) -> dict[str, float]:
    """Runs `command` after making `copy` equal to `tree`. The `piped` files are its standard input."""
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(tree, copy)
    feeder = subprocess.Popen(["cat", *piped], stdout=subprocess.PIPE) if piped else None
    with copy.with_suffix(".out").open("w") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=feeder and feeder.stdout, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status != 0:
        sys.exit(f"{command[0]} failed; see {output.name}")
    return {"wall": seconds, "cpu": usage.ru_utime + usage.ru_stime, "megabytes": usage.ru_maxrss / 1024}


def show(label: str, figures: dict[str, float]) -> None:
    print(f"{label:26}{figures['wall']:8.2f} s {figures['cpu']:8.2f} s of CPU {figures['megabytes']:6.0f} MB", flush=True)


def compare(ours: Path, theirs: Path) -> None:
    def meaning(tree: Path, name: Path) -> dict:
        flat = {}
        for test, (statuses, subtests) in expectations_in(tree, name).items():
            flat |= {(test, None): statuses} | {(test, subtest): value for subtest, value in subtests.items()}
        return {key: value for key, value in flat.items() if value not in (["OK"], ["PASS"])}

    def content(path: Path) -> bytes | None:
        return path.read_bytes() if path.exists() else None

    names = sorted({path.relative_to(tree) for tree in (ours, theirs) for path in tree.rglob("*.ini")})
    unequal = [name for name in names if content(ours / name) != content(theirs / name)]
    differing = [name for name in unequal if meaning(ours, name) != meaning(theirs, name)]
    print(f"Of {len(names)} files, {len(unequal)} differ from upstream's in bytes, and {len(differing)} in meaning.")
    for name in differing:
        print(f"  {name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", type=Path, help="a release build of wptsmith; without it, only upstream runs")
    parser.add_argument("--wpt", type=Path, required=True, help="a WPT checkout")
    parser.add_argument("--work", type=Path, required=True, help="a folder for the inputs and the copies of the tree")
    parser.add_argument("--tests", type=int, default=60_000, help="the size of new inputs (default: 60000)")
    parser.add_argument("--reuse-upstream", action="store_true", help="take upstream's figures from an earlier run")
    parser.add_argument("--no-raw", action="store_true", help="leave out the raw logs")
    # A child's peak memory counts from this process's size, so the large steps get processes of their own.
    parser.add_argument("--step", choices=["inputs", "upstream"], help=argparse.SUPPRESS)
    parser.add_argument("metadata", type=Path, help="a folder of .ini files, such as Servo's tests/wpt/metadata")
    arguments = parser.parse_args()
    tree, work = arguments.metadata, arguments.work.resolve()
    import_upstream(arguments.wpt.resolve())
    if arguments.step == "inputs":
        return make_inputs(tree, work, arguments.tests)
    if arguments.step == "upstream":
        return update_with_upstream(work)

    step = [sys.executable, *sys.argv, "--step"]
    work.mkdir(parents=True, exist_ok=True)
    if not (work / "inputs.txt").exists():
        subprocess.run([*step, "inputs"], check=True)
    print((work / "inputs.txt").read_text())
    saved = work / "upstream.json"
    if not (arguments.reuse_upstream and saved.exists()):
        saved.write_text(json.dumps(measure([*step, "upstream"], tree, work / "upstream")))
    upstream = json.loads(saved.read_text())
    show("upstream, report", upstream)
    if not arguments.binary:
        return

    copy = work / "wptsmith"
    update = [arguments.binary.resolve(), "update-expectations", "--metadata", copy]
    update += ["--properties-file", work / "properties.json"]
    if not arguments.no_raw:
        once = measure([*update, "/dev/stdin"], tree, copy, [work / "raw.log"])
        show("wptsmith, raw log", once)
        repeated = measure([*update, "/dev/stdin"], tree, copy, [work / "raw.log"] * RAW_REPEATS)
        show(f"wptsmith, raw log x {RAW_REPEATS}", repeated)
        print(f"  {repeated['wall'] / once['wall']:.1f} times as long, {repeated['cpu'] / once['cpu']:.1f} by CPU time")
    ours = measure([*update, work / "report.json"], tree, copy)
    show("wptsmith, report", ours)
    print(f"  {upstream['wall'] / ours['wall']:.1f} times as fast, {upstream['cpu'] / ours['cpu']:.1f} by CPU time")
    compare(copy, work / "upstream")


if __name__ == "__main__":
    main()

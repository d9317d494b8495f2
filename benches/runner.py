#!/usr/bin/env python3
"""Times `wptsmith run` against `wpt run`, and optionally against QTap, one after the other on the same tests.

Both are timed as whole processes. The manifest of `wpt run` is made beforehand. Without `--restarts`, it keeps its
browser after an unexpected result. A TAP page is timed from the start of the process to its last output.

`wpt run` may write into its checkout. QTap listens on every interface unless its copy is bound to 127.0.0.1.
"""

import argparse
import json
import os
import random
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FOLDERS = [f"html/canvas/{name}" for name in ("element/line-styles", "element/layers", "offscreen/path-objects")]
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    # `wpt run` turns these on when it is given the empty folder that keeps it from downloading their scripts.
    "--disable-blink-features=MojoJS,MojoJSTest",
    "--host-resolver-rules=MAP nonexistent.*.test ^NOTFOUND, MAP *.test 127.0.0.1, MAP *.test. 127.0.0.1, "
    "MAP * ^NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
] + (["--no-sandbox"] if os.geteuid() == 0 else [])


def installed(*names):
    return next(filter(None, map(shutil.which, names)), None) or sys.exit(f"{names[0]} is not on PATH")


def read_report(command, report, **options):
    """Runs a command that writes a wptreport, whether or not its tests pass. Returns its verdicts and its seconds."""
    start = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    if not report.exists() or not report.stat().st_size:
        sys.exit(f"{shlex.join(map(str, command))} wrote no report:\n{done.stdout[-2000:]}")
    seconds = time.perf_counter() - start
    return verdicts(json.loads(report.read_text())), seconds


def verdicts(report):
    subtests = lambda result: sorted((subtest["name"], subtest["status"]) for subtest in result["subtests"])
    return {result["test"]: (result["status"], subtests(result)) for result in report["results"]}


def differing_tests(first: dict, second: dict) -> list[str]:
    return sorted(test for test in first.keys() | second.keys() if first.get(test) != second.get(test))


def choose_tests(arguments):
    """The folders, or a seeded sample of all automated tests."""
    if not arguments.sample:
        return arguments.folders
    listed = subprocess.check_output([arguments.wptsmith, "run", "--list", "."], cwd=arguments.wpt, text=True)
    rows = (line.rsplit("\t", 1) for line in listed.splitlines())
    # The ID of a test for a JavaScript shell is its file's path, which would choose all tests of that file.
    automated = [test for test, kind in rows if kind not in ("manual", "visual") and not test.endswith(".js")]
    return random.Random(arguments.seed).sample(automated, arguments.sample)


def write_include_file(arguments: argparse.Namespace, scratch: Path) -> Path:
    include = scratch / "include.txt"
    include.write_text("\n".join(choose_tests(arguments)))
    return include


def compare_with_wpt(arguments, scratch):
    include = write_include_file(arguments, scratch)
    wpt = [arguments.venv / "bin/python", "wpt", "--venv", arguments.venv, "--skip-venv-setup"]
    manifest = arguments.manifest or scratch / "MANIFEST.json"
    if not manifest.exists():
        subprocess.run([*wpt, "manifest", "--no-download", "--path", manifest], cwd=arguments.wpt, check=True)
    reports = arguments.reports or scratch
    reports.mkdir(parents=True, exist_ok=True)
    own_report, upstream_report = reports / "wptsmith.json", reports / "wpt.json"
    own_report.unlink(missing_ok=True)
    upstream_report.unlink(missing_ok=True)

    command = [arguments.wptsmith, "run", "-b", "chromium", "--log-wptreport", own_report, "--include-file", include]
    own, own_seconds = read_report(command, own_report, cwd=arguments.wpt)

    (scratch / "mojojs").mkdir()
    command = [
        *(*wpt, "run", "--no-manifest-download", "--no-manifest-update", "--manifest", manifest),
        *("--mojojs-path", scratch / "mojojs", "--no-enable-experimental"),
        *("--yes", "--headless", "--channel", "stable", "--processes", str(arguments.processes)),
        *("--binary", installed("chromium"), "--webdriver-binary", installed("chromedriver")),
        *("--no-enable-webtransport-h3", "--no-pause-after-test"),
        *([] if arguments.restarts else ["--no-restart-on-unexpected", "--no-restart-on-new-group"]),
        *(f"--binary-arg={flag}" for flag in CHROMIUM_FLAGS),
        *("--log-wptreport", upstream_report, "--include-file", include, "chrome"),
    ]
    upstream, upstream_seconds = read_report(command, upstream_report, cwd=arguments.wpt)

    for name, tests, seconds in [("wpt run", upstream, upstream_seconds), ("wptsmith run", own, own_seconds)]:
        print(f"{name:13} {len(tests)} tests in {seconds:.1f} s, {len(tests) / seconds:.1f} a second")
    print(f"{len(own) / own_seconds / (len(upstream) / upstream_seconds):.1f} times as many tests a second")
    differing = differing_tests(own, upstream)
    skipped = [test for test in differing if test in own and own[test][0] == "SKIP"]
    differing = [test for test in differing if test not in skipped]
    print(f"{len(upstream) - len(differing) - len(skipped)} tests have the same statuses")
    print(f"{len(skipped)} tests are skipped only by wptsmith", *skipped, sep="\n  ")
    print(f"{len(differing)} verdicts differ", *differing, sep="\n  ")


def compare_jobs(arguments: argparse.Namespace, scratch: Path) -> None:
    """Runs the tests at one job and at four, which should give the same statuses."""
    include = write_include_file(arguments, scratch)
    reports = arguments.reports or scratch
    runs = []
    for jobs in ("1", "4"):
        report = reports / f"jobs-{jobs}.json"
        report.unlink(missing_ok=True)
        command = [arguments.wptsmith, "run", "-b", arguments.compare_jobs, "--jobs", jobs]
        command += ["--log-wptreport", report, "--include-file", include]
        tests, seconds = read_report(command, report, cwd=arguments.wpt)
        skipped = sum(status == "SKIP" for status, _ in tests.values())
        print(f"--jobs {jobs}: {len(tests)} tests in {seconds:.1f} s, {skipped} of them skipped")
        runs.append(tests)
    differing = differing_tests(*runs)
    print(f"{len(differing)} verdicts differ", *differing, sep="\n  ")


def time_to_last_output(command, **options):
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, **options) as process:
        times = [time.perf_counter() - start for line in process.stdout if line.strip()]
    if process.returncode or not times:
        sys.exit(f"{shlex.join(map(str, command))} failed")
    return times[-1]


def compare_with_qtap(arguments, scratch):
    # QTap finds these first on PATH. They keep its browsers on loopback, as wptsmith's are.
    wrappers = {
        "chromium": f'exec {shlex.join([installed("chromium"), *CHROMIUM_FLAGS])} "$@"',
        "firefox": 'for word; do [ -d "$word" ] && echo \'user_pref("network.dns.disabled", true);\' >> "$word/user.js"; done\n'
        f'exec {shlex.quote(installed("firefox", "firefox-esr"))} "$@"',
    }
    environment = {**os.environ, "PATH": f"{scratch}{os.pathsep}{os.environ['PATH']}"}
    for browser, script in wrappers.items():
        (scratch / browser).write_text(f"#!/bin/sh\n{script}\n")
        (scratch / browser).chmod(0o755)
        page = ["-b", browser, "test/fixtures/pass.html"]
        qtap, own = [], []
        for _ in range(arguments.repeat):
            qtap.append(time_to_last_output(["node", "bin/qtap.js", *page], cwd=arguments.qtap, env=environment))
            own.append(time_to_last_output([arguments.wptsmith, "run", *page], cwd=arguments.qtap))
        print(f"one TAP page in {browser}: QTap {statistics.median(qtap):.2f} s, wptsmith {statistics.median(own):.2f} s")


def main():
    path = lambda text: Path(text).absolute()
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("wpt", type=path, help="a WPT checkout")
    parser.add_argument("--venv", type=path, help="a Python environment with what `wpt run` needs")
    parser.add_argument("--qtap", type=path, help="a QTap checkout, after `npm install`")
    parser.add_argument("--wptsmith", type=path, default=path(__file__).parent.parent / "target/release/wptsmith")
    parser.add_argument("--manifest", type=path, help="where to keep WPT's manifest, which takes minutes to make")
    parser.add_argument("--reports", type=path, help="a folder in which to keep both wptreports")
    parser.add_argument("--folders", nargs="+", default=FOLDERS, help="relative to the checkout")
    parser.add_argument("--sample", type=int, help="this many random tests of the checkout, in place of the folders")
    parser.add_argument("--seed", type=int, default=1, help="for the sample")
    parser.add_argument("--processes", type=int, default=1, help="for `wpt run`, whose default is 1")
    parser.add_argument("--restarts", action="store_true", help="let `wpt run` restart its browser, as it does by default")
    parser.add_argument("--repeat", type=int, default=5, help="runs of the TAP page, of which the median counts")
    parser.add_argument("--compare-jobs", metavar="BROWSER", help="compare one job with four, in place of `wpt run`")
    arguments = parser.parse_args()
    if not arguments.venv and not arguments.compare_jobs:
        parser.error("give --venv or --compare-jobs")
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.compare_jobs:
            compare_jobs(arguments, Path(scratch))
        else:
            compare_with_wpt(arguments, Path(scratch))
        if arguments.qtap:
            compare_with_qtap(arguments, Path(scratch))


if __name__ == "__main__":
    main()

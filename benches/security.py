#!/usr/bin/env python3
"""Times wptsmith beside WPT's security-features generate.py, in one run. docs/security-features.md has the method.

The checkout is only read. The Python that runs generate.py needs json5.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
TOOLS = Path("common/security-features/tools")
SPEC = "spec.src.json"
HELPER = "generic/test-case.sub.js"


@dataclass
class Sample:
    seconds: float
    cpu_seconds: float
    mib: float

    def __str__(self) -> str:
        return f"{self.seconds * 1000:,.0f} ms | {self.cpu_seconds * 1000:,.0f} ms | {self.mib:,.0f} MiB"


def timed(command: list[str | Path], cwd: Path) -> Sample:
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        # generate.py prints a line for each excluded selection.
        process = subprocess.Popen(command, cwd=cwd, stdout=subprocess.DEVNULL, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode(errors='replace')}")
    mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Sample(seconds, usage.ru_utime + usage.ru_stime, mib)


def median(samples: list[Sample]) -> Sample:
    return Sample(
        statistics.median(sample.seconds for sample in samples),
        statistics.median(sample.cpu_seconds for sample in samples),
        max(sample.mib for sample in samples),
    )


def test_folders(parent: Path) -> list[Path]:
    found = []
    for spec in sorted(parent.glob(f"*/{SPEC}")):
        found += [spec.parent, *test_folders(spec.parent)]
    return found


def require_same(theirs: Path, ours: Path) -> int:
    """Returns the number of files. Only the order of headers may differ."""

    def names(top: Path) -> list[Path]:
        return sorted(path.relative_to(top) for path in top.rglob("*") if path.is_file())

    def content(path: Path) -> list[bytes]:
        lines = path.read_bytes().splitlines(keepends=True)
        return sorted(lines) if path.suffix == ".headers" else lines

    if not names(theirs) or names(theirs) != names(ours):
        sys.exit(f"The two programs wrote different sets of files: {set(names(theirs)) ^ set(names(ours))}")
    for name in names(theirs):
        if content(theirs / name) != content(ours / name):
            sys.exit(f"The outputs differ in {name}")
    return len(names(theirs))


class Bench:
    def __init__(self, args: argparse.Namespace, scratch: Path) -> None:
        self.args = args
        self.scratch = scratch
        self.folders = [folder.relative_to(args.checkout) for folder in test_folders(args.checkout)]

    def new_root(self) -> Path:
        """A checkout without outputs. None is deleted before the end, as that would slow the next run."""
        root = Path(tempfile.mkdtemp(dir=self.scratch))
        shutil.copytree(self.args.checkout / TOOLS, root / TOOLS)
        for folder in self.folders:
            (root / folder / HELPER).parent.mkdir(parents=True)
            for name in (SPEC, HELPER):
                shutil.copy(self.args.checkout / folder / name, root / folder / name)
        os.sync()
        return root

    def wptsmith(self, *arguments: str) -> tuple[Sample, Path]:
        """Generates from nothing, and returns the last of the roots."""
        samples = []
        for _ in range(self.args.rounds):
            root = self.new_root()
            samples.append(timed([self.args.binary, "generate", *arguments], root))
        return median(samples), root

    def one_folder(self, folder: str) -> None:
        sample, ours = self.wptsmith(f"{folder}/{SPEC}")
        remark = ""
        if not self.args.alone:
            theirs = self.new_root()
            upstream = timed([self.args.python, TOOLS / "generate.py", "--spec", folder], theirs)
            files = require_same(theirs / folder / "gen", ours / folder / "gen")
            print(f"| `{folder}`, `generate.py` | {upstream} | {files:,} files, the same from both |")
            by_cpu = upstream.cpu_seconds / sample.cpu_seconds
            remark = f"{upstream.seconds / sample.seconds:,.0f} times as fast; {by_cpu:,.0f} by CPU time"
        print(f"| `{folder}`, wptsmith | {sample} | {remark} |", flush=True)

    def all_folders(self) -> None:
        sample, root = self.wptsmith("--include", "security")
        print(f"| All {len(self.folders)} folders, `generate` | {sample} | |")
        checks = [timed([self.args.binary, "check", "--include", "security"], root) for _ in range(self.args.rounds)]
        print(f"| All {len(self.folders)} folders, `check` | {median(checks)} | |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=lambda path: Path(path).resolve(), help="a WPT checkout")
    parser.add_argument("--binary", type=lambda path: Path(path).resolve(), default=PROJECT / "target/release/wptsmith")
    parser.add_argument("--python", type=os.path.abspath, default=sys.executable, help="the path of the Python that runs generate.py")
    parser.add_argument("--rounds", type=int, default=5, help="runs of wptsmith; generate.py runs once")
    parser.add_argument("--alone", action="store_true", help="leave out generate.py, which takes minutes")
    parser.add_argument(
        "--folders", nargs="*", default=["content-security-policy", "referrer-policy"], help="default: %(default)s"
    )
    args = parser.parse_args()
    if not args.binary.is_file():
        parser.error(f"{args.binary} is missing; run `cargo build --release`")
    print("| Work | Time | CPU time | Peak memory | |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args, Path(scratch))
        # A child's peak memory is at least this script's own, which grows when it compares files.
        bench.all_folders()
        for folder in args.folders:
            bench.one_folder(folder)


if __name__ == "__main__":
    main()

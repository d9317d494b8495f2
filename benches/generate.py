#!/usr/bin/env python3
"""Times wptsmith beside WPT's gentest.py and `cp -r`, in one run. docs/performance.md has the method.

The checkout is only read. The Python that runs gentest.py needs jinja2, pyyaml and cairocffi.
"""

import argparse
import filecmp
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
CANVAS = Path("html/canvas")
TOOLS = CANVAS / "tools"
OUTPUTS = ("element", "offscreen")
LOOPS = """
tests:
- name: t-{{ serial }}
  variants: [a in range(OUTER), b in range(101) if b != a % 101]
  let: {total: a + b}
  html: '<p style="width: calc({{ a }}px + {{ b }}px)">'
  reference: '<p style="width: {{ total }}px">'
"""


@dataclass
class Sample:
    seconds: float
    mib: float = 0.0


def timed(command: list[str | Path], cwd: Path | None = None) -> Sample:
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=cwd, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode(errors='replace')}")
    return Sample(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def median(samples: list[Sample]) -> Sample:
    return Sample(statistics.median(s.seconds for s in samples), max(s.mib for s in samples))


def row(label: str, sample: Sample, remark: str = "") -> None:
    memory = f"{sample.mib:.0f} MiB" if sample.mib else ""
    print(f"| {label} | {sample.seconds * 1000:,.0f} ms | {memory} | {remark} |", flush=True)


class Bench:
    def __init__(self, args: argparse.Namespace, scratch: Path) -> None:
        self.args = args
        self.scratch = scratch
        self.tools: Path = args.checkout / TOOLS
        self.upstream = Sample(0)

    def new_root(self, tools: Path | None = None) -> Path:
        """A checkout without outputs. None is deleted before the end, as that would slow the next run."""
        root = Path(tempfile.mkdtemp(dir=self.scratch))
        shutil.copytree(tools or self.tools, root / TOOLS)
        os.sync()
        return root

    def command(self, verb: str, root: Path) -> list[str | Path]:
        return [self.args.binary, verb, "--root", root, "--include", "canvas"]

    def fresh(self, tools: Path, runs: int) -> Sample:
        return median([timed(self.command("generate", self.new_root(tools))) for _ in range(runs)])

    def corpus(self) -> None:
        """Rounds interleave the programs, so that a change in the machine's speed affects them alike."""
        samples: dict[str, list[Sample]] = {name: [] for name in ("python", "copy", "fresh", "again", "check")}
        for _ in range(self.args.rounds):
            theirs = self.new_root()
            samples["python"].append(timed([self.args.python, "gentest.py"], theirs / TOOLS))
            for _ in range(5):
                samples["copy"].append(timed(["cp", "-r", *(theirs / CANVAS / name for name in OUTPUTS), self.new_root()]))
                ours = self.new_root()
                samples["fresh"].append(timed(self.command("generate", ours)))
                os.sync()
                samples["again"].append(timed(self.command("generate", ours)))
                samples["check"].append(timed(self.command("check", ours)))
        files = compare(theirs / CANVAS, ours / CANVAS)
        result = {name: median(values) for name, values in samples.items()}
        self.upstream = result["python"]
        row("`gentest.py`", self.upstream, f"{files:,} files, the same bytes from both")
        row("`cp -r` of its output", Sample(result["copy"].seconds))
        of_copy = f", {result['fresh'].seconds / result['copy'].seconds:.2f} of the time of `cp -r`"
        row("`generate`, no outputs yet", result["fresh"], self.speedup(result["fresh"]) + of_copy)
        row("`generate`, up to date", result["again"], self.speedup(result["again"]))
        row("`check`", result["check"], self.speedup(result["check"]))

    def speedup(self, sample: Sample) -> str:
        return f"{self.upstream.seconds / sample.seconds:.0f} times as fast"

    def share(self, sample: Sample) -> str:
        return f"{sample.seconds / self.upstream.seconds:.1%} of `gentest.py`"

    def tenfold(self) -> None:
        tools = self.new_root() / TOOLS
        table = (tools / "name2dir.yaml").read_text()
        for copy in range(1, 10):
            for path in (self.tools / "yaml").glob("*.yaml"):
                (tools / "yaml" / f"{copy}-{path.name}").write_text(distinct(path.read_text(), copy))
            with (tools / "name2dir.yaml").open("a") as file:
                file.write("\n" + re.sub(r'^2d(.*?")', rf"2d{copy}\g<1>{copy}-", table, flags=re.M))
        one, ten = self.fresh(self.tools, 7), self.fresh(tools, 5)
        row("Ten times the corpus", ten, f"{ten.seconds / one.seconds:.1f} times the time, {ten.mib / one.mib:.1f} times the memory")

    def variants(self) -> None:
        for dimensions in (3, 4, 5):
            tools = self.new_root() / TOOLS
            shutil.rmtree(tools / "yaml")
            (tools / "yaml").mkdir()
            lines = ["- name: 2d.line.many", "  canvas_types: [HtmlCanvas]", "  code: '@assert f({{ variant_names }});'", "  variants:"]
            lines += ["  - {" + ", ".join(f"v{n}: " for n in range(10)) + "}"] * dimensions
            (tools / "yaml/many.yaml").write_text("\n".join(lines))
            sample = self.fresh(tools, 3)
            row(f"One definition of {10**dimensions:,} variants", sample, f"{sample.seconds * 1e6 / 10**dimensions:.0f} µs each")

    def loops(self) -> None:
        """Reftests of the general suite, with a filter, `let`, serial numbers and shared references."""
        samples = {}
        for outer in (100, 1000):
            tools = self.new_root() / TOOLS
            (tools / "loops.yaml").write_text(LOOPS.replace("OUTER", str(outer)))
            runs = [timed([self.args.binary, "generate", tools / "loops.yaml", "--out", tempfile.mkdtemp(dir=self.scratch)]) for _ in range(5)]
            samples[outer] = median(runs)
        few, many = samples.values()
        row("A general definition of 10,000 variants", few)
        row("of 100,000", many, f"{many.seconds / few.seconds:.1f} times the time, {many.mib / few.mib:.1f} times the memory")

    def watch(self) -> None:
        root = self.new_root()
        definitions = root / TOOLS / "yaml/line-styles.yaml"
        original = definitions.read_text()
        outputs = [root / CANVAS / name for name in ("element/line-styles/2d.line.saved.html", "offscreen/line-styles/2d.line.saved.worker.js")]

        def save(word: str) -> Sample:
            start = time.perf_counter()
            definitions.write_text(f"{original}\n- {{name: 2d.line.saved, code: {word}();}}\n")
            wait_until(lambda: all(path.exists() and word in path.read_text() for path in outputs))
            seconds = time.perf_counter() - start
            time.sleep(0.5)
            return Sample(seconds)

        with subprocess.Popen([*self.command("generate", root), "--watch"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as watcher:
            try:
                save("warm")
                sample = median([save(f"edit{n}") for n in range(9)])
            finally:
                watcher.terminate()
        row("`--watch`, from a save to its outputs", sample, self.share(sample))

    def rebuild(self) -> None:
        """Edits one of this project's own definitions, and puts it back."""
        definitions = PROJECT / "yaml/canvas/lines.yaml"
        original = definitions.read_bytes()
        samples = []
        try:
            for edit in range(6):
                definitions.write_bytes(original.replace(b"desc: ", f"desc: {edit} ".encode(), 1))
                samples.append(Sample(timed(["cargo", "build"], PROJECT).seconds))
        finally:
            definitions.write_bytes(original)
            timed(["cargo", "build"], PROJECT)
        row("`cargo build` after editing a definition", median(samples[1:]), self.share(median(samples[1:])))

    def beside_release(self) -> None:
        """Takes turns with `--release-binary`, so that a drift of the machine's speed meets both alike."""
        binaries = [self.args.release_binary, self.args.binary]
        samples: dict[tuple[str, Path], list[Sample]] = {}
        for _ in range(10 * self.args.rounds):
            binaries.reverse()
            for binary in binaries:
                root = self.new_root()
                for verb in ("generate", *["check"] * 5):
                    samples.setdefault((verb, binary), []).append(timed([binary, *self.command(verb, root)[1:]]))
        for verb in ("generate", "check"):
            ours, theirs = (median(samples[verb, binary]) for binary in (self.args.binary, self.args.release_binary))
            row(f"`{verb}`, beside the release", ours, f"{ours.seconds / theirs.seconds:.1%} of its {theirs.seconds * 1000:.0f} ms")

    def first_builds(self) -> None:
        """Runs `./wpt update-built` in fresh clones of HEAD and of `--release-commit`."""
        times = {}
        for revision in (self.args.release_commit, "HEAD"):
            clone = tempfile.mkdtemp(dir=self.scratch)
            timed(["git", "clone", PROJECT, clone])
            timed(["git", "checkout", revision], Path(clone))
            timed(["cargo", "fetch", "--locked"], Path(clone))
            times[revision] = timed(["./wpt", "update-built"], Path(clone)).seconds
        share = times["HEAD"] / times[self.args.release_commit]
        row("The first `./wpt update-built`", Sample(times["HEAD"]), f"{share:.0%} of the time at {self.args.release_commit}")


def distinct(text: str, copy: int) -> str:
    """Renames the definitions, and changes their code and scripts so that no work can be shared."""
    text = re.sub(r"(name: +['\"]?(?:>-?\s+)?)2d", rf"\g<1>2d{copy}", text)
    text = re.sub(r"^( *code: (?:&\S+ )?\|.*\n)( +)", rf"\1\2// {copy}\n\2", text, flags=re.M)
    text = re.sub(r"^( *cairo_reference: (?:&\S+ )?\|.*\n)( +)", rf"\1\2# {copy}\n\2", text, flags=re.M)
    return re.sub(r"^( +)(size \S.*\n)", rf"\1\2\1# {copy}\n", text, flags=re.M)


def compare(theirs: Path, ours: Path) -> int:
    def names(top: Path) -> list[str]:
        return sorted(str(path.relative_to(top)) for name in OUTPUTS for path in (top / name).rglob("*") if path.is_file())

    same, different, missing = filecmp.cmpfiles(theirs, ours, names(theirs), shallow=False)
    if different or missing or len(same) != len(names(ours)):
        sys.exit(f"The outputs differ: {(different + missing)[:5] or 'wptsmith wrote more files'}")
    return len(same)


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 30
    while not condition():
        if time.monotonic() > deadline:
            sys.exit("--watch wrote nothing in 30 s")
        time.sleep(0.001)


def main() -> None:
    parts = ["tenfold", "variants", "loops", "watch", "rebuild", "beside_release", "first_builds"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=lambda path: Path(path).resolve(), help="a WPT checkout")
    parser.add_argument("--binary", type=lambda path: Path(path).resolve(), default=PROJECT / "target/release/wptsmith")
    parser.add_argument("--python", default=sys.executable, help="runs gentest.py")
    parser.add_argument("--rounds", type=int, default=3, help="runs of gentest.py; the others run five times as often")
    parser.add_argument("--release-commit", default="04b4f27", help="what `first_builds` compares with")
    parser.add_argument("--release-binary", type=lambda path: Path(path).resolve(), help="what `beside_release` compares with")
    parser.add_argument("--also", nargs="*", choices=parts, default=parts[:4], help="default: %(default)s")
    args = parser.parse_args()
    if not args.binary.is_file():
        parser.error(f"{args.binary} is missing; run `cargo build --release`")
    if "beside_release" in args.also and not args.release_binary:
        parser.error("`beside_release` needs --release-binary")
    print("| Work | Median time | Peak memory | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args, Path(scratch))
        bench.corpus()
        for part in args.also:
            getattr(bench, part)()


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Compares `run --changed --list` with `wpt tests-affected`, for the files that random commits of WPT touched.

One checkout and one manifest serve for all commits. It needs a clean work tree and a current MANIFEST.json. For each commit,
a line end is added to those of its files that the checkout still has, and taken off afterwards. So use a copy.
"""

import argparse
import functools
import importlib
import json
import os
import random
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent


def git(repository: Path, *arguments: str) -> str:
    return subprocess.run(["git", "-C", repository, *arguments], check=True, capture_output=True, text=True).stdout


def touched_files(args: argparse.Namespace) -> dict[str, list[str]]:
    """By commit. One whose files are all gone would test nothing, and is passed over."""
    commits = git(args.history or args.checkout, "rev-list", "--no-merges", f"--max-count={args.latest}", args.revision).split()
    random.Random(args.seed).shuffle(commits)
    chosen: dict[str, list[str]] = {}
    while commits and len(chosen) < args.commits:
        commit = commits.pop()
        listing = git(args.history or args.checkout, "diff-tree", "-r", "-z", "--name-only", "--no-commit-id", commit)
        if files := [name for name in listing.split("\0") if (args.checkout / name).is_file()]:
            chosen[commit] = files
    return chosen


def upstream_answers(checkout: Path, commits: dict[str, list[str]]) -> dict[str, dict[str, str]]:
    """The type of each affected file, from the functions behind `wpt tests-affected`, with the manifest loaded once."""
    sys.path[:0] = [str(checkout), str(checkout / "tools")]
    importlib.import_module("localpaths")
    testfiles = importlib.import_module("tools.wpt.testfiles")
    testfiles.load_manifest = functools.cache(testfiles.load_manifest)
    manifest_path = str(checkout / "MANIFEST.json")
    manifest = testfiles.load_manifest(manifest_path, False)
    answers = {}
    for commit, files in commits.items():
        changed, _ = testfiles.exclude_ignored(files, None)
        own, dependents = testfiles.affected_testfiles(changed, manifest_path=manifest_path, manifest_update=False)
        paths = (os.path.relpath(path, checkout) for path in own | dependents)
        answers[commit] = {item.id: item.item_type for path in paths for item in manifest.iterpath(path)}
    return answers


def our_answer(args: argparse.Namespace, files: list[str]) -> set[str]:
    originals = {args.checkout / name: (args.checkout / name).read_bytes() for name in files}
    try:
        for path, content in originals.items():
            path.write_bytes(content + b"\n")
        command = [args.binary, "run", "--changed", "HEAD", "--list"]
        listing = subprocess.run(command, cwd=args.checkout, check=True, capture_output=True, text=True).stdout
    finally:
        for path, content in originals.items():
            path.write_bytes(content)
    return {line.rpartition("\t")[0] for line in listing.splitlines() if line}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=lambda text: Path(text).resolve())
    parser.add_argument("--history", type=Path, help="the repository that has the commits [default: the checkout]")
    parser.add_argument("--revision", default="HEAD")
    parser.add_argument("--latest", type=int, default=2000, help="choose among this many commits")
    parser.add_argument("--commits", type=int, default=30)
    parser.add_argument("--seed", type=int, default=25)
    parser.add_argument("--answers", type=Path, help="keeps WPT's answers, which take minutes, for the next run")
    parser.add_argument("--binary", type=lambda text: Path(text).resolve(), default=PROJECT / "target/release/wptsmith")
    args = parser.parse_args()

    commits = touched_files(args)
    answers = json.loads(args.answers.read_text()) if args.answers and args.answers.exists() else {}
    if answers.keys() != commits.keys():
        answers = upstream_answers(args.checkout, commits)
        if args.answers:
            args.answers.write_text(json.dumps(answers))

    print("| Commit | Files | WPT's tests | Ours | Lacking |\n|---|---|---|---|---|")
    lacking = {}
    for commit, files in commits.items():
        theirs, ours = answers[commit], our_answer(args, files)
        lacking[commit] = sorted(theirs.keys() - ours)
        print(f"| {commit[:10]} | {len(files)} | {len(theirs)} | {len(ours)} | {len(lacking[commit])} |", flush=True)
    for commit, tests in lacking.items():
        for test in tests:
            print(f"{commit[:10]} lacks {test} ({answers[commit][test]})")


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Gives the cases of upstream's `wptrunner/tests/test_update.py` to `update-expectations`, and compares the results.

Both updaters get each case's metadata and logs. Upstream's reader then evaluates every key of both results in each
configuration of a grid, which holds reported and unreported ones. A case agrees if all those values are equal.
"""

import argparse
import itertools
import json
import subprocess
import sys
import tempfile
from io import BytesIO
from pathlib import Path

# The properties that upstream's cases use.
PROPERTIES = {
    "properties": ["debug", "os", "version", "processor"],
    "dependents": {"os": ["version"], "processor": ["bits"]},
}
GRID = {
    "os": ["linux", "mac", "osx", "win", "windows", "android", "other"],
    "debug": [False, True],
    "release_or_beta": [False, True],
}
KEYS = ["expected", "disabled", "max-asserts", "min-asserts", "lsan-allowed", "leak-allowed", "leak-threshold"]


def meaning(text: str, run_info: dict) -> dict:
    """The values of a file that are not defaults. A test may be a reftest, so `PASS` is a default of tests too."""
    from wptrunner.wptmanifest.backends import static

    root = static.compile(BytesIO(text.encode()), run_info)
    sections = [((), root)]
    for test in root.children:
        sections += [((test.name,), test)] + [((test.name, subtest.name), subtest) for subtest in test.children]
    values = {(*path, key): section.get(key) for path, section in sections for key in KEYS if section.has_key(key)}
    return {path: value for path, value in values.items() if value not in ("OK", "PASS", "0")}


def by_wptsmith(binary: Path, files: dict[str, str], logs: list[str], options: dict) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        inputs = {f"meta/{path}.ini": text for path, text in files.items() if text}
        inputs |= {f"{number}.log": log for number, log in enumerate(logs)}
        inputs["meta/update_properties.json"] = json.dumps(PROPERTIES)
        for path, text in inputs.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text)
        command = [binary, "update-expectations", "--metadata", "meta", *(f"{n}.log" for n in range(len(logs)))]
        for option, value in options.items():
            flag = "--" + option.removesuffix("_update").replace("_", "-")
            command.append(flag if value is True else f"{flag}={value}")
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        paths = {path: folder / f"meta/{path}.ini" for path in files}
        return {path: file.read_text() if file.exists() else "" for path, file in paths.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", type=Path, required=True, help="a build of wptsmith")
    parser.add_argument("--wpt", type=Path, required=True, help="a WPT checkout")
    arguments = parser.parse_args()
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(arguments.wpt.resolve() / "tools"))
    import localpaths  # noqa: F401 (it puts WPT's own packages on the path)
    from wptrunner import wptmanifest
    from wptrunner.tests import test_update as cases

    upstream_update = cases.update
    configurations = [cases.default_run_info | dict(zip(GRID, values)) for values in itertools.product(*GRID.values())]
    differences: list[str] = []

    def update_with_both(tests: list, *logs: list | dict, **options: bool | str) -> list:
        files = {path: (text or b"").decode() for path, _, _, text in tests}
        ours = by_wptsmith(arguments.binary.resolve(), files, [cases.create_log(log).read() for log in logs], options)
        updated = upstream_update(tests, *logs, **options)
        theirs = files | {file.test_path: wptmanifest.serialize(file.node, skip_empty_data=True) for _, file in updated}
        for path in files:
            if any(meaning(ours[path], info) != meaning(theirs[path], info) for info in configurations):
                differences.append(f"--- upstream\n{theirs[path].strip()}\n--- wptsmith\n{ours[path].strip()}\n")
        return updated

    cases.update = update_with_both
    names = [name for name in vars(cases) if name.startswith("test_") and callable(getattr(cases, name))]
    updating = [name for name in names if "update" in getattr(cases, name).__code__.co_names]
    agreeing = 0
    for name in updating:
        differences.clear()
        getattr(cases, name)()
        agreeing += not differences
        if differences:
            print(f"=== {name}", *differences, sep="\n")
    print(f"{agreeing} of {len(updating)} cases agree. {len(names) - len(updating)} more update no metadata.")


if __name__ == "__main__":
    main()

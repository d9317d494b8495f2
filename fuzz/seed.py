"""Writes the starting inputs of each fuzz target, from the project's own definitions and test data."""

import json
import re
import sys
import textwrap
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent


def texts(pattern: str) -> list[str]:
    return [path.read_text() for path in sorted(PROJECT.glob(pattern))]


def first_strings(name: str) -> list[str]:
    rows = map(json.loads, (PROJECT / name).read_text().splitlines())
    return [row[0] for row in rows]


definitions = [part for text in texts("yaml/canvas/*.yaml") for part in re.split(r"\n(?=- )", text) if len(part) < 2000]

general = ["data_files: {rows: table.csv}\ntests:\n- {name: 'a{{ row.a }}', variants: [row in rows], files: [{path: '{{ row.b }}.txt', body: c}]}"]
for text in texts("yaml/general/*.yaml"):
    head, *tests = re.split(r"\n(?=- name)", text)
    data = "".join(re.findall(r"^data:\n(?:  .*\n)+", head, re.M))
    for test in tests:
        is_read = any(name in test for name in re.findall(r"^  (\w+):", data, re.M))
        general.append((data if is_read else "") + "tests:\n" + test)


def blocks(keys: str) -> list[str]:
    found = (re.findall(rf"^  (?:{keys}): \|\n((?:    .*\n|\n)+)", definition, re.M) for definition in definitions)
    return [textwrap.dedent(block) for some in found for block in some]


seeds = {
    "yaml": definitions[::4] + first_strings("tests/jinja/values.jsonl"),
    "macros": blocks("code"),
    "script": blocks("cairo_reference") + [part for text in texts("crates/drawing/tests/scripts/*.py") for part in text.split("\n\n")],
    "jinja": first_strings("tests/jinja/templates.jsonl"),
    "definitions": [*definitions, *general, "cases:\n- all_subtests: {a: [1]}\n  common_axis: [{filename_flags: [b]}]\n  template_axes: {t.html: [{a: [2]}]}"],
    "metadata": ['a: [b, "c"] # d\n[t.html?\\]]\n  expected:\n    if (os == "x" or bits != 64) and not debug: [FAIL, PASS]\n    @True\n'],
    "idl": [text for text in texts("node_modules/@webref/idl/*.idl") if len(text) < 2000],
    "tap": ["TAP version 13\nok 1 a # SKIP b\nnot ok 2 - c # TODO\n  ---\n  message: d\n  ...\n1..2\nBail out! e\n"],
}
target, folder = sys.argv[1], Path(sys.argv[2])
for index, text in enumerate(seeds[target]):
    (folder / f"seed-{index}").write_text(text, errors="replace")

#!/usr/bin/env python3
"""Compares a report of `wptsmith bcd collect` with the npm package @mdn/browser-compat-data.

A probe finds its feature if any scope gave true. BCD supports it if a statement without a prefix, another
name or a flag covers the browser's version. Probes without a result are counted apart.
"""

import argparse
import collections
import json
import re
from pathlib import Path


def version(text):
    return tuple(map(int, text.lstrip("≤").split(".")))


def covers(statement, release):
    added, removed = statement["version_added"], statement.get("version_removed", "preview")
    if added in (False, "preview"):
        return False
    return version(added) <= release and (removed == "preview" or release < version(removed))


def is_plain(statement):
    return not statement.keys() & {"prefix", "alternative_name", "flags"}


def statements_at(data, path, browser):
    for key in path.split("."):
        data = data.get(key, {})
    entry = data.get("__compat", {}).get("support", {}).get(browser)
    return [entry] if isinstance(entry, dict) else entry


def kind_of(found, statements, release):
    current = [statement for statement in statements if covers(statement, release)]
    plain = list(filter(is_plain, current))
    if found is None:
        return "no result"
    if found == bool(plain):
        return "agrees"
    if found:
        return "found; BCD has it under another name or a flag" if current else "found; BCD says unsupported"
    if any(statement.get("partial_implementation") or statement.get("notes") for statement in plain):
        return "not found; BCD says partial, or has a note"
    return "not found; BCD says supported"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package", type=Path, help="the folder of @mdn/browser-compat-data")
    parser.add_argument("report", type=Path, help="from desktop Chromium or Firefox")
    parser.add_argument("--list", action="store_true", help="name the probes that do not agree")
    arguments = parser.parse_args()
    data = json.loads((arguments.package / "data.json").read_text())
    report = json.loads(arguments.report.read_text())
    name, major = re.search(r"(Chrome|Firefox)/(\d+)", report["userAgent"]).groups()

    results = collections.defaultdict(dict)
    for page in report["results"].values():
        for result in page:
            results[result["name"]][result["exposure"]] = result["result"]
    kinds = collections.defaultdict(list)
    for path, scopes in results.items():
        if statements := statements_at(data, path, name.lower()):
            found = any(scopes.values()) or scopes.get("Window", False if False in scopes.values() else None)
            kinds[kind_of(found, statements, (int(major),))].append(path)

    total = sum(map(len, kinds.values()))
    print(f"{name} {major}, BCD {data['__meta']['version']}: {total} of {len(results)} probes have a statement")
    totals = collections.Counter(path.split(".")[0] for paths in kinds.values() for path in paths)
    agreeing = collections.Counter(path.split(".")[0] for path in kinds["agrees"])
    silent = collections.Counter(path.split(".")[0] for path in kinds["no result"])
    for category, count in sorted(totals.items()):
        answered, agreed = count - silent[category], agreeing[category]
        print(
            f"{category:12} {agreed:5} of {answered:5} results agree ({agreed / max(answered, 1):.1%}); "
            f"with {silent[category]} probes that have none, {agreed / count:.1%}"
        )
    for kind, paths in sorted(kinds.items()):
        print(f"{len(paths):6} {len(paths) / total:6.1%}  {kind}")
        if arguments.list and kind != "agrees":
            print("       ", " ".join(sorted(paths)))


if __name__ == "__main__":
    main()

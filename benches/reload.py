#!/usr/bin/env python3
"""Times `wptsmith serve` from a save to the reloaded page, on WPT's canvas folder, beside one run of gentest.py.

The time ends when the reloaded page's two frames, the test and its reference, have loaded. The checkout is only
read. It needs chromedriver, and the Python that runs gentest.py needs jinja2, pyyaml and cairocffi.
"""

import argparse
import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from generate import PROJECT, TOOLS, timed

PAGE = "test/html/canvas/element/line-styles/2d.line.saved.html"
DEFINITION = """
- name: 2d.line.saved
  code: ctx.fillText('WORD', 10, 25);
  reference: ctx.fillText('WORD', 10, 25.0);
"""
# Asking the browser meanwhile would take processor time from it.
SETTLING_SECONDS = 2


@contextmanager
def started(command: list[str | Path], announcement: str) -> Iterator[str]:
    """Gives the group of `announcement` once the command has printed that."""
    with tempfile.NamedTemporaryFile() as log, subprocess.Popen(command, stdout=log, stderr=log) as process:
        try:
            while not (found := re.search(announcement, Path(log.name).read_text(), re.DOTALL)):
                if process.poll() is not None:
                    sys.exit(f"{command} failed:\n{Path(log.name).read_text()}")
                time.sleep(0.05)
            yield found[1]
        finally:
            process.terminate()


class Browser:
    def __init__(self, port: str) -> None:
        self.url = f"http://127.0.0.1:{port}/session"
        flags = ["--headless", "--no-sandbox", "--host-resolver-rules=MAP * ^NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE *.localhost"]
        session = self.call("", capabilities={"alwaysMatch": {"goog:chromeOptions": {"args": flags}}})
        self.url += f"/{session['sessionId']}"

    def call(self, path: str, method: str = "POST", **body: Any) -> Any:
        request = urllib.request.Request(self.url + path, json.dumps(body).encode(), method=method)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as answer:
            return json.load(answer)["value"]

    def evaluate(self, expression: str, frame: int | None = None) -> Any:
        self.call("/frame", id=None)
        if frame is not None:
            self.call("/frame", id=frame)
        return self.call("/execute/sync", script=f"return {expression}", args=[])

    def shows(self, word: str) -> bool:
        return all(word in self.evaluate("document.documentElement.outerHTML", frame) for frame in (None, 0, 1))


def saves(args: argparse.Namespace, root: Path, browser: Browser) -> list[float]:
    definitions = root / TOOLS / "yaml/line-styles.yaml"
    original = definitions.read_text()
    definitions.write_text(original + DEFINITION)
    harness = args.checkout / "resources/testharness.js"
    command = [args.binary, "serve", "--root", root, "--include", "canvas", "--port", "0", "--testharness", harness]
    samples = []
    with started(command, r"Serving at (\S+).*Watching") as site:
        browser.call("/url", url=site + PAGE)
        browser.evaluate("document.addEventListener('load', () => { self.frameLoadedAt = Date.now(); }, true)")
        for number in range(args.saves):
            time.sleep(SETTLING_SECONDS)
            word = f"edit{number}"
            saved_at = time.time()
            definitions.write_text(original + DEFINITION.replace("WORD", word))
            time.sleep(SETTLING_SECONDS)
            while not browser.shows(word):
                if time.time() > saved_at + 60:
                    sys.exit("The page did not reload.")
                time.sleep(SETTLING_SECONDS)
            samples.append(browser.evaluate("frameLoadedAt") / 1000 - saved_at)
    return samples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=lambda text: Path(text).resolve())
    parser.add_argument("--python", type=lambda text: Path(text).absolute(), default=sys.executable)
    parser.add_argument("--binary", type=lambda text: Path(text).resolve(), default=PROJECT / "target/release/wptsmith")
    parser.add_argument("--saves", type=int, default=15)
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        shutil.copytree(args.checkout / TOOLS, root / TOOLS)
        upstream = timed([args.python, "gentest.py"], root / TOOLS).seconds
        with started(["chromedriver", "--port=0"], r"successfully on port (\d+)") as port:
            browser = Browser(port)
            try:
                samples = saves(args, root, browser)
            finally:
                browser.call("", "DELETE")
    median = statistics.median(samples)
    print(f"gentest.py: {upstream * 1000:,.0f} ms")
    print(f"From a save to the reloaded page: median {median * 1000:,.0f} ms, {min(samples) * 1000:,.0f} to {max(samples) * 1000:,.0f} ms")
    print(f"That is 1/{upstream / median:.0f} of gentest.py, over {len(samples)} saves.")


if __name__ == "__main__":
    main()

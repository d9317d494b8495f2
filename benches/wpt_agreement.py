#!/usr/bin/env python3
"""Compares wptsmith's verdicts on random general definitions with those of WPT's manifest, server and lint.

The definitions have awkward names, folders, flags, scopes and content, in both formats. Each gets one of these:

  accepted   wptsmith says nothing. It is WRONG unless WPT lists the intended type, URLs and flags, its server's routes
             lead from each URL to the file, and its lint is silent.
  refused    `generate` refuses it, or `lint` gives an error. That is needless if WPT has nothing against it.
  warned     `lint` gives only warnings. WPT must list the intended test, and its lint must name the same rules.

A refused definition writes nothing, so WPT judges a minimal file at the path that it would have had. No server is started.
"""

import argparse
import collections
import fnmatch
import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import quote, urljoin, urlsplit

FOLDERS = """. common common/N css/common css/N css/N/reference css/N/tentative N/support N/resources/x N/tools N/x/tools
    tools/N N/crashtests N/print N/common N/tentative-x conformance-checkers/N webdriver/N css/CSS2/archive N/a#b N/aux
    N/x.any.y N/a..b N/x. _certs/N N/a:b""".split()
WORDS = """print manual visual crash ref notref window worker any https sub h2 www serviceworker sharedworker tentative
    optional worker-module any.worker a#b a?b a*b a:b a|b a%20b 50% a(b) a+b a..b é a-b a_b x-print x-manual x-crash
    x-visual https.a-b 1.5 a;b a&b a'b""".split() + ["a b", 'a"b', "x" * 140]
FLAGS = "https sub h2 www tentative optional window worker any serviceworker".split()
ACTIVE_FLAGS = {"https", "sub", "h2", "www", "tentative", "optional", "serviceworker"}
WORKERS = ["dedicatedworker", "sharedworker", "serviceworker"]
REALMS = [f"shadowrealm-in-{host}" for host in ["window", "shadowrealm", "audioworklet", *WORKERS]]
SCOPES = ["window", "window-module", "worker", "worker-module", "shadowrealm", "jsshell", *WORKERS, *REALMS]
SCOPES += [f"{worker}-module" for worker in WORKERS]
SCRIPTS = """/dom/tools/a.js /tools/a.js /dom/x/tools/a.js /resources/testharness.js /resources/testharnessreport.js
    /resources/testdriver.js /resources/testdriver-vendor.js /resources/testdriver.js?feature=x /x/testharness.js
    /common/reftest-wait.js /common/utils.js /resources/webidl2.js""".split()
CODE = ["setTimeout(f, 1);", "console.log(1);", "f(); \ng();", "f('web-platform.test');", "assert_throws(1, f);",
        "self.testRunner.f();", "f();\n// META: timeout=long", "f(`\n\t`);", "t.step_timeout(f, 1);", "f('/gen/a');"]
MARKUP = ['<link rel="match" href="/common/blank.html">', '<link rel="match" href="https://a.test/">', "<div/>", "<br/>",
          '<p style="font: 1px Ahem">', '<meta name="flags" content="interact">', '<meta name="timeout" content="long">',
          "<p>a \n<p>", "<p>\n\tb", '<link rel="help" href="https://a.test/">', '<meta name="fuzzy" content="1">']
HARNESS = '<script src="/resources/testharness.js"></script><script src="/resources/testharnessreport.js"></script>'
STOCK = "/common/blank.html"
ENDINGS = {"any": ".any.js", "window": ".window.js", "worker": ".worker.js"}
TYPES = {"reftest": "reftest", "stock": "reftest", "crash": "crashtest"}


class Case:
    """One definition in a file of its own, and what its author means by it."""

    def __init__(self, number, rng):
        def sometimes(chance):
            return rng.random() < chance

        self.id = f"t{number}"
        self.format = rng.choice([1, 2])
        kinds = ["page", "page", "any", "reftest", "crash", "files"]
        self.kind = rng.choice(kinds + ["window", "worker", "stock"] * (self.format == 2))
        folder = rng.choice(FOLDERS) if sometimes(0.25) else "N"
        self.folder = "" if folder == "." else folder.replace("N", self.id)
        self.test = test = {}
        self.name = self.typed = test["name"] = self.id
        word, way = rng.choice(WORDS), rng.choice(["plain", "typed", "loop", "variant"])
        if way == "typed":
            self.name = self.typed = test["name"] = self.id + rng.choice("-.") + word
        elif way == "loop":
            separator = rng.choice("-.")
            test.update(name=self.id + separator + "{{ w }}", variants=[f"w in [{json.dumps(word)}]"])
            self.name += separator + word
        elif way == "variant":
            test["variants"] = [{word: {}}]
            self.name += "." + word
        self.flags = rng.sample(FLAGS, rng.choice([1, 1, 2])) if sometimes(0.25) else []
        self.scopes = rng.sample(SCOPES, rng.choice([1, 2, 3])) if self.kind == "any" else []
        self.scripts = [rng.choice(SCRIPTS)] if sometimes(0.12) else []
        self.code = rng.choice(CODE) if sometimes(0.12) else "f();"
        self.html = rng.choice(MARKUP) if sometimes(0.15) else "<p>a"
        self.reference = rng.choice(MARKUP) if sometimes(0.1) else "<p>b"
        self.ending = ENDINGS.get(self.kind, ".html")
        if self.kind == "files":
            self.ending = rng.choice([".html", ".js", ".any.js", ".txt"])
            self.body = self.code if self.ending.endswith(".js") else rng.choice(["", HARNESS]) + self.html
            test["files"] = [{"path": "{{ name }}" + self.ending, "body": self.body}]
            self.flags, self.scripts = [], []
            return
        optional = {"flags": self.flags, "globals": self.scopes, "scripts": self.scripts}
        test.update({key: value for key, value in optional.items() if value})
        test.update({"help": "https://a.test/"} if sometimes(0.6) else {})
        test.update({} if self.kind in TYPES else {"code": self.code})
        test.update({} if self.kind in ENDINGS else {"html": self.html})
        test.update({"reftest": {"reference": self.reference}, "stock": {"reference": {"url": STOCK}},
                     "crash": {"crash": True}, "window": {"script": "window"},
                     "worker": {"script": "worker"}}.get(self.kind, {}))

    def yaml(self):
        top = {"format": 2} if self.format == 2 else {}
        return json.dumps({**top, "directory": self.folder, "tests": [self.test]}, indent=1, ensure_ascii=False)

    def paths(self):
        """The test first, then its reference."""
        start = f"{self.folder}/{self.name}".lstrip("/")
        test = start + "-crash" * (self.kind == "crash") + "".join(f".{flag}" for flag in self.flags) + self.ending
        return [test] + [f"{start}-ref{'.sub' * ('sub' in self.flags)}.html"] * (self.kind == "reftest")

    def stand_ins(self):
        scripts = "".join(f'<script src="{url}"></script>' for url in self.scripts)
        if self.kind == "files":
            return [self.body]
        if self.kind in ENDINGS:
            return [f"// META: global={','.join(self.scopes)}\n" * bool(self.scopes) + self.code]
        link = f'<link rel="match" href="{STOCK}">'
        start = {"page": HARNESS, "crash": ""}.get(self.kind, link)
        return [start + scripts + self.html, scripts + self.reference]

    def types(self):
        """A word that the author typed at the end of the name, or the folder `print`, may choose the type."""
        usual = TYPES.get(self.kind, "testharness")
        chosen = self.typed.rpartition("-")[2].split(".")[0]
        if chosen in ("manual", "visual") and self.kind not in ENDINGS:
            return {usual, chosen}
        is_print = usual == "reftest" and (chosen == "print" or "print" in self.folder.split("/"))
        return {usual, "print-reftest"} if is_print else {usual}

    def page_count(self):
        groups = {"worker": WORKERS, "shadowrealm": REALMS, "worker-module": ["dedicatedworker-module"]}
        return len({scope for name in self.scopes for scope in groups.get(name, [name])}) or 1


class Wpt:
    """WPT's own tools, at work on the folder `root`."""

    def __init__(self, checkout, root):
        sys.dont_write_bytecode = True
        sys.path[:0] = [str(checkout), str(checkout / "tools")]
        import localpaths  # noqa: F401
        from tools.lint import lint
        from tools.serve import serve
        from wptserve import handlers, router

        self.lint, self.serve, self.handlers, self.root = lint, serve, handlers, root
        routes = serve.RoutesBuilder().get_routes()
        self.routes = [(router.compile_path_match(path), handler) for method, path, handler in routes if method != "POST"]
        with open(checkout / "lint.ignore") as file:
            self.ignored, self.skipped = lint.parse_ignorelist(file)

    def served_file(self, url):
        """The file behind the server's answer, if it has one."""
        request = SimpleNamespace(url_parts=urlsplit(quote(url, safe="/#?%")), doc_root=str(self.root))
        handler = next(handler for pattern, handler in self.routes if pattern.match(request.url_parts.path))
        try:
            if isinstance(handler, self.serve.WrapperHandler):
                handler.check_exposure(request)
                return Path(handler._get_filesystem_path(request))
            if not isinstance(handler, self.handlers.ErrorHandler):
                return Path(self.handlers.filesystem_path(None, request))
        except self.handlers.HTTPException:
            pass
        return None

    def objection(self, case):
        """How the files differ from what their definition says, if they do."""
        path, *references = paths = case.paths()
        if any(re.search(r'[<>:"|?*]|[. ](/|$)|(^|/)aux(/|\.)', one) for one in paths):
            return "Windows"
        try:
            listed = [self.lint.SourceFile(str(self.root), one, "/") for one in paths]
            (kind, items), *others = [source.manifest_items() for source in listed]
        except Exception:
            return "manifest fails"
        if case.kind == "files":
            return None
        if kind not in case.types() or any(other != "support" for other, _ in others):
            return "type"
        if listed[0].references and case.kind not in ("reftest", "stock"):
            return "ignored reference"
        pages = [item for item in items if not getattr(item, "jsshell", False)]
        if not pages or len(items) != case.page_count():
            return "URLs"
        if any(self.served_file(item.url) != self.root / path for item in pages):
            return "not served"
        if any(self.served_file("/" + one) != self.root / one for one in references):
            return "reference not served"
        if not all(self.served_file(urljoin("/" + path, url)) for url in case.scripts):
            return "helper not served"
        meant = set(case.flags + case.typed.split(".")[1:]) & ACTIVE_FLAGS
        read = set(Path(path).name.split(".")[1:-1]) & ACTIVE_FLAGS
        return "flags" if read != meant else None

    def rejections(self, case):
        errors = []
        for path in case.paths():
            if not any(fnmatch.fnmatch(path, pattern) for pattern in self.skipped):
                errors += self.lint.check_path(str(self.root), path)
                errors += self.lint.check_file_contents(str(self.root), path)
        return {error[0] for error in self.lint.filter_ignorelist_errors(self.ignored, errors)}


def diagnostics(binary, project, command):
    """The exit status, and what was said of each definition file."""
    ran = subprocess.run([binary, command, "--message-format", "json"], cwd=project, capture_output=True, text=True)
    said = collections.defaultdict(list)
    for line in ran.stderr.splitlines():
        if line.startswith("{"):
            item = json.loads(line)
            said[Path(item["file"]).stem].append(item)
    if ran.returncode not in (0, 1) and not said:
        sys.exit(ran.stderr)
    return ran.returncode, said


def verdict(case, wpt, refusal, findings):
    """The outcome, and a detail by which to group it."""
    objection = wpt.objection(case)
    errors = refusal or [finding for finding in findings if finding["severity"] == "error"]
    if errors:
        if objection or wpt.rejections(case):
            return "refused", ""
        return "refused needlessly", re.sub("`[^`]*`", "_", errors[0]["message"])
    if objection:
        return "WRONG", objection
    ours, theirs = {finding["rule"] for finding in findings}, wpt.rejections(case)
    if theirs - ours:
        return "WRONG", "lint misses " + ", ".join(sorted(theirs - ours))
    # WPT's lint reads no further elements once it has missed a link.
    if ours - theirs and "MISSING-LINK" not in theirs:
        return "warned needlessly", ", ".join(sorted(map(str, ours - theirs)))
    return "warned" if ours else "accepted", ""


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkout", type=Path, help="a WPT checkout, which is only read")
    parser.add_argument("--binary", type=Path, default=Path("target/release/wptsmith"))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=5000)
    arguments = parser.parse_args()
    binary, rng = arguments.binary.resolve(), random.Random(arguments.seed)
    cases = [Case(number, rng) for number in range(arguments.count)]

    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder).resolve()
        definitions, root = project / "yaml/general", project / "generated"
        definitions.mkdir(parents=True)
        shutil.copy(arguments.checkout / "lint.ignore", project)
        for case in cases:
            (definitions / f"{case.id}.yaml").write_text(case.yaml())
        # One refusal stops the whole run, so the refused files go until the rest generates.
        refused = {}
        while (ran := diagnostics(binary, project, "generate"))[0] != 0:
            for name, said in ran[1].items():
                refused[name] = said
                (definitions / f"{name}.yaml").unlink()
        _, findings = diagnostics(binary, project, "lint")

        stand_ins = [pair for case in cases if case.id in refused for pair in zip(case.paths(), case.stand_ins())]
        for path, text in [(STOCK[1:], ""), *stand_ins]:
            (root / path).parent.mkdir(parents=True, exist_ok=True)
            (root / path).write_text(text)
        wpt = Wpt(arguments.checkout.resolve(), root)
        outcomes = collections.defaultdict(list)
        for case in cases:
            outcomes[verdict(case, wpt, refused.get(case.id), findings[case.id])].append(case)

    print(f"{len(cases)} definitions, seed {arguments.seed}\nformat 1  format 2")
    for (outcome, detail), group in sorted(outcomes.items()):
        counts = collections.Counter(case.format for case in group)
        print(f"{counts[1]:8}  {counts[2]:8}  {outcome}" + f": {detail}" * bool(detail))
        for case in group[:2] * bool(detail):
            print(" " * 22 + json.dumps({"directory": case.folder, **case.test}, ensure_ascii=False)[:220])
    return any(outcome == "WRONG" for outcome, _ in outcomes)


if __name__ == "__main__":
    sys.exit(main())

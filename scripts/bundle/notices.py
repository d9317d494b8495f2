"""The licence notices of all that the wheel holds: shared libraries, crates, and Rust's standard library."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from commands import output_of

NOTICE_NAME = re.compile(r"((un)?licen[cs]e|copying|copyright|notice)(?!.*\.rs$)", re.IGNORECASE)
COMMON_LICENCES = Path("/usr/share/common-licenses")
INTRODUCTION = """\
wptsmith's own licence is in LICENSE. This wheel also holds the software listed below.

The shared libraries are unchanged copies from the named packages, and you may replace them
in libexec/wptsmith/. `apt-get source PACKAGE=VERSION` fetches their source on {system}.
Their notices are in libraries/, and the licences that those refer to are in common-licenses/.
This software is based in part on the work of the FreeType Team (https://freetype.org).

The crates' notices are in crates/, and those of Rust's standard library are in rust/.
"""


def write(folder: Path, libraries: dict[str, Path]) -> None:
    """Fills `folder` with the notices and a list of them. It exits if one cannot be found."""
    system = output_of("sh", "-c", '. /etc/os-release && echo "$PRETTY_NAME"').strip()
    lines = [INTRODUCTION.format(system=system), "Shared libraries:"]
    for name, file in sorted(libraries.items()):
        lines.append(f"  {name}: {copy_library_notice(file, folder)}")

    lines.append("\nCrates:")
    for crate in crates():
        copy_crate_notices(crate, folder / "crates" / f"{crate['name']}-{crate['version']}")
        lines.append(f"  {crate['name']} {crate['version']}: {crate['license'] or 'see its notice'}")

    copy(rust_documents() / "COPYRIGHT-library.html", folder / "rust" / "COPYRIGHT-library.html")
    (folder / "THIRD-PARTY.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


def copy(notice: Path, destination: Path) -> None:
    if not notice.is_file():
        sys.exit(f"The wheel must hold the licence notice {notice}, which is missing.")
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(notice, destination)


def copy_library_notice(library: Path, folder: Path) -> str:
    """Copies the notice of a library's package, and returns its source package as `NAME=VERSION`."""
    package = package_of(library)
    name = package.partition(":")[0]
    notice = Path("/usr/share/doc", name, "copyright")
    copy(notice, folder / "libraries" / f"{name}.txt")
    text = notice.read_text(encoding="utf-8", errors="replace")
    for licence in COMMON_LICENCES.iterdir():
        if str(licence) in text:
            copy(licence, folder / COMMON_LICENCES.name / licence.name)
    return output_of("dpkg-query", "--show", "--showformat=${source:Package}=${source:Version}", package)


def package_of(library: Path) -> str:
    """The package that installed a library, as `NAME:ARCHITECTURE`."""
    file = str(library.resolve())
    # /lib is a link to /usr/lib, and dpkg knows a file by only one of its two paths.
    for path in (file, file.removeprefix("/usr")):
        search = subprocess.run(["dpkg-query", "--search", path], capture_output=True, text=True, check=False)
        if search.returncode == 0:
            return search.stdout.splitlines()[-1].partition(": ")[0]
    sys.exit(f"No package installed {file}, so its licence is unknown.")


def crates() -> list[dict]:
    """What `cargo metadata` says of each crate of others that the binary is built from."""
    tree = output_of("cargo", "tree", "--locked", "--edges=normal", "--prefix=none", "--format={p}")
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = output_of("rustc", "--print", "host-tuple").strip()
    metadata = json.loads(output_of("cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", host))
    return [
        crate for crate in metadata["packages"] if crate["source"] and (crate["name"], f"v{crate['version']}") in used
    ]


def copy_crate_notices(crate: dict, folder: Path) -> None:
    source = Path(crate["manifest_path"]).parent
    # Code that a crate took from elsewhere has its notices in subfolders.
    notices = [file for file in source.rglob("*") if NOTICE_NAME.match(file.name) and file.is_file()]
    for notice in notices:
        copy(notice, folder / notice.relative_to(source))
    if not any(notice.parent == source for notice in notices):
        write_standard_notice(crate, folder)


def write_standard_notice(crate: dict, folder: Path) -> None:
    """For a crate that was published without a notice: its authors, and the standard text of its licence."""
    standard = rust_documents() / "licenses"
    named = re.findall(r"[\w.-]+", crate["license"] or "")
    texts = [file for file in standard.glob("*.txt") if file.stem in named]
    if not texts:
        sys.exit(f"{crate['name']} has no licence file, and {standard} has no text for `{crate['license']}`.")
    for text in texts:
        copy(text, folder / text.name)
    authors = ", ".join(crate["authors"]) or f"the authors of {crate['name']}"
    notice = f"Copyright (c) {authors}\nLicence: {crate['license']}\nSource: {crate['repository'] or 'not given'}\n"
    (folder / "COPYRIGHT").write_text(notice, encoding="utf-8")


def rust_documents() -> Path:
    return Path(output_of("rustc", "--print", "sysroot").strip(), "share/doc/rust")

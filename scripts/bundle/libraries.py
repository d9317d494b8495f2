"""The shared libraries that the binary needs."""

import re
import shutil
import sys
from pathlib import Path

from commands import output_of

# glibc and GCC's runtime, which every system that accepts a manylinux wheel has.
ON_EVERY_SYSTEM = re.compile(r"lib(c|m|dl|rt|pthread|resolv|util|gcc_s)\.so\.\d+")


def needed_by(binary: Path) -> dict[str, Path]:
    """The file of each library that the binary loads, directly or not, and that a system may lack."""
    libraries = {}
    for name, place in re.findall(r"(\S+) => (.+?)(?: \(0x\w+\))?$", output_of("ldd", binary), re.MULTILINE):
        if place == "not found":
            sys.exit(f"{name}, which the binary needs, is not installed.")
        if not ON_EVERY_SYSTEM.fullmatch(name):
            libraries[name] = Path(place)
    return libraries


def copy_beside(binary: Path, libraries: dict[str, Path]) -> None:
    """Copies the libraries, unchanged, to the binary's folder, and makes it load them from there."""
    for name, file in libraries.items():
        shutil.copyfile(file, binary.parent / name)
    # Unlike RUNPATH, RPATH also holds for what the libraries load, and comes before LD_LIBRARY_PATH.
    output_of("patchelf", "--force-rpath", "--set-rpath", "$ORIGIN", binary)
    for name, file in needed_by(binary).items():
        if not file.parent.samefile(binary.parent):
            sys.exit(f"The binary still loads {name} from {file.parent}.")


def oldest_glibc(files: list[Path]) -> tuple[int, int]:
    """The first version of glibc that has all that the files ask of it."""
    listing = output_of("readelf", "--version-info", "--wide", *files)
    versions = [(int(major), int(minor)) for major, minor in re.findall(r"Name: GLIBC_(\d+)\.(\d+)", listing)]
    if "GLIBC_ABI_DT_RELR" in listing:
        versions.append((2, 36))
    return max(versions)

"""Freezes the program with PyInstaller, runs its self-test, and packs it. On Windows it also makes the installer."""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
VERSION = re.findall(r'__version__ = "(.*)"', (ROOT / "drcalc" / "__init__.py").read_text("utf-8"))[0]
SYSTEM = "windows" if os.name == "nt" else "linux"
DIST, WORK = ROOT / "dist" / SYSTEM, ROOT / "build" / SYSTEM
_QT_NOTICE = (
    "drcalc uses Qt and PySide6 under the GNU LGPL, version 3, whose text is in this folder.\n"
    "They are unchanged, and are separate files in _internal/PySide6 that you may replace.\n"
    "Their source is published by The Qt Company at https://code.qt.io.\n"
)


def shipped_packages() -> list[metadata.Distribution]:
    import tomllib

    waiting = list(tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"])
    found: dict[str, metadata.Distribution] = {"pyinstaller": metadata.distribution("pyinstaller")}
    while waiting:
        needed = Requirement(waiting.pop())
        if needed.name.lower() not in found and (not needed.marker or needed.marker.evaluate({"extra": ""})):
            found[needed.name.lower()] = package = metadata.distribution(needed.name)
            waiting += package.requires or []
    return list({package.name: package for package in found.values()}.values())


def write_licences(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    texts = {path.name: path.read_bytes() for path in (HERE / "licences").iterdir()} | {"Qt.txt": _QT_NOTICE.encode()}
    for package in shipped_packages():
        terms = package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or []
        named = (file for file in package.files or [] if re.search(r"LICEN[CS]E|COPYING|NOTICE", str(file), re.I))
        bodies = [Path(str(file.locate())).read_bytes() for file in named if file.suffix not in (".py", ".pyc")]
        texts[f"{package.name}-{package.version}.txt"] = b"\n\n".join([" ".join(terms).encode(), *bodies])
    python = (Path(place, "LICENSE.txt") for place in (sys.base_prefix, sysconfig.get_path("stdlib")))
    texts["Python.txt"] = next((path.read_bytes() for path in python if path.exists()), b"PSF License Agreement\n")
    for name, text in texts.items():
        (folder / name).write_bytes(text)


def self_test(program: Path) -> None:
    output = WORK / "self-test"
    status = subprocess.run([program, "--self-test", output], timeout=600, check=False).returncode
    if status:
        report = output / "self-test.txt"
        sys.exit(f"The self-test failed ({status}).\n{report.read_text('utf-8') if report.exists() else ''}")


def make_installer(folder: Path) -> None:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if makensis := shutil.which("makensis") or shutil.which("makensis", path=usual):
        names = {"VERSION": VERSION, "FOLDER": folder, "OUTPUT": DIST / f"drcalc-{VERSION}-setup.exe"}
        subprocess.run([makensis, "-V2", *(f"-D{k}={v}" for k, v in names.items()), HERE / "installer.nsi"], check=True)
    else:
        print("No installer was made here: NSIS (makensis) is not installed.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--one-file", action="store_true", help="the window alone, as one file that starts slowly")
    options = parser.parse_args()
    places = ["--distpath", str(DIST), "--workpath", str(WORK), str(HERE / "drcalc.spec")]
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *places]
    subprocess.run(command + ["--", "--one-file"] * options.one_file, check=True)
    suffix, folder = ".exe" * (SYSTEM == "windows"), DIST / "drcalc"
    if options.one_file:
        write_licences(DIST / "licences")
        self_test(DIST / f"drcalc-one-file{suffix}")
        return
    write_licences(folder / "licences")
    self_test(folder / f"drcalc-window{suffix}")
    subprocess.run([folder / f"drcalc{suffix}", "run", ROOT / "tests/cases/line.json"], check=True, capture_output=True)
    shutil.make_archive(str(DIST / f"drcalc-{VERSION}-{SYSTEM}"), "zip", DIST, folder.name)
    size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    print(f"{folder.relative_to(ROOT)}: {size / 2**20:.0f} MiB")
    if SYSTEM == "windows":
        make_installer(folder)


if __name__ == "__main__":
    main()

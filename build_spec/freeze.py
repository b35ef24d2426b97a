"""Freezes the program with PyInstaller, runs its self-test, and packs it. On Windows it also makes the installer."""

from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from build_spec.notices import shipped_packages, write_licences

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
VERSION = re.findall(r'__version__ = "(.*)"', (ROOT / "drcalc" / "version.py").read_text("utf-8"))[0]
SYSTEM = "windows" if os.name == "nt" else "linux"
DIST, WORK = ROOT / "dist" / SYSTEM, ROOT / "build" / SYSTEM
PROGRAMS = ("drcalc-window.exe", "drcalc.exe")
MOST_MIB_ON_WINDOWS = 180


def write_file_list(folder: Path) -> None:
    """All that the installer may ever delete, in the order in which it does; installer.nsi says how it is read."""
    paths = sorted(folder.rglob("*"), reverse=True)  # A folder comes after what it holds.
    names = ["\\".join(path.relative_to(folder).parts) + "\\" * path.is_dir() for path in paths]
    # With the programs gone first, nobody can start a copy that is half removed.
    lines = [*PROGRAMS, *(name for name in names if name not in (*PROGRAMS, "installed-files.txt"))]
    (folder / "installed-files.txt").write_text("\n".join(lines) + "\n", "utf-16", newline="\r\n")


def report_size(folder: Path) -> None:
    size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file() and not path.is_symlink()) / 2**20
    print(f"{folder.relative_to(ROOT)}: {size:.1f} MiB")
    if SYSTEM == "windows" and size > MOST_MIB_ON_WINDOWS:
        print(f"That is over the target of {MOST_MIB_ON_WINDOWS} MiB.")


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
    parser.add_argument("--folder-only", action="store_true", help="no self-test, archive or installer")
    options = parser.parse_args()
    places = ["--distpath", str(DIST), "--workpath", str(WORK), str(HERE / "drcalc.spec")]
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *places]
    subprocess.run(command + ["--", "--one-file"] * options.one_file, check=True)
    suffix, folder = ".exe" * (SYSTEM == "windows"), DIST / "drcalc"
    packages = [*shipped_packages(), metadata.distribution("pyinstaller")]
    if options.one_file:
        write_licences(DIST / "licences", packages)
        self_test(DIST / f"drcalc-one-file{suffix}")
        return
    write_licences(folder / "licences", packages)
    if SYSTEM == "windows":
        write_file_list(folder)
    report_size(folder)
    if options.folder_only:
        return
    self_test(folder / f"drcalc-window{suffix}")
    subprocess.run([folder / f"drcalc{suffix}", "run", ROOT / "tests/cases/line.json"], check=True, capture_output=True)
    shutil.make_archive(str(DIST / f"drcalc-{VERSION}-{SYSTEM}"), "zip", DIST, folder.name)
    if SYSTEM == "windows":
        make_installer(folder)


if __name__ == "__main__":
    main()

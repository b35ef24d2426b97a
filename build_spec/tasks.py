"""Sets up a new machine, Windows or Debian, and runs one task. It needs only Python's standard library.

python build_spec/tasks.py open [PROJECT]     open the calculator
python build_spec/tasks.py test [OPTIONS]     run the tests; options go to pytest
python build_spec/tasks.py check              ruff, mypy, and the layers (import-linter)
python build_spec/tasks.py build [--one-file] freeze the program, and run its self-test
python build_spec/tasks.py benchmark          print the table of docs/speed.md (Linux)
python build_spec/tasks.py mutate [OPTIONS]   count the planted bugs that the tests catch (Linux)
python build_spec/tasks.py validate DATA      write docs/validation.md
python build_spec/tasks.py screenshots        write docs/images
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# The pinned packages have wheels for these, best first. The tests need wntr, which has none for 3.14.
FOR_TESTS = ("3.13", "3.12", "3.11")
FOR_RUNNING = (*FOR_TESTS, "3.14")
# A 32-bit or a free-threaded Python has none, whatever its version.
_SAY_VERSION = (
    "import sys, sysconfig\n"
    "if sys.maxsize > 2**32 and not sysconfig.get_config_var('Py_GIL_DISABLED'): print('%d.%d' % sys.version_info[:2])"
)
QT_PACKAGES = [
    *("libegl1", "libgl1", "libdbus-1-3", "libfontconfig1", "libglib2.0-0", "fonts-dejavu-core"),
    *("libxkbcommon0", "libxkbcommon-x11-0", "libx11-xcb1"),
    *(f"libxcb-{name}" for name in ("cursor0", "icccm4", "image0", "keysyms1", "randr0", "render-util0")),
    *(f"libxcb-{name}" for name in ("shape0", "xfixes0", "xkb1")),
]
_LAYERS = "import sys; from importlinter.cli import lint_imports; sys.exit(lint_imports(no_cache=True))"


def run(*command: str | Path, folder: Path | None = ROOT) -> None:
    if status := subprocess.run(command, cwd=folder, check=False).returncode:
        sys.exit(status)


def install_system_packages(wanted: list[str]) -> None:
    if sys.platform != "linux" or not shutil.which("dpkg-query"):
        return
    listing = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ${Package}\n"]
    present = set(subprocess.run(listing, capture_output=True, text=True, check=False).stdout.splitlines())
    # From Debian 13, some libraries have "t64" after their names.
    if missing := [name for name in wanted if not {f"installed {name}", f"installed {name}t64"} & present]:
        print(f"Installing {', '.join(missing)}", flush=True)
        apt = [*(["sudo"] if os.geteuid() else []), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        run(*apt, "update")
        run(*apt, "install", "--yes", "--no-install-recommends", *missing)


def version_of(python: list[str]) -> str:
    """Empty if that Python is not there, or is of a kind that cannot be used."""
    try:
        done = subprocess.run([*python, "-c", _SAY_VERSION], stdin=subprocess.DEVNULL, capture_output=True, check=False)
    except OSError:
        return ""
    return done.stdout.decode("ascii", "replace").strip()


def find_python(versions: tuple[str, ...]) -> list[str]:
    """This one if it will do; otherwise another that is installed."""
    by_launcher = [["py", f"-{version}"] for version in versions]
    by_name = [[f"python{version}"] for version in versions]
    for python in ([sys.executable], *by_launcher, *by_name):
        if version_of(python) in versions:
            return python
    sys.exit(
        f"This task needs a 64-bit Python from {min(versions)} to {max(versions)}, and none was found. "
        f"Install Python {versions[0]} from https://www.python.org/downloads/, then give the same command again."
    )


def set_up(extras: str, system: list[str]) -> None:
    """Does nothing, and needs no network, once it has been done."""
    install_system_packages(QT_PACKAGES + system + ([] if importlib.util.find_spec("ensurepip") else ["python3-venv"]))
    needs = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    done = VENV / f"done-{extras or 'run'}-{hashlib.sha256(needs + bytes(ROOT)).hexdigest()[:12]}"
    if done.exists():
        return
    print("Setting up .venv; this takes a minute or two, once.", flush=True)
    versions = FOR_TESTS if extras == "test" else FOR_RUNNING
    if version_of([str(PYTHON)]) not in versions or not PYTHON.with_name("pip" + PYTHON.suffix).exists():
        run(*find_python(versions), "-m", "venv", "--clear", VENV)
    project = f".[{extras}]" if extras else "."
    run(
        PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-c", "constraints.txt", "-e", project
    )
    done.touch()


def main() -> None:
    task, rest = sys.argv[1] if sys.argv[1:] else "", sys.argv[2:]
    if task == "open":
        set_up("", [])
        run(PYTHON, ROOT / "main.py", *rest, folder=None)
    elif task == "test":
        set_up("test", [])
        run(PYTHON, "-m", "pytest", "-q", "--numprocesses=auto", "--maxprocesses=4", *rest)
    elif task == "check":
        set_up("test", [])
        for command in (["-m", "ruff", "check"], ["-m", "ruff", "format", "--check"], ["-m", "mypy"], ["-c", _LAYERS]):
            run(PYTHON, *command)
    elif task == "build":
        set_up("build", ["binutils"])
        run(PYTHON, "-m", "build_spec.freeze", *rest)
    elif task == "mutate":
        set_up("test", [])
        run(PYTHON, "-m", "build_spec.mutation", *rest)
    elif task == "validate":
        set_up("", [])
        run(PYTHON, "-m", "build_spec.validation", *(Path(folder).resolve() for folder in rest))
    elif task in ("benchmark", "screenshots"):
        needs_screen = sys.platform == "linux" and not os.environ.get("DISPLAY")
        set_up("test", ["xvfb", "xauth"] * needs_screen)
        run(*["xvfb-run", "-a", "-s", "-screen 0 1280x900x24"] * needs_screen, PYTHON, "-m", f"build_spec.{task}")
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main()

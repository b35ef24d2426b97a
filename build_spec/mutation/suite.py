"""Runs chosen tests in this process, and collects a file only when one of its tests is due."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import pytest

from build_spec.mutation.forks import time_limit
from build_spec.mutation.planting import Watch

Value = TypeVar("Value")
# These are about other rooms, and are slow for what they check of the core. Leaving them out can only lower the share.
_LEFT_OUT = ("ui", "windows", "tables", "units", "project", "trials")


@dataclass
class Test:
    names: list[str]
    """A test, and any after it that only read what it has cached."""
    seconds: float
    reaches: set[str]
    """The keys of the mutants that it could notice."""
    passes: bool

    @property
    def file(self) -> str:
        return self.names[0].partition("::")[0]

    @property
    def function(self) -> str:
        return self.names[0].partition("[")[0]


def files_with_tests() -> list[Path]:
    with_doctests = (path for path in Path("drcalc/physics").glob("*.py") if ">>>" in path.read_text("utf-8"))
    return sorted([*with_doctests, *(p for p in Path("tests").rglob("test_*.py") if p.parts[1] not in _LEFT_OUT)])


def _in_session(work: Callable[[pytest.Session], Value]) -> Value:
    found = []

    class Plugin:
        def pytest_collection(self) -> bool:
            return True

        def pytest_runtestloop(self, session: pytest.Session) -> bool:
            found.append(work(session))
            return True

    status = pytest.main(["--tb=no", "--disable-plugin-autoload", "-p", "no:cacheprovider"], plugins=[Plugin()])
    if not found:
        raise RuntimeError(f"pytest ended with {status!r}")
    return found[0]


def _collect(session: pytest.Session, file: str) -> dict[str, pytest.Item]:
    return {item.nodeid: item for item in session.perform_collect([file]) if isinstance(item, pytest.Item)}


def _passes(item: pytest.Item) -> bool:
    failures = item.session.testsfailed
    item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
    return item.session.testsfailed == failures


def survey(file: Path, watch: Watch) -> list[Test]:
    def work(session: pytest.Session) -> list[Test]:
        import drcalc.cli.run  # noqa: F401

        items, tests = _collect(session, str(file)), list[Test]()
        on_import = watch.take()
        for name, item in items.items():
            started = time.process_time()
            passes, reaches = _passes(item), watch.take()
            test = Test([name], time.process_time() - started, reaches | on_import, passes)
            if passes and not reaches and tests and tests[-1].function == test.function:
                tests[-1].names.append(name)
                tests[-1].seconds += test.seconds
            else:
                tests.append(test)
        return tests if items else [Test([str(file)], 0.0, set(), passes=not session.testsfailed)]

    return _in_session(work)


def cheapest_first(tests: Iterable[Test], first: str | None) -> list[Test]:
    """Each further set of one function's parameters counts as dearer, since it is less likely to find anything new."""
    spent: Counter[str] = Counter()
    ranked = []
    for test in sorted(tests, key=lambda test: test.seconds):
        spent[test.function] += round(1000 * test.seconds)
        ranked.append((first not in test.names, spent[test.function] / len(test.names), test))
    return [test for *_, test in sorted(ranked, key=lambda entry: entry[:2])]


def first_failure(tests: Sequence[Test], patience: float) -> tuple[str | None, int]:
    """Its name, and how many tests passed before it, or before the patience ran out."""

    def work(session: pytest.Session) -> tuple[str | None, int]:
        items: dict[str, dict[str, pytest.Item]] = {}
        end = time.process_time() + patience
        for count, test in enumerate(tests):
            if time.process_time() > end:
                return None, count
            with time_limit(test.seconds):
                if test.file not in items:
                    items[test.file] = _collect(session, test.file)
                for name in test.names:
                    if session.testsfailed or not _passes(items[test.file][name]):
                        return name, count
        return None, len(tests)

    return _in_session(work) if tests else (None, 0)

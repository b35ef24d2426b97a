"""Judges each mutant. Every step is saved as it ends, under a digest of what it depends on, and is not done twice."""

from __future__ import annotations

import pickle
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from build_spec.mutation import answers, suite
from build_spec.mutation.answers import Answer
from build_spec.mutation.corpus import write_corpus
from build_spec.mutation.forks import in_forks
from build_spec.mutation.mutants import Mutant, digest
from build_spec.mutation.planting import Watch, plant
from build_spec.mutation.suite import Test

Value = TypeVar("Value")
# A mutant that changes no answer is not in the share, so the tests get this part of the patience.
_FOR_HARMLESS = 0.05


@dataclass(frozen=True)
class Verdict:
    change: str | None
    """The first answer that it changes."""
    caught_by: str | None = None
    passed: frozenset[str] = frozenset()
    """The tests that it has survived, each with the digest of its file."""
    untried: int = 0
    """Tests that could notice it, but for which the patience ran out."""


def _contents(paths: Iterable[Path]) -> str:
    return digest(*((str(path), path.read_bytes()) for path in sorted(paths) if path.is_file()))


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


@dataclass
class Run:
    """The working folder is the copy."""

    mutants: Sequence[Mutant]
    saved: Path
    seed: int
    jobs: int
    patience: float

    def __post_init__(self) -> None:
        self.saved.mkdir(parents=True, exist_ok=True)
        self._sources = {str(path) for path in Path("drcalc").rglob("*.py")}
        self._projects = write_corpus(Path("corpus"), self.seed)
        judges = (Path("build_spec/mutation", name) for name in ("planting.py", "answers.py", "suite.py"))
        self._product = _contents([*map(Path, self._sources), *Path("drcalc").rglob("*.json"), *judges])
        self._corpus = _contents(self._projects)
        shared = _contents(p for p in Path("tests").rglob("*") if not p.match("test_*") and p.suffix != ".pyc")
        self._versions = {str(file): digest(shared, _contents([file])) for file in suite.files_with_tests()}

    def _load(self, *key: object) -> Any:
        path = self.saved / digest(*key)
        return pickle.loads(path.read_bytes()) if path.exists() else None

    def _save(self, value: object, *key: object) -> None:
        (self.saved / "unfinished").write_bytes(pickle.dumps(value))
        (self.saved / "unfinished").replace(self.saved / digest(*key))

    def _watched(self, jobs: Mapping[tuple[str, str], Callable[[Watch], list[Value]]]) -> list[Value]:
        """Each job has a name, and a digest of its own inputs."""

        def watched(job: Callable[[Watch], list[Value]]) -> list[Value]:
            return job(Watch(self.mutants, self._sources))

        inputs = self._product, [mutant.key for mutant in self.mutants]
        due = {key: partial(watched, job) for key, job in jobs.items() if self._load(inputs, key) is None}
        for key, found in in_forks(due, self.jobs):
            self._save(found, inputs, key)
            _say(f"Watched {key[0]}")
        return [item for key in jobs for item in self._load(inputs, key)]

    def _answers(self) -> list[Answer]:
        parts = {(f"the corpus, part {n + 1}", self._corpus): self._projects[n::2] for n in range(2)}
        found = self._watched({key: partial(answers.record, part) for key, part in parts.items()})
        for answer in found:
            if not answer.printed or "error" in answer.printed:
                _say(f"Left out, as it is refused or crashes with no mutant: {answer.project} {answer.printed or ''}")
        usable = (answer for answer in found if answer.printed and "error" not in answer.printed)
        return sorted(usable, key=lambda answer: answer.seconds)

    def _tests(self) -> list[Test]:
        found = self._watched({key: partial(suite.survey, Path(key[0])) for key in self._versions.items()})
        for test in found:
            if not test.passes:
                _say(f"Left out, as it fails with no mutant: {test.names[0]}")
        return [test for test in found if test.passes]

    def _check_control(self, corpus: Sequence[Answer]) -> None:
        """If an answer changed by itself, or through being watched, every mutant would seem to. A third are tried."""
        if not self._load("control", self._product, self._corpus):
            parts = {part: partial(answers.first_change, corpus[part::6]) for part in range(2)}
            if changes := [change for _, change in in_forks(parts, self.jobs) if change]:
                sys.exit(f"An answer changes with no mutant: {changes[0]}")
            self._save(True, "control", self._product, self._corpus)

    def _label(self, test: Test) -> str:
        return f"{test.names[0]} {self._versions[test.file]}"

    def _judge(self, mutant: Mutant, corpus: Sequence[Answer], tests: Sequence[Test], old: Verdict | None) -> Verdict:
        plant(mutant)
        change = old.change if old else answers.first_change([one for one in corpus if mutant.key in one.reaches])
        passed = old.passed if old else frozenset()
        due = (test for test in tests if mutant.key in test.reaches and self._label(test) not in passed)
        ranked = suite.cheapest_first(due, first=self._load("last caught by", mutant.key))
        failure, count = suite.first_failure(ranked, self.patience * (1 if change else _FOR_HARMLESS))
        return Verdict(change, failure, passed | {self._label(test) for test in ranked[:count]}, len(ranked) - count)

    def verdicts(self) -> dict[Mutant, Verdict]:
        corpus = self._answers()
        self._check_control(corpus)
        tests = self._tests()
        names = {name for test in tests for name in test.names}
        found = {mutant: self._load(self._product, self._corpus, mutant.key) for mutant in self.mutants}

        def is_settled(mutant: Mutant, old: Verdict | None) -> bool:
            if old is None or old.caught_by:
                return old is not None and old.caught_by in names
            return all(self._label(test) in old.passed for test in tests if mutant.key in test.reaches)

        due = {m: partial(self._judge, m, corpus, tests, old) for m, old in found.items() if not is_settled(m, old)}
        for number, (mutant, verdict) in enumerate(in_forks(due, self.jobs), 1):
            found[mutant] = verdict
            self._save(verdict, self._product, self._corpus, mutant.key)
            if verdict.caught_by:
                self._save(verdict.caught_by, "last caught by", mutant.key)
            outcome = "caught" if verdict.caught_by else "SURVIVED" if verdict.change else "harmless"
            _say(f"{number}/{len(due)} {outcome} {str(mutant)[:150]}")
        return found

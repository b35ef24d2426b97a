"""The counts, and every survivor."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from build_spec.mutation.answers import CRASH
from build_spec.mutation.mutants import Mutant
from build_spec.mutation.run import Verdict

TARGET = 0.9


def share_caught(verdicts: Sequence[Verdict]) -> float:
    return sum(bool(verdict.caught_by) for verdict in verdicts) / len(verdicts) if verdicts else 1.0


def report(verdicts: Mapping[Mutant, Verdict]) -> Iterator[str]:
    survivors = sorted((m for m in verdicts if not verdicts[m].caught_by), key=lambda m: (m.file, m.span[:2]))
    for heading, changes in (("change no answer of the corpus", False), ("change an answer", True)):
        yield f"\nSurvivors that {heading}:"
        for mutant in survivors:
            if bool((verdict := verdicts[mutant]).change) == changes:
                yield f"  {mutant}"
                yield from [f"      changes {verdict.change}"] * changes
                yield from [f"      {verdict.untried} slower tests were not tried"] * bool(verdict.untried)
    changing = [verdict for verdict in verdicts.values() if verdict.change]
    groups = {
        "change an answer": changing,
        "of those do so without a crash": [one for one in changing if not str(one.change).endswith(CRASH)],
        "change no answer of the corpus": [verdict for verdict in verdicts.values() if not verdict.change],
    }
    yield f"\nOf {len(verdicts)} mutants:"
    for label, group in groups.items():
        caught = sum(bool(verdict.caught_by) for verdict in group)
        yield f"  {len(group):4} {label}, and the tests catch {caught} ({share_caught(group):.1%})"

"""python build_spec/tasks.py mutate [--seed N] [--count N] [--jobs N] [--patience SECONDS]"""

from __future__ import annotations

import argparse
import compileall
import contextlib
import os
import shutil
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_NOT_COPIED = shutil.ignore_patterns(".*", "__pycache__", "build", "dist")


def main() -> int:
    parser = argparse.ArgumentParser(prog="tasks.py mutate")
    parser.add_argument("--seed", type=int, default=1, help="of the sample and of the random lines")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--patience", type=float, default=20, help="seconds of tests for one mutant, in this run")
    options = parser.parse_args()
    # A fork has only one thread, and NumPy reads these when it is imported.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    from build_spec.mutation.forks import import_libraries
    from build_spec.mutation.mutants import sample
    from build_spec.mutation.report import TARGET, report, share_caught
    from build_spec.mutation.run import Run

    import_libraries()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        copy = Path.cwd()
        shutil.copytree(ROOT, copy, ignore=_NOT_COPIED, dirs_exist_ok=True)
        compileall.compile_dir(copy / "drcalc", quiet=1)
        sys.path.insert(0, str(copy))
        os.environ["PYTHONPATH"] = str(copy)
        mutants = sample(copy, options.seed, options.count)
        verdicts = Run(
            mutants, ROOT / "build/mutation", options.seed, max(options.jobs, 1), options.patience
        ).verdicts()
    print(*report(verdicts), sep="\n")
    return int(share_caught([verdict for verdict in verdicts.values() if verdict.change]) < TARGET)


if __name__ == "__main__":
    sys.exit(main())

"""The threads of NumPy's and SciPy's linear algebra."""

import os


def use_one_thread() -> None:
    """Before SciPy is imported. Our matrices are small, and on a busy machine more threads only wait for each other."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

"""Measures the speed targets side by side, in one run."""

from drcalc.threads import use_one_thread

use_one_thread()

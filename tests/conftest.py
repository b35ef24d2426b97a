"""The tests run as the program does."""

from drcalc.threads import use_one_thread

use_one_thread()

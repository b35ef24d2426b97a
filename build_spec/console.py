"""The frozen command line's entry point."""

import sys

from drcalc.cli import main

sys.exit(main())

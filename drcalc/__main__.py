import sys

from drcalc.cli import main

sys.exit(main())

"""Opens the calculator's window."""

import sys

from ui.app import main

if __name__ == "__main__":
    sys.exit(main())

"""`python -m tending`."""

import sys

from tending.cli import main

if __name__ == "__main__":
    sys.exit(main())

"""`python -m rgd_desktop`, which is the `rgd` command."""

import sys

from rgd_desktop.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

"""Set RGD Desktop up in .venv, then open its window or run its tests.

python3 installer/start.py           open the window on the ieee118_day sample
python3 installer/start.py CASE      open it on your own case
python3 installer/start.py --test    run the tests; further arguments go to pytest
"""

import sys


def main():
    # This file keeps to syntax that every Python reads, so that an old one gets this far.
    if sys.version_info < (3, 11):  # noqa: UP036
        found = sys.version.split()[0]
        sys.exit("RGD Desktop needs Python 3.11 or later, and this is Python " + found + ".")
    import launch

    sys.exit(launch.main(sys.argv[1:], __doc__))


if __name__ == "__main__":
    main()

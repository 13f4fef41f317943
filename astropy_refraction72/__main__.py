"""``python -m astropy_refraction72``."""

import sys

from ._command.main import main

if __name__ == "__main__":
    sys.exit(main())

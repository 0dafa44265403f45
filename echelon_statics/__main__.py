"""`python -m echelon_statics` is the `statics` command."""

import sys

from echelon_statics.cli import main

if __name__ == "__main__":
    sys.exit(main())

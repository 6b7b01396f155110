"""The `arcwise` command, which `python -m arcwise` runs too."""

import signal
import sys

from arcwise import _native


def main() -> int:
    """Run the command line, and give its exit status."""
    # The command answers Ctrl-C itself, with the best solution so far.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["arcwise", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())

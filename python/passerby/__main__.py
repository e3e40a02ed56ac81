"""The `passerby` command."""

import os
import signal
import sys

from . import _native


def main() -> int:
    """Run the command with this process's arguments, and return its exit status."""
    # Python would note Ctrl-C and wait for the command to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    program = os.path.abspath(sys.argv[0])
    start = [sys.executable, "-m", "passerby"] if os.path.basename(program) == "__main__.py" else [program]
    return _native.command(start, sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())

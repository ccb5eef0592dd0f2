"""Hands over to the stokeslet command that was built with the library."""

import os
import signal
import sys
from pathlib import Path

from ._library import library_path


def main() -> None:
    command = Path(library_path()).parent.parent / "bin" / "stokeslet"
    # Python ignores these two, and the command would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execv(command, ["stokeslet", *sys.argv[1:]])
    except OSError as error:
        sys.exit(f"stokeslet: cannot run {command}: {error.strerror}")


if __name__ == "__main__":
    main()

import subprocess
import sys
from contextlib import contextmanager

import pytest

# A job that a shell puts in the background inherits Ctrl-C as ignored.
COMMAND = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
from echelon_statics.cli import main
sys.exit(main())
"""


@pytest.fixture
def start():
    """Runs `statics` in a process group of its own, and ends it whatever the test does."""

    @contextmanager
    def started(*arguments, **streams):
        command = [sys.executable, "-c", COMMAND, *arguments]
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        with subprocess.Popen(command, text=True, start_new_session=True, **streams) as run:
            try:
                yield run
            finally:
                run.kill()  # Its workers end with it.

    return started

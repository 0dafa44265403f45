"""Writing a file so that a failure never damages the one already there."""

import errno
import os
import shutil
from pathlib import Path


def protect_inputs(
    out: str | os.PathLike[str] | None, *inputs: str | os.PathLike[str] | None
) -> None:
    """Refuse an output that is one of the inputs, under any name."""
    if out is None or not os.path.isfile(out):
        return
    if any(path and os.path.isfile(path) and os.path.samefile(path, out) for path in inputs):
        raise ValueError(f"{out} is the input: give the output another name")


def write_atomic(path: str | os.PathLike[str], data: str | bytes) -> None:
    """Write beside `path`, then rename over it. Text is UTF-8, and its line ends are kept.

    A symbolic link is followed and an existing file keeps its permissions.
    """
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(content)  # A pipe or device cannot be renamed over.
        else:
            _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        # The user knows the file by the name they gave, not by the draft's.
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _replace(target: Path, content: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    draft = target.with_name(f".statics-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)

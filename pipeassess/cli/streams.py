"""Output that outlives its reader, so that the exit code still tells what the command found."""

import errno
import io
import os
import sys
from typing import Any, TextIO


class _Unread(io.FileIO):
    """Drops what is written once the reader has gone, as `head` does when it has enough."""

    failed = False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self.failed else super().write(data)
        except OSError as error:
            self.failed = True
            # Windows reports a closed pipe as EINVAL. A failure of stderr has nowhere to be told.
            if error.errno in (errno.EPIPE, errno.EINVAL) or self.fileno() == 2:
                return len(data)
            raise


def _steady(stream: TextIO | None) -> TextIO:
    if stream is None:
        return io.TextIOWrapper(io.FileIO(os.devnull, "w"), errors="replace")
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    if stream.isatty():
        stream.reconfigure(errors="replace")
        return stream
    raw = _Unread(stream.fileno(), "w", closefd=False)
    return io.TextIOWrapper(io.BufferedWriter(raw), stream.encoding, "replace", line_buffering=True)


def steady_streams() -> None:
    sys.stdout, sys.stderr = _steady(sys.stdout), _steady(sys.stderr)

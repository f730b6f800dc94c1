"""Running the command line inside the test's process."""

import contextlib
import io
from typing import NamedTuple

from castway.commands import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


def castway(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return Result(status, out.getvalue(), err.getvalue())

"""Where scripts written for release 0.1 import the two errors from."""

from ..common.messages import CastwayError, NeedsConfirmation

__all__ = ["CastwayError", "NeedsConfirmation"]

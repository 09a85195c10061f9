"""Keeps `fork` safe, which is how multiprocessing and gunicorn start their workers."""

import os
import weakref

from . import _native

# Every open index.
INDEXES: weakref.WeakSet[_native.Index] = weakref.WeakSet()


def _in_child() -> None:
    _native.after_fork(True)
    # The changes are the parent's, and the lock must end with the parent even if that is killed.
    for index in list(INDEXES):
        if index.has_changes():
            index.rollback()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_native.before_fork,
        after_in_parent=lambda: _native.after_fork(False),
        after_in_child=_in_child,
    )

"""Keeps Hypothesis's caches out of the user's working directory."""

import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

# Hypothesis has one folder for the whole process, so searches that overlap must share ours.
_lock = threading.Lock()
_searches = 0
_undo = ExitStack()


@contextmanager
def scratch_folder() -> Iterator[None]:
    """Hypothesis caches constants and Unicode tables even with no database; give it a folder."""
    from hypothesis.configuration import set_hypothesis_home_dir, storage_directory

    global _searches
    with _lock:
        if not _searches:
            home = storage_directory(intent_to_write=False)
            folder = tempfile.TemporaryDirectory(prefix="lllkit-", ignore_cleanup_errors=True)
            set_hypothesis_home_dir(_undo.enter_context(folder))
            # Older versions of Hypothesis return the path itself.
            _undo.callback(set_hypothesis_home_dir, str(getattr(home, "path", home)))
        _searches += 1
    try:
        yield
    finally:
        with _lock:
            _searches -= 1
            if not _searches:
                _undo.close()

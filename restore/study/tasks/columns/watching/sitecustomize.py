"""Imported by a command's Python as that starts: it lists the files that the program opens. It needs Python 3.8."""

import json
import os
import sys
from contextlib import suppress

_LIST = os.environ["RESTORE_OPENED"]
_OWN = tuple(os.path.join(folder, "") for folder in {sys.prefix, sys.base_prefix} if not os.getcwd().startswith(folder))
_seen: "set[object]" = set()


def _audit(event: str, arguments: "tuple[object, ...]") -> None:
    if event not in ("open", "exec"):
        return
    with suppress(OSError, TypeError):
        name, flags = (getattr(arguments[0], "co_filename", "<"), 0) if event == "exec" else arguments[::2]
        entry = os.path.abspath(os.fsdecode(name)), flags  # type: ignore[arg-type]
        if entry not in _seen and name != _LIST and not str(name).startswith("<") and not entry[0].startswith(_OWN):
            _seen.add(entry)
            with open(_LIST, "a") as file:
                file.write(json.dumps(entry) + "\n")


sys.path[:] = [folder for folder in sys.path if folder != os.path.dirname(__file__)]
_this = sys.modules.pop(__name__)
with suppress(ImportError):  # the one that this file has hidden
    __import__(__name__)
sys.modules.setdefault(__name__, _this)
sys.addaudithook(_audit)

"""Gather the results of one study's searches into a file of tuned parameters."""

from pathlib import Path

from restore.errors import RestoreError
from restore.files.atomic import write_text
from restore.study import store, tuned


def run(task: store.Task, output: Path) -> None:
    rows = []
    for path, searches in task["searches"].items():
        found = store.Store(path)
        for key, about in searches.items():
            if "error" in (record := found.peek(key)):
                raise RestoreError(f"tuning {about['method']} failed: {record['error']} (see {record['log']})")
            rows.append(about | record | {"search": key})
    tuned.write(Path(task["file"]), rows)
    for older in output.parent.glob(f"{output.name.rpartition('-')[0]}-{'?' * 12}{output.suffix}"):
        older.unlink()
    write_text(output, "")

"""`python -m restore.study.jobs TASK [--crashed]`: the shell command of every rule."""

import sys

from restore.study.jobs.handover import hand_over


def main(task_file: str, *flags: str) -> int:
    if not flags and (status := hand_over(task_file)) is not None:
        return status
    from restore.study.jobs.runner import record_crash, run_job

    (record_crash if "--crashed" in flags else run_job)(task_file)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

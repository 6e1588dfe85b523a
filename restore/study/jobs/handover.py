"""A job's side of the fork server. It imports next to nothing, since it runs once for every job."""

import os
import socket
import sys

ADDRESS = "RESTORE_FORK_SERVER"  # the environment variable that names the server's socket
ACCEPTED, SUCCEEDED = b"a", b"s"


def hand_over(task_file: str) -> int | None:
    """Have the server run the job, writing to our log. The exit status, or None if no server took it."""
    if not (address := os.environ.get(ADDRESS)):
        return None
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(address)
            socket.send_fds(connection, [os.fsencode(task_file)], [sys.stdout.fileno()])
            if connection.recv(1) != ACCEPTED:
                return None
        except OSError:
            return None
        return 0 if connection.recv(1) == SUCCEEDED else 1

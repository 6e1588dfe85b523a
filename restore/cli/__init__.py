"""The `restore` command: argument parsing and messages only."""

"""The `restore` command, with one module for each subcommand."""

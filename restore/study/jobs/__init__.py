"""The stages of the workflow. Each module has `run(task, output)`, and imports no more than it needs."""

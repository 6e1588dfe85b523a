"""The stages of the workflow, each a module with `run(task, output)`, and what starts them."""

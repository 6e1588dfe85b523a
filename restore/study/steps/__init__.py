"""The rules that compute. Each is a module with one plain function, `run(job)`."""

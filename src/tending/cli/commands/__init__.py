"""One module for each subcommand.

The module's docstring and its `EXAMPLES` are shown by --help. `add_arguments` declares its flags,
and `run` does the work and returns the exit code.
"""

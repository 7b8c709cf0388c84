"""The run of `solve`: its opening, the share of each method, its limits and its processes."""

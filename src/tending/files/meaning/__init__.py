"""From a table or a JSON object to an instance or a schedule. Start at `instances`."""

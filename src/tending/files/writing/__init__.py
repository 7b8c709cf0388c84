"""From instances and schedules to files. Start at `formats`."""

"""Dates and times of day, the clock that ties them to an instance's numbers, and weekly shifts."""

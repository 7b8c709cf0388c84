"""From a user's arguments to ticks. `building` calls a reader for each kind of argument."""

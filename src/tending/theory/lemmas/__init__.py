"""Each statement of Hasani and Werner as a check on an instance, or on a given schedule."""

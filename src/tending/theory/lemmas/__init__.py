"""Each statement of Hasani and Werner, and of this project, as a check on an instance."""

"""What is worked out from an instance or a schedule only to be shown."""

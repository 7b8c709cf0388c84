"""The sheets of .xlsx, .xls and .ods files, all as a `Sheet`."""

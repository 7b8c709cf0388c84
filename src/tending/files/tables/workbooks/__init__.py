"""The sheets of .xlsx, .xls and .ods files, each through its library and all as a `Sheet`."""

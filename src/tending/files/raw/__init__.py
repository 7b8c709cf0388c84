"""Bytes: opening a file, decoding its text, the limits on its size, and replacing it safely."""

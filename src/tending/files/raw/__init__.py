"""The first step of reading, from a path to bytes and text, and the safe replacing of a file.

Start at `source`, which opens a file under the `options` and collects the notices about it. It
uses `decoding` for the text and `limits` for the size. `account` tracks which sheets and columns
were used, and `atomic` writes a file whole or not at all.
"""

"""Matplotlib plots. Only `fonts`, `labels`, `lanes` and `locators` load it on being imported."""

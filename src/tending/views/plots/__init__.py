"""Matplotlib plots.

`gantt`, `trace`, `profile`, `progress`, `sizing` and `guarantees` each have one public plot, and
all use `canvas`. The Gantt chart's parts are `lanes`, `labels`, `orders` and `routes`.

Importing `fonts`, `labels`, `lanes`, `locators` or `routes` imports Matplotlib, so the other
modules import them only inside functions.
"""

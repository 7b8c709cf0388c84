"""Solve the sample week and draw its Gantt chart.

python examples/draw_gantt.py                          # as text
python examples/draw_gantt.py docs/images/gantt.png    # also as .png, .svg, .pdf or .html
"""

import sys
from pathlib import Path

import tending

instance = tending.read_instance(Path(__file__).parent / "data" / "week.xlsx")
# A budget of iterations, unlike one of seconds, gives the same picture on any machine.
result = tending.solve(instance, time_limit=None, max_iterations=200)

print(tending.text_gantt(result, unicode=False))
for path in sys.argv[1:]:
    tending.write_picture(result, path)

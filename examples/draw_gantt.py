"""Solve the sample cell and draw its Gantt chart.

python examples/draw_gantt.py                          # as text
python examples/draw_gantt.py docs/images/gantt.png    # also as .png, .svg, .pdf or .html
"""

import sys
from pathlib import Path

import tending

jobs = Path(__file__).parent / "data" / "cell.csv"
instance = tending.read_instance(jobs, machines=4, breaks=[(120, 135)])
# A budget of iterations, unlike one of seconds, gives the same picture on any machine.
result = tending.solve(instance, time_limit=None, max_iterations=2000)

print(tending.text_gantt(result, unicode=False))
for path in sys.argv[1:]:
    tending.write_picture(result, path)

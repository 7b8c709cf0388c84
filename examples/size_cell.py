"""How many machines can one robot keep busy, and how many finish the work in four hours?

python examples/size_cell.py [sizing.png]
"""

import sys
from pathlib import Path

import tending
from tending.studies import size_cell

jobs = tending.read_instance(Path(__file__).parent / "data" / "cell.csv", machines=1)
# The time is for all sixteen solves together. With more of it, more of the findings are proven.
sizing = size_cell(jobs, range(1, 9), deadline=240, time_limit=2)
print(sizing)

for path in sys.argv[1:]:
    tending.write_picture(sizing, path)

"""Hunt for a list on which a rule does badly, and set the find beside the record.

python examples/hunt_worst_case.py              # LS on 4 machines, for a second
python examples/hunt_worst_case.py lpt 3 60     # rule, machines, seconds
"""

import argparse
import json
import sys
from pathlib import Path

from tending.theory import WorstCase, hunt

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("rule", nargs="?", choices=["ls", "lpt"], default="ls")
parser.add_argument("machines", nargs="?", type=int, choices=range(2, 9), default=4)
parser.add_argument("seconds", nargs="?", type=float, default=1)
asked = parser.parse_args()

found = hunt(asked.rule, asked.machines, time_limit=asked.seconds, progress=sys.stderr.isatty())
print(found)

records = json.loads((Path(__file__).parent / "data" / "worst_cases.json").read_text())
(record,) = (
    WorstCase.from_record(entry)
    for entry in records
    if (entry["rule"], entry["machines"]) == (asked.rule, asked.machines)
)
print(f"\nThe record is {record.ratio} ({float(record.ratio):.3f}).")
if found.worst.ratio > record.ratio:
    print("This beats it:", json.dumps(found.worst.record()))

"""check_floor.py CA PHRASE_F REFERENCE OURS: two floors, and the JSON of score.py and of `eval`."""

import json
import sys

floors = {"ca": float(sys.argv[1]), "phrase_f": float(sys.argv[2])}
reference, ours = json.loads(sys.argv[3]), json.loads(sys.argv[4])
print(reference)
if differing := [key for key, value in reference.items() if ours[key] != value]:
    sys.exit(f"ontleed eval differs from the reference scorer in {differing}")
if reference["missing"]:
    sys.exit("every sentence must be answered")
for key, floor in floors.items():
    if reference[key] < floor:
        sys.exit(f"{key} must be at least {floor}")

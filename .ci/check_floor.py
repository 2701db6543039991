"""check_floor.py FLOOR REFERENCE OURS: the figures of the reference scorer and of `eval`, as JSON."""

import json
import sys

floor, reference, ours = float(sys.argv[1]), json.loads(sys.argv[2]), json.loads(sys.argv[3])
print(reference)
if differing := [key for key, value in reference.items() if ours[key] != value]:
    sys.exit(f"ontleed eval differs from the reference scorer in {differing}")
if reference["missing"] or reference["ca"] < floor:
    sys.exit(f"CA must be at least {floor}, with every sentence answered")

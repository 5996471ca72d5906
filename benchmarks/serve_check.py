"""`vid2prog check` as a subject that stays up, to put another release before today's gate.

pytest --vid2prog-checker "serve:OLD/.venv/bin/python benchmarks/serve_check.py [SECONDS]" --vid2prog-budget 1200

SECONDS is how long each check may look for a witness. At 0, the default, only the first moments are replayed.
"""

import json
import sys

import vid2prog

STATUS = {"equivalent": 0, "different": 1, "unknown": 3}
SECONDS = float(sys.argv[1]) if sys.argv[1:] else 0.0

for line in sys.stdin:
    request = json.loads(line)
    try:
        verdict = vid2prog.check(vid2prog.load(request["left"]), vid2prog.load(request["right"]), seconds=SECONDS)
        witness = {"witness": verdict.witness.to_json()} if verdict.witness else {}
        answer = {"status": STATUS[verdict.verdict], "message": json.dumps({"reason": verdict.reason} | witness)}
    except vid2prog.UnusableInputError as error:
        answer = {"status": 2, "message": str(error)}
    print(json.dumps({"id": request["id"], **answer}), flush=True)

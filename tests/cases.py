import json
from pathlib import Path

DATA = Path(__file__).parent / "data"
CASES = [
    json.loads(line, parse_float=str)
    for path in sorted((DATA / "cases").glob("*.jsonl"))
    for line in path.read_text("utf-8").splitlines()
]

"""Every limit of the bundled rulebooks, written out apart from them, and cases around each.

A case is plain JSON: `id`, `rulebook`, `procedure`, `passport`, `readings` and `expect`.
`expect` has the record's `verdict` and `speed_limit_kmh`, the `check` and `side` under test, and
that check's `result`, which is None where the check must not run.
"""

from collections import Counter

from tests.rules.limits_plant import PLANT
from tests.rules.limits_track import TRACK
from tests.rules.limits_vehicles import VEHICLES

BOUNDS = VEHICLES + TRACK + PLANT


def _numbered(cases):
    seen = Counter()
    for case in cases:
        seen[case["id"]] += 1
        yield case | {"id": f"{case['id']}/{seen[case['id']]}"}


LIMIT_CASES = list(_numbered(case for bound in BOUNDS for case in bound.cases()))

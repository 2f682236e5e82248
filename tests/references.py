"""The reference results in validation/data; each file states its own origin."""

import json
from pathlib import Path


def reference(name):
    return json.loads((Path(__file__).parent / "validation" / "data" / f"{name}.json").read_text())

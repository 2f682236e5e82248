"""What the reader of a drum's results must be told."""

import numpy as np

from ._checks import active_checks
from ._drum import Drum
from ._model import Model

SLACK = "some turns of the full drum are slack; the layers above cut into slack turns, which ruins the rope"
UPPER_BOUND = (
    "with several layers and no rope.transverse_modulus the rope is taken not to flatten, "
    "so the loads and stresses are an upper bound"
)
_VALIDATED_RATIOS = (8, 60)


def notes(drum: Drum, model: Model) -> tuple[str, ...]:
    found, several_layers = [], drum.winding.layers > 1
    if slack := int(model.extremes["slack_turns"].max(initial=0)):
        found.append(SLACK.replace("some", f"{'up to ' if model.shape else ''}{slack}"))
    if several_layers and drum.rope.transverse_modulus is None:
        found.append(UPPER_BOUND)
    if several_layers and drum.flanges is None:
        found.append("no flanges are given, so the thrust of the rope pack is left out of every stress")
    ratio, (least, most) = model.radius / model["barrel.wall"], _VALIDATED_RATIOS
    if np.any((ratio < least * 0.999) | (ratio > most * 1.001)):
        shown = "" if ratio.ndim else f" (here {ratio:.3g})"
        found.append(f"the wall stresses are validated only for a radius of {least} to {most} walls{shown}")
    if np.any(model["material.modulus"] < 10 * model.strength):
        found.append("material.modulus is less than ten times the strength, unlike any metal's: check both units")
    checks = active_checks(model)
    if "wire" in checks:
        found.append("the wire check leaves out the helix and the contact stress of a stranded rope")
    for table in ("safety_factors", "model_uncertainty"):
        unused = [check for check in getattr(drum, table) if check not in checks]
        found += [f"{table}.{check} is not used, since that check lacks its inputs" for check in unused]
    return tuple(found)

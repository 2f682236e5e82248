"""The calculation report, and its figures as matplotlib objects. Both need the `report` extra.

`result` is what `analyse`, `study` or `size` returned for one drum, and `units` is "si" or "us".
"""

from ._drum_plots import section, stress, tensions, utilisations
from ._html import write
from ._study_plots import convergence, sensitivity

__all__ = ["convergence", "section", "sensitivity", "stress", "tensions", "utilisations", "write"]

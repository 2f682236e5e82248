"""The calculation report: one HTML file with nothing outside it."""

import datetime
import os
import secrets
from importlib import resources
from pathlib import Path

from .. import __version__
from .._base import SYSTEMS, InputError, choice, quietly, rename
from ..drum import assumptions
from ..solid import Verification
from ._calculation import Calculation, Result, require_same_drum, title_of
from ._canvas import require_extra
from ._chapters import chapters
from ._table import FAILED
from ._verdict import verdict


def checked_target(path: str | os.PathLike[str]) -> Path:
    """Refuses now what `write` would refuse after a long run."""
    require_extra("matplotlib", "jinja2")
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"the report needs the path of a file; got {path!r}")
    target = Path(os.path.realpath(path))
    if target.suffix.lower() not in (".html", ".htm"):  # which also keeps it off a case file
        raise InputError(f"the report is HTML, so its name must end in .html; got {os.fspath(path)!r}")
    if os.path.isdir(target) or not (os.path.isdir(target.parent) and os.access(target.parent, os.W_OK)):
        raise InputError(f"the report {os.fspath(path)} must be a file in a folder that exists and can be written")
    return target


def write(
    result: Result, path: str | os.PathLike[str], units: str = "si", *, verification: Verification | None = None
) -> None:
    """Write the calculation report of what `analyse`, `study`, `size`, `optimise` or `verify` returned.

    `units` is "si" or "us". `verification`, from `verify(result.drum)`, adds the solid model's table and contour.
    An earlier file of that name is replaced only once the new one is whole.
    """
    checked_target(path)
    calculation = Calculation(result, choice("units", units, SYSTEMS), verification)
    if verification is not None:
        require_same_drum(calculation.analysis.drum, verification)
    write_calculation(calculation, path)


def write_calculation(calculation: Calculation, path: str | os.PathLike[str]) -> None:
    target, page = checked_target(path), _page(calculation)
    partial = target.with_name(f".{secrets.token_hex(4)}.tmp")
    try:
        partial.write_text(page, encoding="utf-8")
        rename(partial, target)
    except OSError as error:
        raise InputError(f"the report {os.fspath(path)} cannot be written: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)


def _page(calculation: Calculation) -> str:
    import jinja2

    template = resources.files(__package__).joinpath("report.html.jinja").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    with quietly():  # whatever there is to warn of is among the doubts
        return environment.from_string(template).render(
            chapters=chapters(calculation),
            title=title_of(calculation.drum),
            verdict=verdict(calculation),
            doubts=calculation.doubts,
            assumptions=assumptions(calculation.analysis.utilisation),
            failed=FAILED,
            version=__version__,
            seed=None if calculation.estimate is None else calculation.estimate.seed,
            date=datetime.date.today().isoformat(),
        )

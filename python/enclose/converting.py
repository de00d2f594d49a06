"""A model in another language."""

import os
import warnings
from pathlib import Path

from enclose import _core
from enclose.errors import ConversionWarning
from enclose.model import Model
from enclose.options import READING_OPTIONS, make_run, without_null
from enclose.solving import Source, is_text, private_model


def _write(source: Source | Model, output: Path, text: str, companions: dict[str, str]) -> None:
    if output.suffix in companions:
        raise OSError(f"cannot write {output}: the names go there")
    files = {output: text} | {output.with_suffix(extension): names for extension, names in companions.items()}
    if isinstance(source, str | os.PathLike) and not is_text(source):
        for path in files:
            if path.exists() and path.samefile(source):
                raise OSError(f"cannot write {path}: it is the model that is being converted")
    for path, content in files.items():
        _core.write_file(without_null(os.fsencode(path)), content)


def convert(
    source: Source | Model,
    to: str | None = None,
    output: str | os.PathLike[str] | None = None,
    *,
    doubles: bool = False,
    **options: object,
) -> str:
    """The model as nop2, minibex, nl or c. Also writes it to `output`, whose extension can stand for `to`.

    With `doubles`, the numbers are rounded to doubles first.
    What the target cannot say exactly is a ConversionWarning, and what it cannot say at all a ValueError.
    """
    make_run(options, READING_OPTIONS)
    target = to or Path(output or "").suffix[1:]
    if not target:
        raise TypeError("give `to`, or an `output` with the extension of a language")
    text, companions, notes = _core.convert(private_model(source, options), target, bool(doubles))
    if output is None and companions:
        notes.append("the names are left out: with `output` they go to files beside it")
    for note in notes:
        warnings.warn(note, ConversionWarning, stacklevel=2)
    if output is not None:
        _write(source, Path(output), text, companions)
    return text

"""The pictures in data/images/, and how they join a study."""

from collections import Counter
from contextlib import suppress
from functools import cache
from pathlib import Path

from PIL import Image

from restore.files.images import SUFFIXES, is_clutter
from restore.noises.mixture import label_of
from restore.operators.chain import in_words
from restore.study.cases import YOUR_AVERAGE
from restore.study.plan.names import slugs
from restore.study.spec.model import Cases, OfCases, Spec, Table
from restore.study.spec.origins import ImageEntry

FOLDER = Path("data/images")


def _visible() -> list[Path]:
    return [path for path in sorted(FOLDER.iterdir()) if not is_clutter(path)] if FOLDER.is_dir() else []


def _is_picture(path: Path) -> bool:
    return path.is_file() and path.suffix.lower() in SUFFIXES


def passed_over() -> list[str]:
    """A sentence for each thing in the folder that is not used."""
    remedy = "its format is not read. Convert it to PNG or TIFF"
    return [
        f"Passed over {path}: {'sub-folders are not searched. Move its pictures up' if path.is_dir() else remedy}."
        for path in _visible()
        if not _is_picture(path)
    ]


def named(taken: set[str]) -> dict[str, Path]:
    """Each picture by its file's stem, or by its whole name where the stem would be mistaken for another image."""
    files, taken = list(filter(_is_picture, _visible())), taken | {YOUR_AVERAGE}
    stems = Counter(path.stem.casefold() for path in files)
    stems.update(name.casefold() for name in (*taken, *(path.name for path in files)))
    names = [path.stem if stems[path.stem.casefold()] == 1 else path.name for path in files]
    return {f"{name} (yours)" if name in taken else name: path for name, path in zip(names, files, strict=True)}


@cache
def rough_shape(path: Path) -> tuple[int, int, int]:
    """Rows, columns and channels from the file's header, or guessed from its length. It only sizes the jobs."""
    with suppress(Exception), Image.open(path) as picture:
        return picture.height, picture.width, 1 if len(picture.getbands()) < 3 else 3
    side = round((path.stat().st_size / 4) ** 0.5)
    return side, side, 1


def joined(spec: Spec, files: dict[str, Path]) -> Spec:
    """The spec with these pictures in each table that invites them, and a copy for each of every figure that does."""
    images = spec.images | {name: ImageEntry(file=path.as_posix()) for name, path in files.items()}
    tables = {name: _with_rows(spec, table, list(files)) for name, table in spec.tables.items()}
    figures = {
        name: figure
        for name, figure in spec.figures.items()
        if not isinstance(figure, OfCases) or any(block.images for block in figure.cases)
    }
    for image, slug in slugs(files).items():
        for name, figure in spec.figures.items():
            if isinstance(figure, OfCases) and (blocks := [block for block in figure.cases if block.yours]):
                cases = [block.model_copy(update={"images": [image]}) for block in blocks]
                setting = (
                    f"{'; '.join(map(in_words, blocks[0].blurs))}, with {'; '.join(map(label_of, blocks[0].noises))}"
                )
                caption = f"As Figure {name}, under {setting}." if name in figures else figure.caption
                key = f"{name}-{slug}-yours" if f"{name}-{slug}" in figures else f"{name}-{slug}"
                figures[key] = figure.model_copy(update={"cases": cases, "caption": f"Your image {image}. {caption}"})
    return spec.model_copy(update={"images": images, "tables": tables, "figures": figures})


def _with_rows(spec: Spec, table: Table, names: list[str]) -> Table:
    """The spec's own averages stay as they are. Parameters are not averaged."""

    def extended(block: Cases) -> Cases:
        return block.model_copy(update={"images": [*block.images, *names]}) if block.yours else block

    measured = any(spec.metric(name).is_result for name in table.metrics)
    averaged = len(names) > 1 and measured and any(block.yours for block in table.cases)
    averages = table.averages | ({YOUR_AVERAGE: names} if averaged else {})
    return table.model_copy(update={"cases": list(map(extended, table.cases)), "averages": averages})

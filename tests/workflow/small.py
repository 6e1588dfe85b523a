"""A small project around a user's plug-ins, and its numbers."""

import json

import numpy as np
from PIL import Image
from skimage import data

from tests.computing import compute
from tests.running import rows, write

CAMERA = data.camera()[100:164, 200:264]


def plugin(kind, name, body, top="", fields=""):
    """The file of a Method, Metric, Noise or Operator, given the body of its one function."""
    function = {
        "Method": "iterate(self, problem)",
        "Metric": "score(self, true, result, white)",
        "Noise": "apply(self, image, rng, white)",
        "Operator": "forward(self, image)",
    }[kind]
    text = f"import random, restore, numpy as np\nfrom pathlib import Path\n{top}\nclass P(restore.{kind}):\n"
    text += f"    name = {name!r}\n    {fields}\n    def {function}:\n        {body}\n"
    return {f"{kind.lower()}s/{name}.py": text + "    adjoint = forward\n" * (kind == "Operator")}


def spec(methods=None, metrics=("psnr",), blur="disk:2", noise="sigma=0.02", name="t", **more):
    images = more.pop("images", {"camera": {"picture": "camera", "size": 64}})
    cases = [{"images": list(images), "blurs": [blur], "noises": [noise], "yours": blur != "own"}]
    table = {"cases": cases, "methods": ["degraded", *(methods or {})], "metrics": list(metrics)}
    whole = {"version": 1, "title": "T", "images": images, "methods": methods or {}, "tables": {"1": table}}
    return {f"studies/{name}.yaml": json.dumps(whole | {"metrics": more.pop("defined", {})} | more)}


def save(path, pixels):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.save(path, pixels) if path.suffix == ".npy" else Image.fromarray(pixels).save(path)


def said(folder, *files, name="t", **options):
    """What a run says that makes the study's table, after these files have been written."""
    for some in files:
        write(folder, some)
    return compute(folder, name, target=lambda plan: plan.product(name, "table", "table-1"), **options)


def numbers(folder, *files, name="t", **options):
    """That table's cells by heading, with the image first if there are several."""
    said(folder, *files, name=name, **options)
    lines = rows(folder / "results" / "tables" / name / "table-1.csv")
    return {
        f"{line['Image']} {key}" if lines[1:] else key: text if text == "failed" else float(text)
        for line in lines
        for key, text in line.items()
        if text and key not in ("Image", "Blur", "Noise", "Conventions")
    }


def note(folder):
    return rows(folder / "results/tables/t/table-1.csv")[0]["Conventions"]

"""One matrix from a MATLAB file of any version, 7.3 included."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError, unknown
from restore.files.formats.known import first_bytes
from restore.files.images import decoding
from restore.files.page import check_size

_NUMERIC = re.compile(r"double|single|u?int\d+|logical|sparse")  # MATLAB's classes
_PATH = re.compile(r"(\w+)((?:\.\w+|\{\d+\})*)")


def is_mat(path: Path) -> bool:
    """Version 4 has no signature, but starts with a small integer. `save -ascii` writes text under the same suffix."""
    head = first_bytes(path)
    return bool(re.match(rb"MATLAB \d\.\d MAT-file", head)) or (path.suffix.lower() == ".mat" and b"\0\0" in head[:4])


def read_matrix(path: Path, variable: str | None, usual: tuple[str, ...]) -> tuple[Array, list[str]]:
    """A variable, such as k, data.psf or kernels{2}, and warnings. With None: the only matrix, or a `usual` name's."""
    with decoding(path, "MATLAB"):
        kind = _Hdf5 if first_bytes(path).startswith(b"MATLAB 7.3") else _Classic
        with path.open("rb") as file:
            reader = kind(file)
            warnings: list[str] = []
            if variable is None:
                variable, warnings = _chosen(reader.variables(), usual)
            if not (parts := _PATH.fullmatch(variable)):
                raise RestoreError(f"cannot read the variable {variable!r}: write it like k, data.psf or kernels{{2}}")
            if parts[1] not in (variables := reader.variables()):
                raise unknown("variable", parts[1], variables)
            check_size(*(variables[parts[1]][0] or (1, 1))[:3])
            value = reader.load(parts[1])
            for field, number in re.findall(r"\.(\w+)|\{(\d+)\}", parts[2]):
                inner = reader.members(value)
                if (field or number) not in inner:
                    raise unknown(f"field or cell of {parts[1]}", field or number, inner)
                value = inner[field or number]
            if inner := reader.members(value):
                first = next(iter(inner))
                example = f"{variable}{{1}}" if first == "1" else f"{variable}.{first}"
                raise RestoreError(f"{variable} is a cell array or a struct: name one matrix in it, such as {example}")
            return reader.array(value), warnings


def _chosen(variables: dict[str, tuple[tuple[int, ...], str]], usual: tuple[str, ...]) -> tuple[str, list[str]]:
    numeric = {name: shape for name, (shape, kind) in variables.items() if _NUMERIC.fullmatch(kind)}
    matrices = [name for name, shape in numeric.items() if max(shape, default=0) > 1] or list(numeric)
    chosen = [name for wanted in usual for name in matrices if name.lower() == wanted][:1] or matrices
    if len(chosen) != 1:
        found = f"several matrices ({', '.join(chosen)})" if chosen else "no plain matrix"
        raise RestoreError(f"it holds {found}: save the one that is meant in a variable named {usual[0]}")
    return chosen[0], [f"of its {len(matrices)} matrices, {chosen[0]} was taken"] if len(matrices) > 1 else []


class _Classic:
    """Versions 4 to 7, through SciPy."""

    def __init__(self, file: Any) -> None:
        from scipy import io

        self._file, self._io = file, io

    def variables(self) -> dict[str, tuple[tuple[int, ...], str]]:
        self._file.seek(0)
        return {name: (shape, kind) for name, shape, kind in self._io.whosmat(self._file)}

    def load(self, name: str) -> Any:
        self._file.seek(0)
        return self._io.loadmat(self._file, variable_names=[name])[name]

    def members(self, value: Any) -> dict[str, Any]:
        if value.dtype.names:
            return {name: value.flat[0][name] for name in value.dtype.names}
        return {str(n): cell for n, cell in enumerate(value.ravel("F"), 1)} if value.dtype == object else {}

    def array(self, value: Any) -> Array:
        return value.toarray() if hasattr(value, "toarray") else value


class _Hdf5:
    """Version 7.3, which is HDF5 with the axes in reverse."""

    def __init__(self, file: Any) -> None:
        import h5py

        self._root = h5py.File(file)

    def variables(self) -> dict[str, tuple[tuple[int, ...], str]]:
        return {
            name: (getattr(item, "shape", ())[::-1], np.bytes_(item.attrs.get("MATLAB_class", b"double")).decode())
            for name, item in self._root.items()
            if not name.startswith("#")
        }

    def load(self, name: str) -> Any:
        return self._root[name]

    def members(self, value: Any) -> dict[str, Any]:
        if hasattr(value, "keys"):
            return dict(value)
        return {str(n): self._root[cell] for n, cell in enumerate(value[()].flat, 1)} if value.dtype == object else {}

    def array(self, value: Any) -> Array:
        return np.asarray(value).T

"""Variables of MATLAB files, old and new."""

import h5py
import numpy as np
import pytest
from scipy import io

from restore.errors import RestoreError
from restore.files.mat import read_matrix
from restore.files.psf.reading import read_psf

A, B = np.arange(1.0, 7).reshape(2, 3), np.arange(1.0, 21).reshape(5, 4)


def classic(path):
    cell = np.empty((1, 2), object)
    cell[0, 0], cell[0, 1] = A, B
    io.savemat(path, {"k": A, "kernels": cell, "data": {"psf": B}})


def hdf5(path):
    """Laid out as MATLAB's -v7.3 does: behind a header of 512 bytes, transposed, and with cells as references."""
    with h5py.File(path, "w", userblock_size=512) as file:
        file["k"], file["data/psf"], file["#refs#/a"], file["#refs#/b"] = A.T, B.T, A.T, B.T
        file["kernels"] = np.array([[file["#refs#/a"].ref], [file["#refs#/b"].ref]], h5py.ref_dtype)
        for name, kind in (("k", "double"), ("data", "struct"), ("kernels", "cell")):
            file[name].attrs["MATLAB_class"] = np.bytes_(kind)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


@pytest.mark.parametrize("save", [classic, hdf5])
def test_variables_fields_and_cells(tmp_path, save):
    save(path := tmp_path / "all.mat")
    for variable, expected in (("k", A), ("kernels{2}", B), ("data.psf", B)):
        np.testing.assert_array_equal(read_matrix(path, variable, ())[0], expected)
    np.testing.assert_allclose(read_psf(str(path))[0], A / A.sum())
    for variable, message in (
        ("kernel", "did you mean 'kernels'"),
        ("kernels", r"such as kernels\{1\}"),
        ("kernels{3}", "unknown field or cell of kernels '3'"),
        ("k(1)", "cannot read the variable"),
    ):
        with pytest.raises(RestoreError, match=rf"all\.mat: .*{message}"):
            read_matrix(path, variable, ())

from pathlib import Path

import numpy as np
import pytest

from restore.errors import RestoreError
from restore.files.psf.reading import read_psf
from restore.files.psf.writing import check_psf_target, write_psf

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize("suffix", [".npy", ".tif", ".txt", ".CSV", ".fits", ".mat", ".png"])
def test_a_kernel_is_read_back(suffix):
    for seed, shape in enumerate([(1, 1), (1, 2), (5, 1), (3, 3), (4, 3), (17, 20), (31, 31), (9, 9)]):
        kernel = np.random.default_rng(seed).random(shape) ** 6
        kernel /= kernel.sum()
        write_psf(Path("new", "k" + suffix), kernel)
        found, warnings = read_psf("new/k" + suffix)
        np.testing.assert_allclose(found, kernel, rtol=0, atol=2 * kernel.max() / 65535 if suffix == ".png" else 0)
        assert (found.shape, warnings) == (shape, [])


def test_unsuitable_targets_are_refused_and_nothing_is_made():
    Path("folder.npy").mkdir()
    Path("old.png").write_text("old")
    check_psf_target(Path("new/k.npy"))
    for name, cause in {
        "k.jpg": "end it in",
        "k": "end it in",
        "folder.npy": "folder",
        "old.png/k.txt": "written",
    }.items():
        with pytest.raises(RestoreError, match=cause):
            check_psf_target(Path(name))
    for kernel, cause in (([[-1, 3]], "negative"), ([[np.nan]], "NaN")):
        with pytest.raises(RestoreError, match=cause):
            write_psf(Path("old.png"), np.array(kernel))
    assert sorted(path.name for path in Path().iterdir()) == ["folder.npy", "old.png"]
    assert Path("old.png").read_text() == "old"

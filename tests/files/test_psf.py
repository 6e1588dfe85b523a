import numpy as np
import pytest
import tifffile
from PIL import Image
from scipy import io, sparse

import restore
from restore.errors import RestoreError
from restore.files.psf.matrix import parse_matrix
from restore.files.psf.reading import read_psf
from restore.files.text import read_text

# Even-sized and asymmetric, so that a transposed, mirrored or cropped reading shows.
KERNEL = np.array([[0.5, 0.25, 0], [1, 2.5, 0.125]])
COUNTS = (8 * KERNEL).astype(np.uint8)
CSV = "0.5,0.25,0\n1,2.5,0.125\n"


def assert_reads_kernel(path):
    kernel, warnings = read_psf(str(path))
    np.testing.assert_allclose(kernel, KERNEL / KERNEL.sum())
    return warnings


@pytest.mark.parametrize(
    "text",
    [
        CSV,
        "   5.0000000e-01   2.5000000e-01   0.0000000e+00\n   1.0000000e+00   2.5000000e+00   1.2500000e-01\n",
        "   5.0e-01\t   2.5e-01\t   0.0e+00\t\n   1.0e+00\t   2.5e+00\t   1.25D-01\t\n",
        "0.5, .25, 0,\n\n+1., 2.5, 0.125,",
        "0,5;0,25;0\n1;2,5;0,125\n;;\n",
        "sep=;\n0,5;0,25;0\n1;2,5;1,25E-01\n",
        "0,5\t0,25\t0\n1\t2,5\t0,125\n",
        "0,5 0,25 0\n1 2,5 0,125\n",
        '"0,5","0,25",0\n1,"2,5","0,125"\n',
        "50%,25%,0%\n100%,250%,12.5%\n",
        ",,,\n,0.5,0.25,0\n,1,2.5,0.125\n",
        "| 0.5 | 0.25 | 0 |\n| 1 | 2.5 | 0.125 |\n",
        "h = [0.5, 0.25, 0; 1, 2.5, 0.125];  % measured",
        "[0.5 0.25 ...\n 0\n 1 2.5 0.125]",
        "0.5 0.25 0;\n1 2.5 0.125;\n",
        "array([[0.5, 0.25,\n 0], [1, 2.5, 0.125]])",
        ">> h\nh =\n\n   1.0e-03 *\n\n  Columns 1 through 2\n\n  0.5  0.25\n  1  2.5\n\n  Column 3\n\n  0\n  0.125\n",
        "# Created by Octave\n# name: h\n# rows: 2\n 0.5 0.25 0\n 1 2.5 0.125\n",
        "```\n0.5\u00a00.25\u00a0−0\n1 2.5 0.125\n```",
    ],
)
def test_text_matrices(text):
    matrix, notes = parse_matrix(text)
    np.testing.assert_array_equal(matrix, KERNEL)
    assert not notes


@pytest.mark.parametrize(
    "text",
    [
        "Var1,Var2,Var3\n" + CSV,
        "Bead 7, 2 x 3 pixels\n\n" + CSV,
        "Bead 7\n0.5 0.25 0\n1 2.5 0.125",
        ",0,1,2\n0,0.5,0.25,0.0\n1,1.0,2.5,0.125\n",
        "0,1,2\n0.5,0.25,0.0\n1.0,2.5,0.125\n",
        '"","V1","V2","V3"\n"1",0.5,0.25,0\n"2",1,2.5,0.125\n',
        "Row,a,b,c\ntop,0.5,0.25,0\nbottom,1,2.5,0.125\n",
    ],
)
def test_headings_and_labels_are_passed_over_with_a_note(text):
    matrix, notes = parse_matrix(text)
    np.testing.assert_array_equal(matrix, KERNEL)
    assert "line 1 was taken as a heading" in notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,2\n3,4", [[1, 2], [3, 4]]),
        ("0,1,2\n3,4,5", [[0, 1, 2], [3, 4, 5]]),
        ("1 2 1", [[1, 2, 1]]),
        ("1\n2\n1", [[1], [2], [1]]),
        ("1.500\t2.250\n0\t1.125", [[1.5, 2.25], [0, 1.125]]),
        ("1 500\t20\n2\u202f400\t30", [[1500, 20], [2400, 30]]),
        ("1.500,5;20\n2.400;30", [[1500.5, 20], [2400, 30]]),
        ('"1,500.5",20\n"2,400",30', [[1500.5, 20], [2400, 30]]),
    ],
)
def test_text_that_is_easy_to_misread(text, expected):
    assert parse_matrix(text)[0].tolist() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 3\n4 5", "line 2 has 2 numbers, but line 1 has 3"),
        ("1,,3\n4,5,6", "line 1 has an empty cell"),
        ("1\t\t3\n4\t\t6", "line 1 has an empty cell"),
        ("O.1 0.2\n0.3 0.4", "line 1 holds 'O.1'"),
        ("#DIV/0!,2\n3,4", "line 1 holds #DIV/0!"),
        ("1;#NV\n3;#NV", "line 1 holds #NV"),
        ("0,25\n0,5\n0,25", "0,25, which could be one number or two"),
        ("[0,5 0,25; 1,0 2,5]", "0,5, which could be one number or two"),
        ("[1 2\n3 4,5]", "line 2 holds 4,5, which could be one number or two"),
        ("1,2;3,4", r"put \[ \] around"),
        ("120\t1,500\n2,400\t30", "1,500, a decimal or thousands"),
        ("120;1.500\n2.400;30", "1.500, a decimal or thousands"),
        ("0.5;0,25\n1;2", "line 1 holds 0,25, where other numbers"),
        ("some notes\nabout nothing", "no matrix"),
    ],
)
def test_doubtful_text_is_refused_by_line(text, message):
    with pytest.raises(RestoreError, match=message):
        parse_matrix(text)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    path, text = tmp_path / "psf.txt", "% 2 µm\n" + CSV
    path.write_bytes(text.replace("\n", ending).encode(encoding))
    assert_reads_kernel(path)
    assert read_text(path) == text


@pytest.mark.parametrize("text", ["φ₃", "é", "µ ≤ 5°", "猫"])
def test_valid_utf_8_is_never_taken_for_another_encoding(tmp_path, text):
    (path := tmp_path / "t.txt").write_bytes(text.encode())
    assert read_text(path) == text


SAVERS = {
    "k.npy": lambda path: np.save(path, 1000 * KERNEL),
    "k.png": lambda path: Image.fromarray(COUNTS).save(path),
    "rgba.PNG": lambda path: Image.fromarray(COUNTS).convert("RGBA").save(path),
    "k.tif": lambda path: tifffile.imwrite(path, KERNEL.astype(">f4")),
    "k.mat": lambda path: io.savemat(path, {"blur": KERNEL, "sigma": 2.0, "title": "bead"}, do_compression=True),
    "v4.mat": lambda path: io.savemat(path, {"blur": KERNEL}, format="4"),
    "sparse.mat": lambda path: io.savemat(path, {"blur": sparse.csc_array(KERNEL)}),
    "ascii.mat": lambda path: np.savetxt(path, KERNEL),
    "no suffix": lambda path: path.write_text(CSV),
}


@pytest.mark.parametrize("name", SAVERS)
def test_psf_files(tmp_path, name):
    SAVERS[name](tmp_path / name)
    assert assert_reads_kernel(tmp_path / name) == []


def test_choices_made_in_reading_are_told(tmp_path):
    io.savemat(tmp_path / "levin.mat", {"x": np.ones((9, 9)), "PSF": KERNEL})
    assert "PSF was taken" in assert_reads_kernel(tmp_path / "levin.mat")[0]
    Image.fromarray(np.dstack([COUNTS, 2 * COUNTS, 0 * COUNTS])).save(tmp_path / "colour.png")
    assert "averaged" in assert_reads_kernel(tmp_path / "colour.png")[0]
    Image.fromarray(np.dstack([np.full_like(COUNTS, 255), COUNTS])).save(tmp_path / "stroke.png")
    assert "alpha" in assert_reads_kernel(tmp_path / "stroke.png")[0]
    Image.fromarray(255 - 255 * np.eye(7, dtype=np.uint8)).save(tmp_path / "ink.png")
    assert "dark on a light ground" in read_psf(str(tmp_path / "ink.png"))[1][0]


def test_specs_and_vectors(tmp_path):
    np.testing.assert_array_equal(read_psf("gaussian:9,1.5")[0], restore.psf("gaussian:9,1.5"))
    np.save(tmp_path / "row.npy", [1, 3])
    assert read_psf(str(tmp_path / "row.npy"))[0].tolist() == [[0.25, 0.75]]


REFUSED = {
    "missing.csv": (lambda path: None, "does not exist"),
    "zero.npy": (lambda path: np.save(path, np.zeros((3, 3))), "sums to 0"),
    "nan.txt": (lambda path: path.write_text("1 NaN\n1 1"), "NaN"),
    "two.mat": (lambda path: io.savemat(path, {"a": KERNEL, "b": KERNEL}), r"several matrices \(a, b\)"),
    "struct.mat": (lambda path: io.savemat(path, {"s": {"psf": KERNEL}}), "no plain matrix"),
    "otf.mat": (lambda path: io.savemat(path, {"psf": 1j * KERNEL}), "real numbers"),
    "hdf5.mat": (lambda path: path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(600)), "truncated or damaged"),
    "cut.mat": (lambda path: path.write_bytes(b"MATLAB 5.0 MAT-file"), "truncated or damaged"),
    "book.xlsx": (lambda path: path.write_bytes(b"PK\x03\x04" + bytes(40)), "save the matrix as CSV"),
    "binary.dat": (lambda path: path.write_bytes(bytes(range(256))), "not a text file"),
    "volume.tif": (lambda path: tifffile.imwrite(path, np.ones((5, 7, 7), np.uint8)), "5 pages"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_bad_psf_files_are_refused_by_name(tmp_path, name):
    save, message = REFUSED[name]
    save(tmp_path / name)
    with pytest.raises(RestoreError, match=f"{name}.*{message}"):
        read_psf(str(tmp_path / name))

"""Published values, as people type them."""

import re

import pytest

from restore.errors import RestoreError
from restore.report.published import read_published
from restore.study.spec.model import Spec

CASES = [{"images": ["camera", "café"], "blurs": ["gaussian:7,2"], "noises": ["sigma=2", "sigma=0.5 random=0.1"]}]
SPEC = Spec.model_validate(
    {
        "version": 1,
        "title": "T",
        "images": {"camera": {"picture": "camera"}, "café": {"picture": "coffee"}},
        "methods": {"tv": {"method": "ftvd", "label": "Plain TV"}},
        "tables": {"1": {"cases": CASES, "methods": ["tv"], "metrics": ["psnr"]}},
    }
)
HEADER = "paper,table,image,blur,noise,method,metric,published\n"
ROW = 't,1,café,"gaussian:7,2",sigma=2,tv,psnr,28.5\n'
EXPECTED = {("1", "café", "gaussian:7,2", "sigma=2", "tv", "psnr"): 28.5}
OTHER = ROW.replace("café", "camera")
TYPED = {
    "plain": HEADER + ROW,
    "capitals": HEADER.title() + ROW.upper(),
    "spaces": HEADER.replace(",", " , ") + 't, 1, café, "gaussian: 7, 2", sigma = 2, tv, psnr, 28.5 \n',
    "other numerals": HEADER
    + ROW.replace("sigma=2", "sigma=2.0").replace("7,2", "7,2.0").replace("t,1,", "t,Table 1,"),
    "a label": HEADER + ROW.replace(",tv,psnr", ",Plain TV [12],PSNR (dB)"),
    "a spread": HEADER + ROW.replace("28.5", "28.5 ± 0.11"),
    "a title": "Table 1, from the PDF\n\n" + HEADER + ",,,,,,,\n" + ROW + "# checked twice\n",
    "gaps": HEADER + ROW + "".join(OTHER.replace("28.5", gap) for gap in ("", "n/a", "N/A", "–", "-", "NaN")),
    "semicolons": "sep=;\n" + HEADER.replace(",", ";") + "t;1;café;gaussian:7,2;sigma=2,0;tv;psnr;28,5\n",
    "tabs": HEADER.replace(",", "\t") + "t\t1\tcafé\tgaussian:7,2\tsigma=2\ttv\tpsnr\t28,50 dB\n",
    "no quotes": HEADER + ROW.replace('"', "").replace("28.5", "28,5"),
    "few columns": "image,noise,method,published\ncafé,sigma=2,tv,**28.5**\n",
}


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_text(text, encoding=encoding, newline="\r\n")
    return read_published(tmp_path / "t.csv", SPEC)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("name", TYPED)
def test_each_way_of_typing_reads_the_same(tmp_path, name, encoding):
    found = read(tmp_path, TYPED[name], encoding)
    assert (found.values, found.unmatched) == (EXPECTED, [])


def test_each_row_that_is_not_used_is_named(tmp_path):
    slips = [OTHER.replace("camera", "camrea"), OTHER.replace("sigma=2", "sigma=3"), OTHER.replace("sigma=2", "")]
    found = read(tmp_path, HEADER + ROW.replace("28.5", "27") + "".join(slips) + ROW)
    assert found.values == EXPECTED
    expected = [
        "line 3 .* Did you mean 'camera'",
        "line 4 .* the noise 'sigma=3'",
        "line 5 .* Give its noise",
        "line 2 .* line 6",
    ]
    for sentence, pattern in zip(found.unmatched, expected, strict=True):
        assert re.search(rf"t\.csv, {pattern}", sentence)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + ROW.replace("28.5", "28.5/0.9"), "line 2: '28.5/0.9' is not a number"),
        (HEADER + ROW + OTHER.replace("28.5", '"1,234"'), "line 3: 1,234 could be a decimal or thousands"),
        (HEADER + ROW.replace("tv,", "tv,x,"), "line 2: it has 9 cells"),
        (ROW, "has no header"),
    ],
)
def test_what_cannot_be_read_names_the_file_and_the_line(tmp_path, text, message):
    with pytest.raises(RestoreError, match=rf"t\.csv.* {message}"):
        read(tmp_path, text)

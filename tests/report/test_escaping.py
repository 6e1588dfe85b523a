"""Users' text stays text."""

import io

import matplotlib
from matplotlib.figure import Figure

from restore.report.formats.escaping import as_csv, latex, plotted
from tests.running import compile_latex, run, tool


def test_no_csv_cell_becomes_a_formula():
    assert as_csv([["=1+1", " @x", "a;=1;b", "a-b", -0.5, None]]) == "'=1+1,' @x,a;'=1;b,a-b,-0.5,\n"


def test_latex_is_plain_ascii():
    assert latex("é φ 猫 \\x") == r"\'e \ensuremath{\varphi} {[}U+732B{]} \textbackslash{}x"


def test_no_character_stops_latex(tmp_path):
    characters = [chr(code) for code in range(32, 0x2300)]
    (tmp_path / "t.tex").write_text("\n\n".join(latex(f"a{one}b") for one in characters if "U+" not in latex(one)))
    compile_latex([tmp_path / "t.tex"], tmp_path)


def test_latex_prints_european_letters_greek_and_signs(tmp_path):
    (tmp_path / "t.tex").write_text(latex("Weiß Søren Łódź Erdős γ ≤ Δ ≥ 5° “x”"))
    compile_latex([tmp_path / "t.tex"], tmp_path)
    text = run(tool("pdftotext"), "tables.pdf", "-", cwd=tmp_path)
    assert "U+" not in text and all(part in text for part in ("Weiß", "Søren", "γ", "≤", "≥", "“x”"))


def test_a_plot_shows_a_name_as_it_is():
    figure, drawing = Figure(), io.StringIO()
    figure.text(0, 0, plotted("<b>_50%&=1+1 $x^$"))
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(drawing, format="svg")
    assert ">&lt;b&gt;_50%&amp;=1+1 $x^$<" in drawing.getvalue()

"""A paper's verdict in words, as the README, the report and the terminal show it and the reference run stores it."""

import json
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from restore.files.atomic import write_text
from restore.locations import HOME
from restore.report.analysis.replication import NO, NOT_TESTED, PARTLY, YES
from restore.report.analysis.verdicts import TOO_FEW
from restore.report.formats.grid import Grid

STORED = HOME / "results" / "reference" / "verdicts.json"
QUESTIONS = {
    "numbers": "Do its numbers repeat?",
    "conclusion": "Does its conclusion repeat?",
    "fair": "And with all methods tuned alike?",
}
FROM_REFERENCE = "§"
_MARKS = {YES: "✓", PARTLY: "◐", NO: "✗"}
_ENDS = {PARTLY: "in part for {}", TOO_FEW: "with too few images in {}", NOT_TESTED: "untested in {}"}


class Answer(NamedTuple):
    """A `word` and the `figure` behind it, or only a sentence. `is_stored` if it comes from the reference run."""

    figure: str
    word: str = ""
    is_stored: bool = False

    @property
    def marked(self) -> str:
        return f"{_MARKS.get(self.word, '?')} {self.word}"

    @property
    def text(self) -> str:
        return f"{self.figure} {FROM_REFERENCE * self.is_stored}".strip()


Verdict = dict[str, Answer]  # the three answers, "why", and sentences on its "claims", "theorems" and "causes"

UNANSWERED = Answer("", NOT_TESTED)


def stored(path: Path, paper: str) -> Verdict:
    found = json.loads(path.read_bytes()).get(paper, {}) if path.exists() else {}
    return {part: Answer(figure, word, is_stored=True) for part, (figure, word) in found.items()}


def store(verdicts: Mapping[str, Verdict]) -> None:
    plain = {paper: {part: answer[:2] for part, answer in its.items()} for paper, its in verdicts.items()}
    write_text(STORED, json.dumps(plain, indent=1, ensure_ascii=False) + "\n")


def as_grid(verdicts: Mapping[str, Verdict], with_figures: bool = True) -> Grid:
    grid = Grid("Verdicts", overall(verdicts), ["Paper"])
    for paper, its in verdicts.items():
        answers = {question: its.get(part, UNANSWERED) for part, question in QUESTIONS.items()}
        ends = {
            q: f": {a.text}" if with_figures and a.figure else f" {FROM_REFERENCE}" * a.is_stored
            for q, a in answers.items()
        }
        grid.put_row((paper,), {question: answer.marked + ends[question] for question, answer in answers.items()})
    return grid


def footnote(verdicts: Mapping[str, Verdict]) -> str:
    is_needed = any(answer.is_stored for its in verdicts.values() for answer in its.values())
    return f"{FROM_REFERENCE} From the stored reference run: this run did not compute it." * is_needed


def overall(verdicts: Mapping[str, Verdict]) -> str:
    """One sentence over several papers."""

    def counts(part: str) -> str:
        words = Counter(its.get(part, UNANSWERED).word for its in verdicts.values())
        ends = (f", {end.format(words[word])}" for word, end in _ENDS.items() if words[word])
        return f"{words[YES] or 'none'}{''.join(ends)}"

    return (
        f"Of these {len(verdicts)} papers, the numbers repeat for {counts('numbers')}; the conclusion for "
        f"{counts('conclusion')}; and with all methods tuned alike, it is shown in full for {counts('fair')}."
    ) * (len(verdicts) > 1)

"""The format of a study's YAML file, version 1. workflow/schemas/ holds the same as JSON Schema."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    PositiveFloat,
    PositiveInt,
    Tag,
    field_validator,
    model_validator,
)

from restore.metrics.base import METRICS, Metric
from restore.noises import mixture
from restore.noises.mixture import NONE
from restore.study.cases import OWN, TRUE, YOUR_AVERAGE, Case
from restore.study.spec.block import Block
from restore.study.spec.conventions import Conventions, MetricEntry, Scoring
from restore.study.spec.origins import ImageEntry, Kernel

PLACEHOLDER = re.compile(r"\{([A-Za-z_]\w*)\}")  # in a command


def _checked_noise(text: str) -> str:
    mixture.parse(text)
    return text


NoiseText = Annotated[str, AfterValidator(_checked_noise)]
Axis = Literal["image", "blur", "noise", "method", "metric"]
Single = bool | int | float | str
Value = Single | list[Single] | list[list[Single]]
Fraction = Annotated[float, Field(ge=0, le=1)]
Draws = Annotated[int, Field(ge=1, le=1000)]
Budget = Annotated[int, Field(ge=1, le=10_000)]
Decimals = Annotated[int, Field(ge=0, le=10)]


def millimetres(width: str | None) -> float | None:
    """A width such as "1 column" or "120 mm". A column has 84 mm, and two have 6 mm between them."""
    if width is None:
        return None
    found = re.fullmatch(r"(\d+\.?\d*) *(mm|columns?)", width)
    if not found or not 40 <= (size := float(found[1]) if found[2] == "mm" else 90 * float(found[1]) - 6) <= 400:
        raise ValueError(f"{width!r} is no width between 40 and 400 mm: write 1 column, 2 columns or 120 mm")
    return size


Width = Annotated[str, AfterValidator(lambda width: millimetres(width) and width)]


class Cases(Block):
    """Every combination of these."""

    images: list[str] = []
    """Names of images or sets."""
    blurs: list[str] = Field(default=[OWN], min_length=1)
    """Operators, or names under `kernels`. `own` is the image's kernel."""
    noises: list[NoiseText] = Field(default=[NONE], min_length=1)
    """Noises, such as `sigma=2`."""
    yours: bool = False
    """Also take the pictures in `data/images/`."""

    @model_validator(mode="after")
    def _some_image(self) -> Self:
        if not (self.images or self.yours):
            raise ValueError("give images, or yours: true")
        return self

    def expand(self) -> list[Case]:
        return [Case(*names) for names in product(self.images, self.blurs, self.noises)]


def cases_of(blocks: Iterable[Cases]) -> list[Case]:
    """The distinct cases of some blocks, in order."""
    return list(dict.fromkeys(case for block in blocks for case in block.expand()))


class Range(Block):
    """Positive values between two ends, searched on a logarithmic scale."""

    low: PositiveFloat
    """The lower end."""
    high: PositiveFloat
    """The upper end."""
    whole: bool = False
    """Keep to whole numbers, as a method's integers do anyway."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low >= self.high:
            raise ValueError("low must be less than high")
        return self


Space = dict[
    str,
    Annotated[
        Annotated[Range, Tag("range")] | Annotated[list[Single], Field(min_length=1), Tag("choices")],
        Discriminator(lambda given: "choices" if isinstance(given, list) else "range"),
    ],
]


class Where(Block):
    """Parameters for the cases that match, of which there must be one."""

    image: str | None = None
    """The image's name."""
    blur: str = ""
    """The beginning of the blur."""
    noise: str = ""
    """The beginning of the noise, up to the end of a value: `sigma=1` does not match `sigma=15`."""
    parameters: dict[str, Value]
    """Their values, which are then not tuned."""
    calibrated: bool = False
    """They were inferred from the paper's results, so their cells are marked."""

    @property
    def matched(self) -> tuple[str | None, str, str]:
        return self.image, self.blur, self.noise

    def matches(self, case: Case) -> bool:
        return self.image in (None, case.image) and _begins(case.blur, self.blur) and _begins(case.noise, self.noise)


def _begins(text: str, start: str) -> bool:
    """Whether a blur or a noise begins so, and `start` does not end inside one of its values."""
    rest = text.removeprefix(start)
    at_separator = {start[-1:], rest[:1]} & {"", " ", ",", ":", "="}
    inside_a_kind = re.match(r"[a-z][a-z-]*[:=]", start[-1:] + rest)
    return text.startswith(start) and bool(at_separator or inside_a_kind)


class Entry(Block):
    """A column of the tables. It has exactly one of `method`, `command`, `results` and `quoted`."""

    method: str | None = None
    """A name that `restore methods` lists."""
    command: list[str] | None = Field(default=None, min_length=1)
    """The words that run someone else's program."""
    format: Literal["npy", "mat", "tif", "png"] = "npy"
    """How files are exchanged with the command."""
    files: list[str] = []
    """Further files, folders or patterns on which the command depends."""
    directory: str = "."
    """Where the command runs."""
    time_limit: PositiveFloat | None = None
    """Seconds for each case. A command otherwise has 3600."""
    results: str | None = None
    """A folder or a pattern of finished results."""
    quoted: bool = False
    """Only show the published values."""
    label: str | None = None
    """Its name in tables."""
    parameters: dict[str, Value] = {}
    """Fixed values. `noise` stands for the true σ. `strength: S` takes the method's rule for S·σ, on `scale: 1`."""
    where: list[Where] = []
    """Rules that set parameters for some cases."""
    tune: Space = {}
    """For each parameter to search, a list of choices or a range."""
    fair: Space = {}
    """The same, for the audit's fair test."""
    proposed: bool = False
    """This is the paper's own method, whose gains are computed."""
    replacement: bool = False
    """It replaces a published method, and is not compared with it."""
    ablation: bool = False
    """It is the proposed method with a part changed, and no baseline."""
    variant_of: str | None = None
    """A column that it nearly repeats. It is left out of gains and sums."""
    prefilter: bool = False
    """Denoise each channel with BM3D first."""
    automatic: bool = False
    """Run it through `restore.deblur`, which with `parameters: {psf: auto}` estimates the kernel too."""

    @model_validator(mode="before")
    @classmethod
    def _from_older_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {"replacement" if key == "stand_in" else key: value for key, value in given.items()}

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(map(bool, (self.method, self.command, self.results, self.quoted))) != 1:
            raise ValueError("give exactly one of method, command, results and quoted: true")
        if not (self.method or self.command) and (
            self.parameters or self.where or self.tune or self.fair or self.prefilter
        ):
            raise ValueError("a column that runs nothing has no parameters")
        if self.automatic and not self.method:
            raise ValueError("automatic is for a method")
        return self

    def is_calibrated(self, case: Case) -> bool:
        return any(rule.calibrated and rule.matches(case) for rule in self.where)

    def setting(self, case: Case) -> tuple[dict[str, Value], Space]:
        """The parameters that are fixed for a case, and the space in which the others are tuned."""
        stated = {name: value for rule in self.where if rule.matches(case) for name, value in rule.parameters.items()}
        space = {name: values for name, values in self.tune.items() if name not in stated}
        return {name: value for name, value in (self.parameters | stated).items() if name not in space}, space


class Tuning(Block):
    """How parameters are searched."""

    budget: Budget = 14
    """How often a search may run the method."""
    images: list[str] = []
    """One search on these serves all images. Otherwise each case is tuned on its own truth, as an oracle."""


class Table(Block):
    """The cells of some cases, methods and metrics, and their layout."""

    title: str = ""
    """Its heading."""
    cases: list[Cases] = Field(min_length=1)
    """Blocks of cases."""
    methods: list[str] = []
    """By default all. `degraded` scores the degraded image."""
    metrics: list[str] = ["psnr", "ssim"]
    """Those that are neither rows nor columns share a cell. With none, the table lists its blurs."""
    rows: list[Axis] = ["image", "blur", "noise"]
    """Any of `image`, `blur`, `noise`, `method` and `metric`."""
    columns: list[Axis] = ["method"]
    """Likewise."""
    averages: dict[str, list[str]] = {}
    """Extra rows, each with its images."""
    hidden: list[str] = []
    """Images whose rows are not shown. They still count everywhere."""
    draws: Draws | None = None
    """Replaces the study's."""
    over_draws: Literal["median", "mean"] | None = None
    """Replaces the study's."""
    best: bool = False
    """Mark the best and the second best."""
    decimals: Decimals | dict[str, Decimals] = {}
    """A number, or one for each metric."""
    published: bool = True
    """Show the printed values."""
    label: Annotated[str, Field(pattern=r"^[A-Za-z0-9:._-]*$")] = ""
    """For LaTeX."""
    caption: str = ""
    """For LaTeX."""
    width: Width | None = None
    """`1 column` (84 mm), `2 columns` or `120 mm`. A table that does not fit in 7 pt is split."""

    def members(self) -> dict[str, list[str]]:
        """Each image and each average, with the images whose mean it is: the spec's, their averages, the user's."""
        images = [image for block in self.cases for image in block.images]
        averaged = {image for name, some in self.averages.items() if name != YOUR_AVERAGE for image in some}
        places = dict.fromkeys(self.averages, 1) | dict.fromkeys(averaged, 0) | {YOUR_AVERAGE: 3}
        rows = {image: [image] for image in images} | self.averages
        return {name: list(dict.fromkeys(rows[name])) for name in sorted(rows, key=lambda name: places.get(name, 2))}

    def lines(self) -> dict[Case, list[Case]]:
        """Each case and each average of cases, with the cases whose mean it is."""
        of_image, found = defaultdict(list), defaultdict(list)
        for case in cases_of(self.cases):
            of_image[case.image].append(case)
        for name, images in self.members().items():
            for case in (case for image in images for case in of_image[image]):
                found[case._replace(image=name)].append(case)
        return found


class Figure(Block):
    """What all figures have."""

    caption: str
    """Its text."""
    width: Width | None = None
    """As for a table. The type keeps its size."""


class Gallery(Figure):
    """The test images."""

    kind: Literal["images"]


class Curves(Figure):
    """Penalty functions."""

    kind: Literal["curves"]
    family: Literal["nonconvex", "smoothed"]
    """Which ones."""
    parameter: PositiveFloat
    """Their parameter."""
    reach: PositiveFloat
    """The extent of the horizontal axis."""


class OfCases(Figure):
    """A figure that is drawn from restorations."""

    cases: list[Cases] = Field(min_length=1)
    """Blocks of cases. Each image of yours gets its own copy of the figure."""
    methods: list[Annotated[str, BeforeValidator(lambda name: TRUE if name in (True, "True", "TRUE") else name)]] = (
        Field(min_length=1)
    )
    """The columns to show. Panels also take `true`, `degraded` and `filtered`."""


class Panels(OfCases):
    """Pictures side by side."""

    kind: Literal["panels"]
    views: list[Literal["whole", "zoom", "ssim", "error", "profile"]] = ["whole"]
    """Any of `whole`, `zoom`, `ssim`, `error` and `profile`."""
    row: Fraction = 0.5
    """The profile's, as a fraction of the height."""
    zoom: tuple[Fraction, Fraction, Fraction] = (0.35, 0.35, 0.3)
    """The top, left and side of the enlarged square, as fractions."""


class Plot(OfCases):
    """A plot, in which a set is drawn as its mean with a 95% band."""

    each: bool = False
    """Give each member its own plot instead."""


class Convergence(Plot):
    """Metrics in the course of the iteration."""

    kind: Literal["convergence"]
    metric: str | Annotated[list[str], Field(min_length=1)] = "psnr"
    """One or several, or recorded values such as `objective`, `primal` and `dual`."""
    against: list[Literal["iteration", "seconds"]] = ["iteration", "seconds"]
    """The horizontal axes."""

    @property
    def metrics(self) -> list[str]:
        return [self.metric] if isinstance(self.metric, str) else self.metric


class Second(Block):
    """A second parameter of a sweep."""

    parameter: str
    """Its name."""
    values: list[float] = Field(min_length=1)
    """Its values."""


class Sweep(Plot):
    """Metrics against a parameter, or against the cases' noise level."""

    kind: Literal["sweep"]
    metrics: list[str] = ["psnr"]
    """Those to plot."""
    parameter: str | None = None
    """Its name."""
    values: list[float] = []
    """Its values."""
    second: Second | None = None
    """Makes a heat map, with its best point marked."""

    def points(self) -> list[tuple[Any, ...]]:
        """Each setting, as a parameter and its value, and then the second and its own."""
        others = [(self.second.parameter, value) for value in self.second.values] if self.second else [()]
        return [(self.parameter, value, *other) for other in others for value in self.values]


class Claim(Block):
    """That one method does better than another, which the audit tests."""

    text: str
    """The claim in words."""
    section: str = ""
    """Where the paper makes it."""
    method: str
    """The column that should win."""
    against: str
    """The other column."""
    metric: str = "psnr"
    """What is compared."""
    tables: list[str] = Field(min_length=1)
    """Those whose cases count."""
    within: PositiveFloat | None = None
    """Claim instead that the two differ by less than this."""
    ablation: bool = False
    """It is your own question, not the paper's."""


class Condition(Block):
    """That a value lies within limits."""

    name: str
    """A parameter, a recorded value, or a function of the method."""
    text: str
    """What demands it."""
    method: str
    """The column."""
    above: float | None = None
    """The lower limit."""
    below: float | None = None
    """The upper limit."""

    @model_validator(mode="after")
    def _some_limit(self) -> Self:
        if self.above is None and self.below is None:
            raise ValueError("give above, below or both")
        return self

    def holds(self, value: float) -> bool:
        return (self.above is None or value > self.above) and (self.below is None or value < self.below)


class Theory(Block):
    """A long run, which tests convergence and the conditions of theorems."""

    methods: list[str] = Field(min_length=1)
    """The columns that run."""
    cases: list[Cases] = Field(min_length=1)
    """Blocks of cases."""
    iterations: Annotated[int, Field(ge=4, le=1_000_000)] = 2000
    """How many."""
    conditions: list[Condition] = []
    """What must hold."""


class Departure(Block):
    """A departure from the paper's text, whose effect `--evidence` measures on some cells of one table."""

    name: str
    """A few words."""
    text: str
    """What we do instead."""
    printed: dict[Literal["conventions", "scoring", "kernels", "metrics", "methods", "tuning", "images"], Any]
    """The paper's `conventions`, `scoring`, `kernels`, `metrics`, `methods`, `tuning` or `images`, to merge in."""
    table: str
    """Its name."""
    images: list[str] = []
    """Only these."""
    blurs: list[str] = []
    """Only these."""
    noises: list[str] = []
    """Only these."""
    methods: list[str] = []
    """Only these."""
    metrics: list[str] = []
    """Only these."""


class Fit(Block):
    """The one number that a diagnosis fits for each table."""

    parameter: str
    """Its name."""
    values: list[int | float] = Field(min_length=2)
    """The one with the least median distance from the print is taken."""
    images: list[str] = Field(min_length=1)
    """Those on which it is fitted."""


class Diagnosis(Block):
    """A hypothesis for why a column misses the print."""

    text: str
    """The hypothesis."""
    method: str
    """The column."""
    tables: list[str] = Field(min_length=1)
    """Where it misses."""
    noises: list[str] = []
    """Only these."""
    change: dict[str, Any] = {}
    """It is merged into the column's entry."""
    fit: Fit | None = None
    """What is fitted."""
    together: str = ""
    """Diagnoses with the same words here are also tested as one."""


class Exact(Block):
    """Cells that even a smoke run computes at full size, and compares."""

    images: list[str] = []
    """Built-in ones."""
    tables: list[str] = []
    """Their names."""


class Keep(Block):
    """What stays of the parent."""

    tables: list[str] | None = None
    """Their names."""
    figures: list[str] | None = None
    """By default, those of these tables' cases."""


class Document(Block):
    """What every spec begins with."""

    version: Literal[1]
    """Of this format."""
    title: str
    """The study's heading."""
    on_request: bool = False
    """It runs only when it is named, and in smoke runs."""


class Terms(Block):
    """What a spec's columns, metrics and blurs are called, and how its numbers are measured."""

    conventions: Conventions = Conventions()
    """How images are degraded."""
    scoring: Scoring = Scoring()
    """What is done to a result before it is scored, in tuning too."""
    metrics: dict[str, MetricEntry] = {}
    """Variants of metrics."""
    methods: dict[str, Entry] = {}
    """The columns."""
    labels: dict[str, str] = {}
    """Other names for blurs. Labels and captions may hold mathematics between dollar signs."""

    @field_validator("metrics", mode="before")
    @classmethod
    def _kinds_from_names(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {name: {"kind": name} | block if isinstance(block, dict) else block for name, block in given.items()}

    def metric(self, name: str) -> Metric:
        """A metric that the spec defines, or a kind of metric with its defaults."""
        return self.metrics[name].metric() if name in self.metrics else METRICS.find(name)()

    def is_metric(self, name: str) -> bool:
        return name in self.metrics or name in METRICS

    def metric_label(self, name: str) -> str:
        entry, metric = self.metrics.get(name), self.metric(name)
        return (entry and entry.label) or (metric.label if metric.name == name else "") or name

    def scoring_of(self, metric: str) -> Scoring:
        return (self.metrics[metric].scoring if metric in self.metrics else None) or self.scoring

    def label(self, name: str) -> str:
        """How tables and figures show a method."""
        entry = self.methods.get(name)
        return (entry.label or name) if entry else name.capitalize()


class Spec(Terms, Document):
    """A paper, the arena, or a user's study."""

    extends: str | None = None
    """A study, or a spec's file, into which this one is merged."""
    keep: Keep | None = None
    """What stays of that parent."""
    bibtex: str = ""
    """Entries for `references.bib`."""
    citation: str = ""
    """The paper, for the report."""
    introduction: str = ""
    """What it claims."""
    departures: list[
        Annotated[
            Annotated[str, Tag("sentence")] | Annotated[Departure, Tag("switch")],
            Discriminator(lambda given: "switch" if isinstance(given, dict | Departure) else "sentence"),
        ]
    ] = []
    """Sentences, or blocks that can be measured."""
    diagnoses: dict[str, Diagnosis] = {}
    """Hypotheses about misses."""
    draws: Draws = 1
    """How often each case's noise is drawn."""
    over_draws: Literal["median", "mean"] = "median"
    """A median is shown with its range, and a mean with its standard deviation."""
    notes: list[str] = []
    """Sentences for the report."""
    kernels: dict[str, Kernel] = {}
    """Named blurs."""
    images: dict[str, ImageEntry] = {}
    """Test images and sets."""
    smoke: list[str] = []
    """The images that a smoke run keeps, by default the first."""
    smoke_exact: Exact = Exact()
    """What a smoke run computes in full."""
    tuning: Tuning = Tuning()
    """The budget of a search, and its images."""
    every_method: Space | None = None
    """A search space. Every known method is added and tuned over it, as in the arena."""
    ranking: str | None = None
    """A table whose methods are ranked by its first metric, in `summary.csv` and `pairs.csv`."""
    tables: dict[str, Table] = {}
    """By name."""
    figures: dict[str, Annotated[Gallery | Curves | Panels | Convergence | Sweep, Field(discriminator="kind")]] = {}
    """By name."""
    claims: list[Claim] = []
    """For the audit."""
    headline: list[str] = []
    """The texts of the claims that the paper puts first. The study then gets a verdict."""
    theory: Theory | None = None
    """Tests of convergence."""

    def is_shrunk(self, image: str) -> bool:
        """Whether an image is made small, which only a smoke run does."""
        return False

    def searched(self, stated: Tuning) -> Tuning:
        """The search that is made where the `stated` one is not stored."""
        return stated

    @property
    def terms(self) -> Terms:
        return Terms.model_construct(**{name: getattr(self, name) for name in Terms.model_fields})

    def formula_words(self) -> list[str]:
        """Those of its labels and captions that may hold mathematics."""
        entries = (entry.label for entries in (self.methods, self.metrics) for entry in entries.values())
        tables = (text for table in self.tables.values() for text in (table.title, table.caption))
        return [text for text in (*entries, *self.labels.values(), *tables) if text and "$" in text]


class Audit(Block):
    """How the claims are tested."""

    side: PositiveInt
    """A larger image is cut to its middle, of this side."""
    seeds: Annotated[Draws, Field(ge=2)]
    """Draws of the noise."""
    budget: Budget
    """Solves for each search."""
    margins: dict[str, float]
    """For each metric, the least difference that counts."""


class AuditSpec(Document):
    """A test of the claims that the other specs state."""

    audit: Audit
    """Its settings."""

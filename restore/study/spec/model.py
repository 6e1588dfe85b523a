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
    """Every combination of these. With `yours`, each picture in data/images/ joins a table, or gets its own figure."""

    images: list[str] = []
    blurs: list[str] = Field(default=[OWN], min_length=1)
    noises: list[NoiseText] = Field(default=[NONE], min_length=1)
    yours: bool = False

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
    """Positive values between two ends, searched on a logarithmic scale. A method's integers are `whole` anyway."""

    low: PositiveFloat
    high: PositiveFloat
    whole: bool = False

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
    """Parameters for the cases that match: the image by name, the blur and the noise by their first values.

    `calibrated` says that their values were inferred from the paper's results.
    """

    image: str | None = None
    blur: str = ""
    noise: str = ""
    parameters: dict[str, Value]
    calibrated: bool = False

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
    """A column of the tables, its fixed parameters, and what is tuned.

    It is one of: a `method`; a `command`, which exchanges files of some `format` and depends on some `files`, run in a
    `directory`; a folder of finished `results`; or only `quoted` from the published values. A `replacement`
    takes the place of a published method, and is never compared with it. A `variant_of` another column is not counted
    as a result of its own. An `ablation` of the proposed method is no baseline.
    """

    method: str | None = None
    command: list[str] | None = Field(default=None, min_length=1)
    format: Literal["npy", "mat", "tif", "png"] = "npy"
    files: list[str] = []
    directory: str = "."
    time_limit: PositiveFloat | None = None
    results: str | None = None
    quoted: bool = False
    label: str | None = None
    parameters: dict[str, Value] = {}
    where: list[Where] = []
    tune: Space = {}
    fair: Space = {}
    proposed: bool = False
    replacement: bool = False
    ablation: bool = False
    variant_of: str | None = None
    prefilter: bool = False
    automatic: bool = False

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
    """`budget` solves per search. With `images`, one search on those serves every image under that blur and noise."""

    budget: Budget = 14
    images: list[str] = []


class Table(Block):
    """Metrics that are in neither `rows` nor `columns` are joined within each cell. No metrics: a table of blurs.

    `best` marks the best and the second best method. `label`, `caption` and `width` are for LaTeX.
    """

    title: str = ""
    cases: list[Cases] = Field(min_length=1)
    methods: list[str] = []
    metrics: list[str] = ["psnr", "ssim"]
    rows: list[Axis] = ["image", "blur", "noise"]
    columns: list[Axis] = ["method"]
    averages: dict[str, list[str]] = {}
    hidden: list[str] = []
    draws: Draws | None = None
    over_draws: Literal["median", "mean"] | None = None
    best: bool = False
    decimals: Decimals | dict[str, Decimals] = {}
    published: bool = True
    label: Annotated[str, Field(pattern=r"^[A-Za-z0-9:._-]*$")] = ""
    caption: str = ""
    width: Width | None = None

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
    """What all figures have. Their type keeps its size at any `width`."""

    caption: str
    width: Width | None = None


class Gallery(Figure):
    """The test images."""

    kind: Literal["images"]


class Curves(Figure):
    """Penalty functions on [−reach, reach]."""

    kind: Literal["curves"]
    family: Literal["nonconvex", "smoothed"]
    parameter: PositiveFloat
    reach: PositiveFloat


class OfCases(Figure):
    """A figure that is drawn from restorations."""

    cases: list[Cases] = Field(min_length=1)
    methods: list[Annotated[str, BeforeValidator(lambda name: TRUE if name in (True, "True", "TRUE") else name)]] = (
        Field(min_length=1)
    )


class Panels(OfCases):
    """Pictures side by side. `zoom` is a square's top, left and side, and `row` that of a profile, as fractions."""

    kind: Literal["panels"]
    views: list[Literal["whole", "zoom", "ssim", "error", "profile"]] = ["whole"]
    row: Fraction = 0.5
    zoom: tuple[Fraction, Fraction, Fraction] = (0.35, 0.35, 0.3)


class Plot(OfCases):
    """The members of a set share one plot of their mean, unless `each` gets its own."""

    each: bool = False


class Convergence(Plot):
    """A metric, or several, in the course of the iteration. It may also be a value that the methods record."""

    kind: Literal["convergence"]
    metric: str | Annotated[list[str], Field(min_length=1)] = "psnr"
    against: list[Literal["iteration", "seconds"]] = ["iteration", "seconds"]

    @property
    def metrics(self) -> list[str]:
        return [self.metric] if isinstance(self.metric, str) else self.metric


class Second(Block):
    """A second parameter of a sweep."""

    parameter: str
    values: list[float] = Field(min_length=1)


class Sweep(Plot):
    """Metrics against a parameter's `values`, or else against the cases' noise level. A `second` makes a heat map."""

    kind: Literal["sweep"]
    metrics: list[str] = ["psnr"]
    parameter: str | None = None
    values: list[float] = []
    second: Second | None = None

    def points(self) -> list[tuple[Any, ...]]:
        """Each setting, as a parameter and its value, and then the second and its own."""
        others = [(self.second.parameter, value) for value in self.second.values] if self.second else [()]
        return [(self.parameter, value, *other) for other in others for value in self.values]


class Claim(Block):
    """That `method` does better than `against` in `metric`, on the cases of `tables`, or as well, `within` this.

    `section` says where the paper claims it. An `ablation` is a question of our own.
    """

    text: str
    section: str = ""
    method: str
    against: str
    metric: str = "psnr"
    tables: list[str] = Field(min_length=1)
    within: PositiveFloat | None = None
    ablation: bool = False


class Condition(Block):
    """That a value of `method` lies `above` or `below` a limit: a parameter, a recorded value, or its own function."""

    name: str
    text: str
    method: str
    above: float | None = None
    below: float | None = None

    @model_validator(mode="after")
    def _some_limit(self) -> Self:
        if self.above is None and self.below is None:
            raise ValueError("give above, below or both")
        return self

    def holds(self, value: float) -> bool:
        return (self.above is None or value > self.above) and (self.below is None or value < self.below)


class Theory(Block):
    """A long run of some `methods` on some `cases`, which tests their convergence and the conditions of theorems."""

    methods: list[str] = Field(min_length=1)
    cases: list[Cases] = Field(min_length=1)
    iterations: Annotated[int, Field(ge=4, le=1_000_000)] = 2000
    conditions: list[Condition] = []


class Departure(Block):
    """A departure from the paper's text. `printed` is merged into the spec to switch it back.

    It is shown on the cells of `table` that the lists name. An empty list keeps all.
    """

    name: str
    text: str
    printed: dict[Literal["conventions", "scoring", "kernels", "metrics", "methods", "tuning", "images"], Any]
    table: str
    images: list[str] = []
    blurs: list[str] = []
    noises: list[str] = []
    methods: list[str] = []
    metrics: list[str] = []


class Fit(Block):
    """The one number that a diagnosis fits for each table: the best of `values`, judged on these `images` alone."""

    parameter: str
    values: list[int | float] = Field(min_length=2)
    images: list[str] = Field(min_length=1)


class Diagnosis(Block):
    """A hypothesis for why the column `method` misses in some `tables`. `change` is merged into that column's entry.

    With `noises`, it is about those cases alone. Diagnoses that name the same hypothesis under `together` are also
    tested as one, and give the gains under it.
    """

    text: str
    method: str
    tables: list[str] = Field(min_length=1)
    noises: list[str] = []
    change: dict[str, Any] = {}
    fit: Fit | None = None
    together: str = ""


class Exact(Block):
    """Cells that even a smoke run computes at full size and compares: these built-in `images` in these `tables`."""

    images: list[str] = []
    tables: list[str] = []


class Keep(Block):
    """Which of the parent's tables and figures stay. With `tables` alone, the figures of those tables' cases do."""

    tables: list[str] | None = None
    figures: list[str] | None = None


class Document(Block):
    """What every spec begins with. A study `on_request` runs only when it is named, and in smoke runs."""

    version: Literal[1]
    title: str
    on_request: bool = False


class Terms(Block):
    """What a spec's columns, metrics and blurs are called, and how its numbers are measured."""

    conventions: Conventions = Conventions()
    scoring: Scoring = Scoring()
    metrics: dict[str, MetricEntry] = {}
    methods: dict[str, Entry] = {}
    labels: dict[str, str] = {}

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
    """A paper, the arena, or a user's study. One that `extends` a study or a file needs no images and tables."""

    extends: str | None = None
    keep: Keep | None = None
    bibtex: str = ""
    citation: str = ""
    introduction: str = ""
    departures: list[
        Annotated[
            Annotated[str, Tag("sentence")] | Annotated[Departure, Tag("switch")],
            Discriminator(lambda given: "switch" if isinstance(given, dict | Departure) else "sentence"),
        ]
    ] = []
    diagnoses: dict[str, Diagnosis] = {}
    draws: Draws = 1
    over_draws: Literal["median", "mean"] = "median"
    notes: list[str] = []
    kernels: dict[str, Kernel] = {}
    images: dict[str, ImageEntry] = {}
    smoke: list[str] = []
    smoke_exact: Exact = Exact()
    tuning: Tuning = Tuning()
    every_method: Space | None = None
    ranking: str | None = None
    tables: dict[str, Table] = {}
    figures: dict[str, Annotated[Gallery | Curves | Panels | Convergence | Sweep, Field(discriminator="kind")]] = {}
    claims: list[Claim] = []
    headline: list[str] = []
    theory: Theory | None = None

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
    """Claims are tested on grey images of `side`², with `seeds` draws of the noise, and `budget` solves to tune.

    A larger original is cut down to its middle.
    """

    side: PositiveInt
    seeds: Annotated[Draws, Field(ge=2)]
    budget: Budget
    margins: dict[str, float]


class AuditSpec(Document):
    """A test of the claims that the other specs state."""

    audit: Audit

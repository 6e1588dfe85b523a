"""The format of a study's YAML file, version 1. workflow/schemas/ holds the same as JSON Schema."""

from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Discriminator,
    Field,
    PositiveFloat,
    PositiveInt,
    Tag,
    model_validator,
)

from restore.errors import unknown
from restore.operators.kernels import psf
from restore.study.cases import Case, parse_noise


def _checked_blur(text: str) -> str:
    psf(text)
    return text


def _checked_noise(text: str) -> str:
    parse_noise(text)
    return text


Blur = Annotated[str, AfterValidator(_checked_blur)]
Noise = Annotated[str, AfterValidator(_checked_noise)]
Axis = Literal["image", "blur", "noise", "method", "metric"]
Value = bool | int | float | str
Fraction = Annotated[float, Field(ge=0, le=1)]


class Part(BaseModel):
    """Any block of a spec. A key that it does not know is an error that names the nearest one."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise unknown("key", key, cls.model_fields)
        return data


class Conventions(Part):
    """Solvers see white as `scale`; σ is stated with white as `noise_scale`, by default the same.

    `sigma` says what that number is, `bsnr` whether the noise is set against the blurred image's variance or its norm,
    and `acwmf` whether that filter's windows see its earlier repairs.
    """

    scale: PositiveFloat = 1.0
    noise_scale: PositiveFloat | None = None
    boundary: Literal["periodic", "reflexive"] = "periodic"
    precision: Literal["float32", "float64"] = "float32"
    amf_window: PositiveInt = 19
    sigma: Literal["deviation", "variance"] = "deviation"
    bsnr: Literal["variance", "norm"] = "variance"
    acwmf: Literal["in-place", "at-once"] = "in-place"


class Metric(Part):
    """A measure of one restoration. `peak` and `range` are on the solvers' scale, and default to its white."""

    kind: Literal["psnr", "snr", "reerr", "ssim", "iterations", "seconds", "parameter"]
    label: str | None = None
    peak: PositiveFloat | Literal["max"] | None = None
    variant: Literal["valid", "downsampled", "matlab"] = "valid"
    range: PositiveFloat | None = None
    reciprocal: list[str] = []


class Picture(Part):
    """A catalogued or built-in `picture`, or a `file` beside the spec.

    `step` subsamples, `size` resamples with the filter `resample`, and `colour` keeps a built-in picture in colour.
    After that, `invert` swaps black and white, and `frame` centres the picture in a black square of that side.
    """

    picture: str | None = None
    file: str | None = None
    step: PositiveInt = 1
    size: PositiveInt | None = None
    resample: Literal["bicubic", "bilinear", "nearest"] = "bicubic"
    colour: bool = False
    invert: bool = False
    frame: PositiveInt | None = None
    source: Literal["original", "substitute"] = "original"

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if (self.picture is None) == (self.file is None):
            raise ValueError("give either picture or file")
        if self.file is not None and (self.size or self.invert or self.frame):
            raise ValueError("size, invert and frame are for a picture: edit your file, or give step")
        if self.frame and not (self.size and self.size <= self.frame and self.step == 1):
            raise ValueError("frame needs a size that fits in it, and no step")
        return self


class Cases(Part):
    """Every combination of these. With `yours`, each picture in data/images/ joins a table, or gets its own figure."""

    images: list[str] = []
    blurs: list[Blur] = Field(min_length=1)
    noises: list[Noise] = Field(min_length=1)
    yours: bool = False

    @model_validator(mode="after")
    def _some_image(self) -> Self:
        if not (self.images or self.yours):
            raise ValueError("give images, or yours: true")
        return self

    def expand(self) -> list[Case]:
        return [Case(*names) for names in product(self.images, self.blurs, self.noises)]


class Range(Part):
    """Positive values between two ends, searched on a logarithmic scale."""

    low: PositiveFloat
    high: PositiveFloat

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low >= self.high:
            raise ValueError("low must be less than high")
        return self


Space = dict[
    str,
    Annotated[
        Annotated[Range, Tag("range")] | Annotated[list[Value], Field(min_length=1), Tag("choices")],
        Discriminator(lambda given: "choices" if isinstance(given, list) else "range"),
    ],
]


class Where(Part):
    """Parameters for the cases that match: the image by name, the blur and the noise by how they begin.

    `calibrated` says that their values were inferred from the paper's results.
    """

    image: str | None = None
    blur: str = ""
    noise: str = ""
    parameters: dict[str, Value]
    calibrated: bool = False

    def matches(self, case: Case) -> bool:
        return (
            self.image in (None, case.image) and case.blur.startswith(self.blur) and case.noise.startswith(self.noise)
        )


class Entry(Part):
    """A column of the tables: a method, its fixed parameters, and what is tuned."""

    method: str
    label: str | None = None
    parameters: dict[str, Value] = {}
    where: list[Where] = []
    tune: Space = {}
    fair: Space = {}
    proposed: bool = False
    stand_in: bool = False
    prefilter: bool = False
    automatic: bool = False

    def is_calibrated(self, case: Case) -> bool:
        return any(rule.calibrated and rule.matches(case) for rule in self.where)

    def setting(self, case: Case) -> tuple[dict[str, Value], Space]:
        """The parameters that are fixed for a case, and the space in which the others are tuned."""
        stated = {name: value for rule in self.where if rule.matches(case) for name, value in rule.parameters.items()}
        space = {name: values for name, values in self.tune.items() if name not in stated}
        return {name: value for name, value in (self.parameters | stated).items() if name not in space}, space


class Tuning(Part):
    """`budget` solves per search. With `images`, one search on those serves every image under that blur and noise."""

    budget: PositiveInt = 14
    images: list[str] = []


class Table(Part):
    """An axis that is in neither `rows` nor `columns` is joined within each cell. No metrics: a table of blurs."""

    title: str = ""
    cases: list[Cases] = Field(min_length=1)
    methods: list[str] = []
    metrics: list[str] = ["psnr", "ssim"]
    rows: list[Axis] = ["image", "blur", "noise"]
    columns: list[Axis] = ["method"]
    averages: dict[str, list[str]] = {}
    hidden: list[str] = []
    draws: PositiveInt | None = None


class Gallery(Part):
    """The test images."""

    kind: Literal["images"]
    caption: str


class Curves(Part):
    """Penalty functions on [−reach, reach]."""

    kind: Literal["curves"]
    caption: str
    family: Literal["nonconvex", "smoothed"]
    parameter: PositiveFloat
    reach: PositiveFloat


class OfCases(Part):
    """A figure that is drawn from restorations."""

    caption: str
    cases: list[Cases] = Field(min_length=1)
    methods: list[str] = Field(min_length=1)


class Panels(OfCases):
    """Pictures side by side. `zoom` is a square's top, left and side, as fractions of the image."""

    kind: Literal["panels"]
    views: list[Literal["whole", "zoom", "ssim"]] = ["whole"]
    zoom: tuple[Fraction, Fraction, Fraction] = (0.35, 0.35, 0.3)


class Convergence(OfCases):
    """A metric in the course of the iteration."""

    kind: Literal["convergence"]
    metric: str = "psnr"
    against: list[Literal["iteration", "seconds"]] = ["iteration", "seconds"]


class Sweep(OfCases):
    """Metrics against a parameter's `values`, or, with no parameter, against the noise level of the cases."""

    kind: Literal["sweep"]
    metrics: list[str] = ["psnr"]
    parameter: str | None = None
    values: list[float] = []


class Claim(Part):
    """That `method` does better than `against` in `metric`, on the cases of `tables`."""

    text: str
    method: str
    against: str
    metric: str = "psnr"
    tables: list[str] = Field(min_length=1)
    ablation: bool = False


class Departure(Part):
    """A departure from the paper's text. `printed` is merged into the spec to switch it back.

    It is shown on the cells of `table` that the lists name. An empty list keeps all.
    """

    name: str
    text: str
    printed: dict[Literal["conventions", "metrics", "methods", "tuning", "images"], Any]
    table: str
    images: list[str] = []
    blurs: list[str] = []
    noises: list[str] = []
    methods: list[str] = []
    metrics: list[str] = []


class Fit(Part):
    """The one number that a diagnosis fits for each table: the best of `values`, judged on these `images` alone."""

    parameter: str
    values: list[int | float] = Field(min_length=2)
    images: list[str] = Field(min_length=1)


class Diagnosis(Part):
    """A hypothesis for why the column `method` misses in some `tables`. `change` is merged into that column's entry."""

    text: str
    method: str
    tables: list[str] = Field(min_length=1)
    change: dict[str, Any] = {}
    fit: Fit | None = None


class Exact(Part):
    """Cells that even a smoke run computes at full size and compares: these built-in `images` in these `tables`."""

    images: list[str] = []
    tables: list[str] = []


class Document(Part):
    """What every spec begins with. A study `on_request` runs only when it is named, and in smoke runs."""

    version: Literal[1]
    title: str
    on_request: bool = False


class Spec(Document):
    """A paper, the arena, or a user's study."""

    citation: str = ""
    departures: list[
        Annotated[
            Annotated[str, Tag("sentence")] | Annotated[Departure, Tag("switch")],
            Discriminator(lambda given: "switch" if isinstance(given, dict | Departure) else "sentence"),
        ]
    ] = []
    diagnoses: dict[str, Diagnosis] = {}
    draws: PositiveInt = 1
    conventions: Conventions = Conventions()
    metrics: dict[str, Metric] = {}
    images: dict[str, Picture]
    smoke: list[str] = []
    smoke_exact: Exact = Exact()
    tuning: Tuning = Tuning()
    methods: dict[str, Entry] = {}
    every_method: Space | None = None
    ranking: str | None = None
    labels: dict[str, str] = {}
    tables: dict[str, Table]
    figures: dict[str, Annotated[Gallery | Curves | Panels | Convergence | Sweep, Field(discriminator="kind")]] = {}
    claims: list[Claim] = []

    def metric(self, name: str) -> Metric:
        """A metric that the spec defines, or a kind of metric with its defaults."""
        return self.metrics.get(name) or Metric.model_validate({"kind": name})

    def label(self, name: str) -> str:
        """How tables and figures show a method."""
        entry = self.methods.get(name)
        return (entry.label or name) if entry else name.capitalize()


class Audit(Part):
    """Claims are tested on the grey images of `side`², with `seeds` draws of the noise, and `budget` solves to tune."""

    side: PositiveInt
    seeds: Annotated[int, Field(ge=2)]
    budget: PositiveInt
    margins: dict[str, float]


class AuditSpec(Document):
    """A test of the claims that the other specs state."""

    audit: Audit

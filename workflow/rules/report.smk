"""score → tables, figures → page → report. Each renders products: see restore/report/products/.

They run on the machine where the run was started.
"""


localrules:
    fit,
    tables,
    figures,
    manuscript,
    page,
    report,


rule fit:
    """A diagnosis's one number, fitted on some images. Only that diagnosis's solves on the other images use it."""
    input:
        RUNNER.inputs(fit_task),
    output:
        work("{study}/{image}/{method}/fitted.json"),
    log:
        logs("{study}/{image}/{method}/fit.log"),
    run:
        RUNNER.run(fit_task(wildcards), log)


rule tables:
    """One table, with the published values beside ours."""
    input:
        RUNNER.inputs(table_task),
    output:
        report(placed("results/tables/{name}/{stem}.csv"), caption="../captions/tables.rst", category="{name}", subcategory="tables"),
        placed("results/tables/{name}/{stem}.md"),
        placed("results/tables/{name}/{stem}.tex"),
    log:
        logs("{name}/{stem}.log"),
    wildcard_constraints:
        stem=r"(?!numbers\.tex)[^/]+",
    priority: 10
    run:
        RUNNER.run(table_task(wildcards), log)


rule figures:
    """One figure."""
    input:
        RUNNER.inputs(figure_task),
    output:
        report(placed("figures/{name}/{stem}.png"), caption="../captions/figures.rst", category="{name}", subcategory="figures"),
        placed("figures/{name}/{stem}.pdf"),
    log:
        logs("{name}/{stem}.figure.log"),
    params:
        caption=caption,
    priority: 10
    run:
        RUNNER.run(figure_task(wildcards), log)


rule manuscript:
    """The numbers of a study as LaTeX macros, and its references."""
    input:
        RUNNER.inputs(manuscript_task),
    output:
        placed("results/tables/{name}/numbers.tex"),
        placed("results/tables/{name}/references.bib"),
    log:
        logs("{name}/manuscript.log"),
    priority: 10
    run:
        RUNNER.run(manuscript_task(wildcards), log)


rule page:
    """One study's page of the report."""
    input:
        RUNNER.inputs(page_task),
    output:
        placed("results/report/{name}/index.html"),
        placed("results/report/{name}/cases.js"),
    log:
        logs("{name}/page.log"),
    priority: 10
    run:
        RUNNER.run(page_task(wildcards), log)


rule report:
    """The report's first page, every cell in one file, the scorecard, and the check."""
    input:
        RUNNER.inputs(report_task),
    output:
        placed("results/report/index.html"),
        placed("results/report/benchmarks.html"),
        placed("results/report/scorecard.txt"),
        placed("results/report/check.txt"),
        placed("results/report/check.md"),
        placed("results/report/requirements.txt"),
        placed("results/report/inputs.sha256"),
        placed("results/cells.csv"),
        placed("results/draws.csv"),
        placed("results/run.json"),
    log:
        logs("report.log"),
    run:
        RUNNER.run(report_task(wildcards), log)

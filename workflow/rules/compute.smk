"""fetch → image → degrade → detect, prefilter → tune → solve → score.

A job is one task, such as one method on all the cases of one image. The task names its inputs: see restore/study/tasks/.
"""


rule fetch:
    """Get a catalogued image. If that fails, its stand-in is used."""
    input:
        RUNNER.inputs(fetch_task),
    output:
        work("_fetched/{picture}.json"),
    log:
        logs("_fetched/{picture}.log"),
    localrule: True
    priority: 20
    run:
        RUNNER.run(fetch_task(wildcards), log)


rule image:
    """Read a test image, or make its stand-in."""
    input:
        RUNNER.inputs(image_task),
    output:
        work("{study}/{image}/true.zip"),
    log:
        logs("{study}/{image}/image.log"),
    resources:
        **RUNNER.resources(image_task),
    run:
        RUNNER.run(image_task(wildcards), log)


rule degrade:
    """Blur it and add seeded noise."""
    input:
        RUNNER.inputs(degrade_task),
    output:
        work("{study}/{image}/degraded.zip"),
    log:
        logs("{study}/{image}/degrade.log"),
    resources:
        **RUNNER.resources(degrade_task),
    run:
        RUNNER.run(degrade_task(wildcards), log)


rule detect:
    """Find the impulses."""
    input:
        RUNNER.inputs(detect_task),
    output:
        work("{study}/{image}/detected.zip"),
    log:
        logs("{study}/{image}/detect.log"),
    resources:
        **RUNNER.resources(detect_task),
    run:
        RUNNER.run(detect_task(wildcards), log)


rule prefilter:
    """Denoise with BM3D, for the methods that begin so."""
    input:
        RUNNER.inputs(prefilter_task),
    output:
        work("{study}/{image}/prefiltered.zip"),
    log:
        logs("{study}/{image}/prefilter.log"),
    resources:
        **RUNNER.resources(prefilter_task),
    run:
        RUNNER.run(prefilter_task(wildcards), log)


rule tune_parameters:
    """Search for the parameters that are not stored, or afresh for all. The image _shared stands for all images."""
    input:
        RUNNER.inputs(tune_task),
    output:
        work("{study}/{image}/{method}/tuned{afresh,(-afresh)?}.json"),
    log:
        logs("{study}/{image}/{method}/tune{afresh}.log"),
    resources:
        **RUNNER.resources(tune_task),
    run:
        RUNNER.run(tune_task(wildcards), log)


rule solve:
    """Run one method on the cases of one image."""
    input:
        RUNNER.inputs(solve_task),
    output:
        work("{study}/{image}/{method}/restored.zip"),
    log:
        logs("{study}/{image}/{method}/solve.log"),
    priority: solve_priority
    resources:
        **RUNNER.resources(solve_task),
    run:
        RUNNER.run(solve_task(wildcards), log)


rule score:
    """Measure the restorations, and save each beside the scores as a PNG. The method `degraded` is the observation."""
    input:
        RUNNER.inputs(score_task),
    output:
        pictures("{study}/{image}/{method}/scores.json"),
    log:
        logs("{study}/{image}/{method}/score.log"),
    resources:
        **RUNNER.resources(score_task),
    run:
        RUNNER.run(score_task(wildcards), log)


rule batch:
    """Any of the steps above for several images at once, in a study that has many."""
    input:
        RUNNER.inputs(batch_task),
    output:
        "results/{folder,(work/[a-z]+|[.]stamps)}/_batches/{study}/{batch,[^/]+}.txt",
    log:
        "results/{folder}/_batches/{study}/{batch}.log",
    resources:
        **RUNNER.resources(batch_task),
    run:
        RUNNER.run(batch_task(wildcards), log)


rule picture:
    """Lets one of those PNG files be a target."""
    input:
        RUNNER.inputs(png_task),
    output:
        update(pictures("{study}/{image}/{method}/{case}.png")),
    log:
        logs("{study}/{image}/{method}/{case}.log"),
    localrule: True
    run:
        RUNNER.run(png_task(wildcards), log)


use rule picture as true_picture with:
    output:
        update(pictures("{study}/{image}/true.png")),
    log:
        logs("{study}/{image}/true.log"),


rule parameters:
    """Gather a study's fresh searches into a file that can be stored."""
    input:
        RUNNER.inputs(parameters_task),
    output:
        "results/parameters/{folder,(stand-ins/)?}{name}.yaml",
    log:
        logs("_parameters/{folder}{name}.log"),
    localrule: True
    run:
        RUNNER.run(parameters_task(wildcards), log)

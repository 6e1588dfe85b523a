"""fetch → image → degrade → detect, prefilter → tune → solve → score.

A job is one method on all the cases of one image. `spec` is its slice of the study's spec, and `code` the fingerprint
of its code and libraries: Snakemake runs it again when either changes. RUN calls the function that it names.
"""


rule fetch:
    """Get a catalogued image. If the last attempt fails too, its stand-in is used."""
    output:
        "<work>/_fetched/{picture}.json",
    log:
        "<logs>/_fetched/{picture}.log",
    params:
        spec=fetch_spec,
        code=step("study.steps.fetch"),
    localrule: True
    retries: RETRIES
    priority: 20
    resources:
        attempt=lambda wildcards, attempt: attempt,
    run:
        RUN("study.steps.fetch", locals(), folder=FOLDER, offline=OFFLINE, attempt=resources.attempt, retries=RETRIES)


rule image:
    """Read a test image, or make its stand-in."""
    input:
        originals=originals_in(image_spec, "origins"),
        files=users_files_in(image_spec, "origins"),
    output:
        "<work>/{study}/{image}/true.npz",
    log:
        "<logs>/{study}/{image}/image.log",
    params:
        spec=image_spec,
        code=image_code,
    resources:
        mem_mb=megabytes(300, 60),
        runtime=2,
    run:
        RUN("study.steps.image", locals())


rule degrade:
    """Blur it and add seeded noise."""
    input:
        image=rules.image.output,
        originals=originals_in(degrade_spec, "kernels"),
        files=users_files_in(degrade_spec, "kernels"),
    output:
        "<work>/{study}/{image}/degraded.npz",
    log:
        "<logs>/{study}/{image}/degrade.log",
    params:
        spec=degrade_spec,
        code=degrade_code,
    resources:
        kilosamples=work(degrade_spec, "cases"),
        mem_mb=megabytes(300, 100),
        runtime=minutes(work(degrade_spec, "cases"), 1),
    run:
        RUN("study.steps.degrade", locals())


rule detect:
    """Find the impulses."""
    input:
        degraded=rules.degrade.output,
    output:
        "<work>/{study}/{image}/detected.npz",
    log:
        "<logs>/{study}/{image}/detect.log",
    params:
        spec=impulses_spec,
        code=step("study.steps.detect"),
    resources:
        kilosamples=work(impulses_spec, "cases"),
        mem_mb=megabytes(400, 60),
        runtime=minutes(work(impulses_spec, "cases"), 2),
    run:
        RUN("study.steps.detect", locals())


rule prefilter:
    """Denoise with BM3D, for the methods that begin so."""
    input:
        degraded=rules.degrade.output,
        detected=branch(has_impulses, then=rules.detect.output),
    output:
        "<work>/{study}/{image}/prefiltered.npz",
    log:
        "<logs>/{study}/{image}/prefilter.log",
    params:
        spec=impulses_spec,
        code=step("study.steps.prefilter"),
    resources:
        kilosamples=work(impulses_spec, "cases"),
        mem_mb=megabytes(500, 150),
        runtime=minutes(work(impulses_spec, "cases"), 10),
    run:
        RUN("study.steps.prefilter", locals())


rule tune_parameters:
    """Search for the best PSNR, unless the values are stored. The image _shared stands for all."""
    input:
        image=tuned_on(rules.image, tune_spec),
        degraded=tuned_on(rules.degrade, tune_spec),
        detected=tuned_on(rules.detect, tune_spec),
        prefiltered=tuned_on(rules.prefilter, tune_spec),
    output:
        "<work>/{study}/{image}/{method}/tuned.json",
    log:
        "<logs>/{study}/{image}/{method}/tune.log",
    params:
        spec=tune_spec,
        code=tune_code,
    resources:
        kilosamples=search_work(tune_spec),
        mem_mb=tune_megabytes,
        runtime=minutes(search_work(tune_spec), 60),
    run:
        RUN("study.steps.tune", locals())


rule solve:
    """Run one method on the cases of one image."""
    input:
        image=rules.image.output,
        degraded=rules.degrade.output,
        detected=branch(needs_detector, then=rules.detect.output),
        prefiltered=branch(needs_prefilter, then=rules.prefilter.output),
        tuned=tuned_values,
        fitted=fitted_value,
    output:
        "<work>/{study}/{image}/{method}/restored.npz",
    log:
        "<logs>/{study}/{image}/{method}/solve.log",
    params:
        spec=solve_spec,
        code=solve_code,
    priority: solve_priority
    resources:
        kilosamples=work(solve_spec, "runs"),
        mem_mb=megabytes(500, 400),
        runtime=minutes(work(solve_spec, "runs"), 60),
    run:
        RUN("study.steps.solve", locals())


rule score:
    """Measure the restorations, and save each beside the scores as a PNG. The method `degraded` is the observation."""
    input:
        image=rules.image.output,
        degraded=rules.degrade.output,
        restored=restoration,
    output:
        "<pictures>/{study}/{image}/{method}/scores.json",
    log:
        "<logs>/{study}/{image}/{method}/score.log",
    params:
        spec=score_spec,
        code=step("study.steps.score"),
    resources:
        kilosamples=work(score_spec, "runs"),
        mem_mb=megabytes(300, 150),
        runtime=minutes(work(score_spec, "runs"), 2),
    run:
        RUN("study.steps.score", locals())


rule picture:
    """Lets one of those PNG files be a target."""
    input:
        scores=rules.score.output,
    output:
        update("<pictures>/{study}/{image}/{method}/{case}.png"),
    log:
        "<logs>/{study}/{image}/{method}/{case}.log",
    params:
        spec=picture_spec,
        code=step("study.steps.picture"),
    localrule: True
    run:
        RUN("study.steps.picture", locals())


use rule picture as true_picture with:
    input:
        scores="<pictures>/{study}/{image}/degraded/scores.json",
    output:
        update("<pictures>/{study}/{image}/true.png"),
    log:
        "<logs>/{study}/{image}/true.log",
    params:
        spec={"run": "true"},
        code=step("study.steps.picture"),


use rule tune_parameters as tune_afresh with:
    input:
        image=tuned_on(rules.image, afresh_spec),
        degraded=tuned_on(rules.degrade, afresh_spec),
        detected=tuned_on(rules.detect, afresh_spec),
        prefiltered=tuned_on(rules.prefilter, afresh_spec),
    output:
        "<work>/{study}/{image}/{method}/tuned-afresh.json",
    log:
        "<logs>/{study}/{image}/{method}/tune-afresh.log",
    params:
        spec=afresh_spec,
        code=tune_code,
    resources:
        kilosamples=search_work(afresh_spec),
        mem_mb=tune_megabytes,
        runtime=minutes(search_work(afresh_spec), 60),


rule parameters:
    """Gather a study's fresh searches into a file that can be stored."""
    input:
        searches=fresh_searches,
        images=images_of_study,
    output:
        "results/parameters/{folder,(stand-ins/)?}{name}.yaml",
    log:
        "<logs>/_parameters/{folder}{name}.log",
    params:
        spec=lambda wildcards: {"stand_ins": bool(wildcards.folder), "smoke": CONFIG.smoke},
        code=step("study.steps.parameters"),
    localrule: True
    run:
        RUN("study.steps.parameters", locals())

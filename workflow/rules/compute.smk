"""image → degrade → detect, prefilter → tune_parameters → solve → score. Resources: see docs/clusters.md."""


rule image:
    """Read a test image, or make its stand-in."""
    input:
        inputs("image"),
    output:
        WORK + "/image/{job}.zip",
    log:
        WORK + "/image/{job}.log",
    params:
        task=task("image"),
    priority: priority("image")
    threads: 1
    resources:
        mem_mb=megabytes("image", 100, 60),
        runtime=2,
    conda:
        ENVIRONMENT
    shell:
        RUN_OR_RECORD


rule degrade:
    """Blur it and add seeded noise."""
    input:
        inputs("degrade"),
    output:
        WORK + "/degrade/{job}.zip",
    log:
        WORK + "/degrade/{job}.log",
    params:
        task=task("degrade"),
    priority: priority("degrade")
    threads: 1
    resources:
        mem_mb=megabytes("degrade", 150, 100),
        runtime=2,
    conda:
        ENVIRONMENT
    shell:
        RUN_OR_RECORD


rule detect:
    """Find the impulses."""
    input:
        inputs("detect"),
    output:
        WORK + "/detect/{job}.zip",
    log:
        WORK + "/detect/{job}.log",
    params:
        task=task("detect"),
    priority: priority("detect")
    threads: 1
    resources:
        mem_mb=megabytes("detect", 400, 60),
        runtime=2,
    conda:
        ENVIRONMENT
    shell:
        RUN_OR_RECORD


rule prefilter:
    """Denoise with BM3D, for the methods that begin so."""
    input:
        inputs("prefilter"),
    output:
        WORK + "/prefilter/{job}.zip",
    log:
        WORK + "/prefilter/{job}.log",
    params:
        task=task("prefilter"),
    priority: priority("prefilter")
    threads: 1
    resources:
        mem_mb=megabytes("prefilter", 500, 150),
        runtime=minutes("prefilter", 10),
    conda:
        ENVIRONMENT
    shell:
        RUN_OR_RECORD


rule tune_parameters:
    """Search for the best PSNR, unless the values are stored."""
    input:
        inputs("tune"),
    output:
        WORK + "/tune/{job}.zip",
    log:
        WORK + "/tune/{job}.log",
    params:
        task=task("tune"),
    priority: priority("tune")
    threads: 1
    resources:
        mem_mb=megabytes("tune", 600, 400),
        runtime=minutes("tune", 60),
    conda:
        ENVIRONMENT
    shell:
        RUN_OR_RECORD


rule solve:
    """Run one method on the cases of one image."""
    input:
        inputs("solve"),
    output:
        WORK + "/solve/{job}.zip",
    log:
        WORK + "/solve/{job}.log",
    params:
        task=task("solve"),
    priority: priority("solve")
    threads: 1
    resources:
        mem_mb=megabytes("solve", 500, 400),
        runtime=minutes("solve", 60),
    conda:
        ENVIRONMENT
    shell:
        RUN_OR_RECORD


rule score:
    """Measure the restorations."""
    input:
        inputs("score"),
    output:
        WORK + "/score/{job}.zip",
    log:
        WORK + "/score/{job}.log",
    params:
        task=task("score"),
    priority: priority("score")
    threads: 1
    resources:
        mem_mb=megabytes("score", 150, 150),
        runtime=2,
    conda:
        ENVIRONMENT
    shell:
        RUN_OR_RECORD

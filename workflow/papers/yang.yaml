# yaml-language-server: $schema=../schemas/study.json
version: 1
title: First- plus second-order TV
citation: Xiaojuan Yang, "An ADMM algorithm for hybrid variational deblurring model".
introduction: The paper claims that adding a second-order term to total variation restores images better than two solvers for ordinary TV, FTVd and Fast TV.
notes:
  - The paper states no intensity scale. We take intensities and σ on 0..255, which its μ suit, in double precision.
departures:
  - name: The image's maximum as the peak
    text: The peak in PSNR is the maximum of the true image, not 255.
    printed: {metrics: {psnr: {peak: 255}}}
    <<: &shown_on {table: 2, images: [barbara], blurs: ["gaussian:7,4"], methods: [ftvd, proposed], metrics: [psnr]}
  - name: Shrinking row by row
    text: p is shrunk row by row, as in Algorithm 1, although the model takes the norm of all four entries.
    printed: {methods: {proposed: {parameters: {shrink: joint}}}}
    <<: *shown_on
    methods: [proposed]
  - name: Tuning μ ourselves
    text: μ is tuned for PSNR in each cell, as the paper did; λ is as printed. Table 1 shows our μ beside the paper's.
    printed: {methods: {ftvd: {tune: {}, parameters: {mu: 7e6}}, proposed: {tune: {}, parameters: {mu: 1e7}}}}
    <<: *shown_on
  - In (10), d₁₂ is updated from d₁₂, as (11) has it.
  - House and Hedgebw are substitutes. The paper's House is darker than the usual one, and Hedgebw was not found.

diagnoses:
  stopped early:
    text: Fast TV was stopped after a fixed number of iterations, before it met the stated tolerance.
    method: fast-tv
    tables: [2]
    fit: {parameter: max_iter, values: [4, 5, 6, 7, 8, 9, 10, 12, 14, 17], images: [barbara]}

conventions: {scale: 255, precision: float64}
metrics:
  psnr: {kind: psnr, peak: max}
  mu: {kind: parameter, label: μ, reciprocal: [fast-tv]}  # the paper weighs the data by μ, fast-tv the coupling
  lam: {kind: parameter, label: λ}

images:
  barbara: {picture: barbara256}
  elaine: {picture: elaine512, step: 2}
  house: {picture: house256, source: substitute}
  hedgebw: {picture: baboon512, step: 2, source: substitute}

methods:
  ftvd:
    label: FTVd
    method: ftvd
    parameters: {beta: 0.01, tol: 1e-4}
    tune: {mu: {low: 1e2, high: 1e8}}
  fast-tv:
    label: Fast TV
    method: fast-tv
    parameters: {theta: 0.1, returns: f}  # the paper calls the deblurred variable u
    tune: {mu: {low: 1e-8, high: 1e-1}}
    fair: {mu: {low: 1e-8, high: 1e-1}, theta: {low: 0.01, high: 10}}
  proposed:
    label: Hybrid TV
    method: hybrid-tv
    proposed: true
    tune: {mu: {low: 1e2, high: 1e8}}
    where:
      - {image: barbara, blur: motion, parameters: {lam: 0.3}}
      - {image: elaine, blur: gaussian, parameters: {lam: 0.4}}
      - {image: elaine, blur: motion, parameters: {lam: 0.7}}
      - {image: house, parameters: {lam: 0.8}}

tables:
  1:
    title: The regularisation parameters
    cases: &cases
      - {images: [barbara, elaine], blurs: ["gaussian:7,4", "motion:40,10"], noises: [sigma=0.001]}
      - {images: [house, hedgebw], blurs: ["gaussian:7,4", "motion:40,10"], noises: [sigma=0.1], yours: true}
    metrics: [mu, lam]
    rows: [image, noise]
    columns: [blur, method]
  2:
    title: PSNR, SSIM and relative error
    cases: *cases
    metrics: [psnr, ssim, reerr]
    rows: [image, noise, method]
    columns: [blur, metric]

figures:
  1:
    kind: panels
    caption: Barbara under Gaussian blur, σ = 0.001.
    cases: [{images: [barbara], blurs: ["gaussian:7,4"], noises: [sigma=0.001]}]
    methods: &shown ["true", degraded, ftvd, fast-tv, proposed]
  2:
    kind: panels
    caption: Barbara under motion blur, σ = 0.001, with a part enlarged.
    cases: [{images: [barbara], blurs: ["motion:40,10"], noises: [sigma=0.001]}]
    methods: *shown
    views: [whole, zoom]
    zoom: [0.1, 0.5, 0.35]
  3:
    kind: panels
    caption: Elaine under Gaussian blur, σ = 0.001, with a part enlarged.
    cases: [{images: [elaine], blurs: ["gaussian:7,4"], noises: [sigma=0.001]}]
    methods: *shown
    views: [whole, zoom]
  4:
    kind: panels
    caption: House under Gaussian blur, σ = 0.1, with SSIM maps.
    cases: [{images: [house], blurs: ["gaussian:7,4"], noises: [sigma=0.1], yours: true}]
    methods: *shown
    views: [whole, ssim]
  5:
    kind: panels
    caption: House under motion blur, σ = 0.1, with a part enlarged.
    cases: [{images: [house], blurs: ["motion:40,10"], noises: [sigma=0.1]}]
    methods: *shown
    views: [whole, zoom]
  6:
    kind: panels
    caption: The substitute for Hedgebw under Gaussian blur, σ = 0.1.
    cases: [{images: [hedgebw], blurs: ["gaussian:7,4"], noises: [sigma=0.1]}]
    methods: *shown
  convergence:  # the paper has no such plot
    kind: convergence
    caption: PSNR in the course of the iteration, under Gaussian blur, σ = 0.1.
    cases: [{yours: true, blurs: ["gaussian:7,4"], noises: [sigma=0.1]}]
    methods: [ftvd, fast-tv, proposed]
  residuals:
    kind: convergence
    caption: Our plot of the objective and the residuals, for Barbara under Gaussian blur, σ = 0.001.
    cases: [{images: [barbara], blurs: ["gaussian:7,4"], noises: [sigma=0.001]}]
    methods: [ftvd, proposed]
    metric: [objective, primal, dual]
    against: [iteration]

theory:
  methods: [proposed]
  cases: [{images: [barbara, elaine], blurs: ["gaussian:7,4", "motion:40,10"], noises: [sigma=0.001]}]
  conditions:
    - {name: u_system, text: "Least eigenvalue in (8)", method: proposed, above: 0}
    - {name: u_block, text: "Least eigenvalue of EᵀE, for the cited theorem", method: proposed, above: 0}

headline: [Hybrid TV beats FTVd in PSNR, Hybrid TV beats Fast TV in PSNR]
claims:
  - &claim {text: Hybrid TV beats FTVd in PSNR, section: "3, 4", method: proposed, against: ftvd, tables: [2]}
  - {<<: *claim, text: Hybrid TV beats FTVd in SSIM, metric: ssim}
  - {<<: *claim, text: Hybrid TV beats FTVd in ReErr, metric: reerr}
  - {<<: *claim, text: Hybrid TV beats Fast TV in PSNR, against: fast-tv}
  - {<<: *claim, text: Hybrid TV beats Fast TV in SSIM, against: fast-tv, metric: ssim}
  - {<<: *claim, text: Hybrid TV beats Fast TV in ReErr, against: fast-tv, metric: reerr}

# yaml-language-server: $schema=../schemas/study.json
version: 1
title: Second-order TV deblurring, first-order TV denoising
citation: Jianguang Zhu, Kai Li and Binbin Hao, "Hybrid variational model based on alternating direction method for image restoration", Advances in Difference Equations 2019:34, doi:10.1186/s13662-018-1908-0.
introduction: The paper claims that second-order TV deblurring, alternated with TV denoising, restores images better than Fast-TV and FNDTV, and in fewer iterations.
departures:
  - name: BSNR by variance
    text: BSNR is the variance form, not the printed norm form.
    printed: {conventions: {bsnr: norm}}
    <<: &shown_on {table: 1, images: [cameraman, couple], blurs: ["gaussian:9,9"], methods: [proposed]}
    metrics: [psnr]
  - name: SSIM with range 1
    text: The paper's SSIM uses range 1 on 0..255 data, which is why it is so low. The usual SSIM stands beside it.
    printed: {metrics: {ssim: {range: 255}}}
    <<: *shown_on
    metrics: [ssim]
  - &early
    name: Our early stop
    text: Our iterations are single sweeps, so the printed stopping rule ends them early. Without it, HTV runs 500.
    printed: {methods: {proposed: {parameters: {tol: 0}}}}
    table: 1
    images: [cameraman, couple, man]
    methods: [proposed]
    metrics: [psnr]
  - {<<: *early, name: "Our early stop, at BSNR 40", text: "At BSNR 40 too, HTV stops before it has converged.", table: 2}
  - An iteration is one ADMM sweep of each step, although Algorithms 1 and 2 each loop until they have converged.
  - The paper does not state β₁, β₂ and η. Ours are calibrated.
  - The u-step follows (2.17); (2.16) has a wrong sign.
  - Fast-TV and FNDTV are tuned for PSNR in each cell, as the paper says they were. It does not list their weights.
  - Lenna, Goldhill and Baboon are substitutes.

diagnoses:
  Fast-TV over-smoothed:
    text: Fast-TV ran with α₁ = 0.003 and one TV weight for the whole table, above the best.
    <<: &fast_tv {method: fast-tv, tables: [1, 2], change: {tune: {}, parameters: {mu: 0.003}}}
    fit: {parameter: tau, values: &above [0.025, 0.035, 0.045, 0.06, 0.08, 0.1], images: [cameraman]}
  Fast-TV under-smoothed:
    text: Fast-TV ran with α₁ = 0.003 and one TV weight for the whole table, below the best.
    <<: *fast_tv
    fit:
      parameter: tau
      values: &below [0.0018, 0.002, 0.0022, 0.0024, 0.0027, 0.003, 0.004, 0.005, 0.0055, 0.006, 0.0065, 0.007, 0.008]
      images: [cameraman]
  FNDTV over-smoothed:
    text: FNDTV ran with α₁ = 0.003 and one TV weight for the whole table, above the best.
    <<: &fndtv {method: fndtv, tables: [1, 2], change: {tune: {}, parameters: {alpha1: 0.003}}}
    fit: {parameter: alpha2, values: *above, images: [cameraman]}
  FNDTV under-smoothed:
    text: FNDTV ran with α₁ = 0.003 and one TV weight for the whole table, below the best.
    <<: *fndtv
    fit: {parameter: alpha2, values: *below, images: [cameraman]}
  Fast-TV was linear:
    text: Fast-TV behaves as the best linear filter does, a Wiener filter that is tuned for PSNR in each case.
    <<: &linear {method: fast-tv, tables: [1, 2], change: {method: wiener, parameters: {}, tune: {tau: null, mu: null, alpha1: null, alpha2: null, balance: {low: 1e-5, high: 0.1}}}}
  FNDTV was linear: {<<: *linear, text: FNDTV behaves as the best linear filter does., method: fndtv}
  large penalty:
    text: HTV's unstated β₁ was so large that the stopping rule ended the iteration early.
    method: proposed
    tables: [1, 2]
    fit: {parameter: beta1, values: [0.003, 0.006, 0.012, 0.025, 0.05, 0.1], images: [cameraman]}
  Fast-TV's one weight:
    text: &one Each method had one weight for the whole table, and those of the baselines were too small. We chose this hypothesis, and HTV's β₂ = 1e-4 in Table 2, after seeing the print.
    <<: *fast_tv
    together: one weight per table
    fit: {parameter: tau, values: &small [0.002, 0.0023, 0.0026, 0.003, 0.0035, 0.005, 0.006, 0.007, 0.0078, 0.009], images: [couple]}
  FNDTV's one weight:
    text: *one
    <<: *fndtv
    together: one weight per table
    fit: {parameter: alpha2, values: *small, images: [couple]}
  HTV's one weight:
    text: *one
    method: proposed
    tables: [1, 2]
    together: one weight per table
    change: {where: [{parameters: {beta1: 1e-3, beta2: 1e-3, eta: 1}}, {blur: motion, parameters: {alpha1: 3e-4, alpha3: 2e-4}}, {noise: bsnr=40, parameters: {beta2: 1e-4}}]}
    fit: {parameter: alpha2, values: [0.002, 0.003, 0.004, 0.006, 0.009, 0.013, 0.018], images: [couple]}

conventions: {scale: 255}
metrics:
  ssim: {kind: ssim, range: 1}
  ssim-usual: {kind: ssim, label: usual SSIM}

images:
  cameraman: {picture: cameraman256}
  couple: {picture: couple512}
  lenna: {picture: lena512, size: 256, resample: bilinear, source: substitute}
  goldhill: {picture: hill512, source: substitute}
  man: {picture: man512}
  baboon: {picture: baboon256, source: substitute}

tuning: {budget: 18}
methods:
  fast-tv:
    label: Fast-TV
    method: fast-tv
    tune: {tau: {low: 5e-4, high: 0.5}, mu: {low: 5e-4, high: 0.1}}
  fndtv:
    label: FNDTV
    method: fndtv
    parameters: {rho: 1e-3}
    tune: {alpha2: {low: 5e-4, high: 0.5}, alpha1: {low: 1e-4, high: 0.1}}
  proposed:
    label: HTV
    method: htv
    proposed: true
    where:
      - {parameters: {beta1: 1e-3, beta2: 1e-3, eta: 1}, calibrated: true}
      - {blur: motion, parameters: {alpha1: 3e-4, alpha3: 2e-4}}
    fair: {alpha2: {low: 2e-4, high: 0.2}, alpha3: {low: 1e-4, high: 0.3}, alpha1: {low: 5e-5, high: 0.1}}
  tv:
    label: Tuned TV
    method: ftvd
    parameters: {beta: 0.05, tol: 1e-4}
    tune: {mu: {low: 2, high: 2000}}

tables:
  1: &table
    title: BSNR 35
    cases:
      - {images: [cameraman, couple], blurs: &gaussian ["gaussian:5,5", "gaussian:7,7", "gaussian:9,9"], noises: [bsnr=35], yours: true}
      - {images: [lenna, goldhill], blurs: &average ["average:7", "average:9", "average:11"], noises: [bsnr=35]}
      - {images: [man, baboon], blurs: ["motion:20,20", "motion:10,100"], noises: [bsnr=35]}
    methods: &compared [fast-tv, fndtv, proposed]
    metrics: [psnr, ssim, ssim-usual]
    rows: [image, blur]
    columns: [method, metric]
  2:
    <<: *table
    title: BSNR 40
    cases:
      - {images: [cameraman, couple], blurs: *gaussian, noises: [bsnr=40], yours: true}
      - {images: [lenna, goldhill], blurs: *average, noises: [bsnr=40]}
      - {images: [man, baboon], blurs: ["motion:20,10", "motion:11,100"], noises: [bsnr=40]}

figures:
  1: {kind: images, caption: The test images.}
  2: &panels
    kind: panels
    caption: Cameraman under 9×9 Gaussian blur at BSNR 35, with a part enlarged and SSIM maps.
    cases: &cameraman [{images: [cameraman], blurs: ["gaussian:9,9"], noises: [bsnr=35], yours: true}]
    methods: [degraded, fast-tv, fndtv, proposed]
    views: [whole, zoom, ssim]
    zoom: [0.15, 0.35, 0.3]
  3: &curve {kind: convergence, caption: SSIM in the course of the iteration for Figure 2., cases: *cameraman, methods: *compared, metric: ssim}
  4:
    <<: *panels
    caption: Lenna under 9×9 average blur at BSNR 35, with a part enlarged and SSIM maps.
    cases: &lenna [{images: [lenna], blurs: ["average:9"], noises: [bsnr=35]}]
    zoom: [0.42, 0.42, 0.3]
  5: {<<: *curve, caption: SSIM in the course of the iteration for Figure 4., cases: *lenna}
  6:
    <<: *panels
    caption: Man under motion blur of length 20 at 20°, BSNR 35, with a part enlarged and SSIM maps.
    cases: &man [{images: [man], blurs: ["motion:20,20"], noises: [bsnr=35]}]
  7: {<<: *curve, caption: SSIM in the course of the iteration for Figure 6., cases: *man}
  8:
    <<: *panels
    caption: Baboon under motion blur of length 10 at 100°, BSNR 35, with a part enlarged and SSIM maps.
    cases: &baboon [{images: [baboon], blurs: ["motion:10,100"], noises: [bsnr=35]}]
    zoom: [0.03, 0.2, 0.3]
  9: {<<: *curve, caption: SSIM in the course of the iteration for Figure 8., cases: *baboon}

theory:
  methods: [proposed]
  cases: [{images: [cameraman], blurs: *gaussian, noises: [bsnr=35, bsnr=40]}]
  conditions:
    - {name: eta, text: The step η, method: proposed, above: 0, below: 1.618}

headline: [HTV beats Fast-TV in PSNR, HTV beats FNDTV in PSNR]
claims:
  - &claim {text: HTV beats Fast-TV in PSNR, section: "3, 4", method: proposed, against: fast-tv, tables: [1, 2]}
  - {<<: *claim, text: HTV beats FNDTV in PSNR, against: fndtv}
  - {<<: *claim, text: HTV beats Fast-TV in the paper's SSIM, metric: ssim}
  - {<<: *claim, text: HTV beats FNDTV in the paper's SSIM, against: fndtv, metric: ssim}
  - {<<: *claim, text: HTV needs fewer iterations than Fast-TV, section: 3, metric: iterations}
  - {<<: *claim, text: HTV needs fewer iterations than FNDTV, section: 3, against: fndtv, metric: iterations}
  - {<<: *claim, text: HTV beats tuned TV in PSNR, against: tv, ablation: true}

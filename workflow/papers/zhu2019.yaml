# yaml-language-server: $schema=../schemas/study.json
version: 1
title: Second-order TV deblurring, first-order TV denoising
citation: Jianguang Zhu, Kai Li and Binbin Hao, "Hybrid variational model based on alternating direction method for image restoration" (2019).
departures:
  - BSNR is the variance form, not the printed norm form.
  - The paper's SSIM uses range 1 on 0..255 data, which is why it reads 0.4 at 27 dB. The usual SSIM stands beside it.
  - An iteration is one ADMM sweep of each step, and the stopping rule watches u, which is returned. β₁ = β₂ = 1e-3 and η = 1, which the paper does not state.
  - The u-step follows (2.17); (2.16) has a wrong sign.
  - Fast-TV and FNDTV are tuned for PSNR in each cell, as the paper says they were. It does not list their weights.
  - Lenna, Goldhill and Baboon are substitutes.

conventions: {scale: 255}
metrics:
  ssim: {kind: ssim, range: 1}
  ssim-usual: {kind: ssim, label: usual SSIM}

images:
  cameraman: {picture: cameraman256}
  couple: {picture: couple512}
  lenna: {picture: lena256, source: substitute}
  goldhill: {picture: hill512, source: substitute}
  man: {picture: man512}
  baboon: {picture: baboon512, source: substitute}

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
    where: [{blur: motion, parameters: {alpha1: 3e-4, alpha3: 2e-4}}]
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

claims:
  - {text: HTV beats Fast-TV in PSNR, method: proposed, against: fast-tv, tables: [1, 2]}
  - {text: HTV beats FNDTV in PSNR, method: proposed, against: fndtv, tables: [1, 2]}
  - {text: HTV beats Fast-TV in the paper's SSIM, method: proposed, against: fast-tv, metric: ssim, tables: [1, 2]}
  - {text: HTV beats tuned TV in PSNR, method: proposed, against: tv, tables: [1, 2], ablation: true}

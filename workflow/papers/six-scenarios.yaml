# yaml-language-server: $schema=../schemas/study.json
version: 1
title: The six classic scenarios, against patch-based methods
citation: Danielyan, Katkovnik and Egiazarian, "BM3D frames and variational image deblurring" (2012).
on_request: true
notes:
  - Each method but auto and best starts from its own rule for the true noise level. One factor on that level is tuned for each blur and noise, on two pictures that are not in the table. auto and best are told only the kernel.
  - GSR's values are those that Zhang, Zhao and Gao published with "Group-based sparse representation for image restoration" (2014).
  - IDD-BM3D's values are not its printed table. They were computed from a third party's saved outputs of the authors' code, so allow 0.05 dB.
  - No constant of auto or best was fitted on these images.

conventions: {noise_scale: 255}
kernels:
  radial:  # 1/(1 + x² + y²) for x and y from −7 to 7
    - &y7 [.010101, .011628, .013333, .015152, .016949, .018519, .019608, .02, .019608, .018519, .016949, .015152, .013333, .011628, .010101]
    - &y6 [.011628, .013699, .016129, .018868, .021739, .02439, .026316, .027027, .026316, .02439, .021739, .018868, .016129, .013699, .011628]
    - &y5 [.013333, .016129, .019608, .02381, .028571, .033333, .037037, .038462, .037037, .033333, .028571, .02381, .019608, .016129, .013333]
    - &y4 [.015152, .018868, .02381, .030303, .038462, .047619, .055556, .058824, .055556, .047619, .038462, .030303, .02381, .018868, .015152]
    - &y3 [.016949, .021739, .028571, .038462, .052632, .071429, .090909, .1, .090909, .071429, .052632, .038462, .028571, .021739, .016949]
    - &y2 [.018519, .02439, .033333, .047619, .071429, .11111, .16667, .2, .16667, .11111, .071429, .047619, .033333, .02439, .018519]
    - &y1 [.019608, .026316, .037037, .055556, .090909, .16667, .33333, .5, .33333, .16667, .090909, .055556, .037037, .026316, .019608]
    - [.02, .027027, .038462, .058824, .1, .2, .5, 1, .5, .2, .1, .058824, .038462, .027027, .02]
    - *y1
    - *y2
    - *y3
    - *y4
    - *y5
    - *y6
    - *y7
  binomial: [[1, 4, 6, 4, 1], [4, 16, 24, 16, 4], [6, 24, 36, 24, 6], [4, 16, 24, 16, 4], [1, 4, 6, 4, 1]]
images:
  cameraman: {picture: cameraman256}
  house: {picture: house256}
  lena: {picture: lena512}
  barbara: {picture: barbara512}
  # For tuning only.
  astronaut: {picture: astronaut}
  coffee: {picture: coffee}

tuning: {budget: 8, images: [astronaut, coffee]}
methods:
  wiener: &tuned {label: Wiener, method: wiener, tune: {strength: {low: 0.0625, high: 16}}}
  richardson-lucy: {<<: *tuned, label: Richardson-Lucy, method: richardson-lucy}
  ftvd: {<<: *tuned, label: Plain TV, method: ftvd}
  hybrid-tv: {<<: *tuned, label: Hybrid TV (yang), method: hybrid-tv}
  firm-frame-tv: {<<: *tuned, label: Firm frame + TV (lv2015), method: firm-frame-tv}
  adm2: {<<: *tuned, label: ADM2 (wu2016), method: adm2}
  adm3: {<<: *tuned, label: ADM3 (wu2016), method: adm3}
  sp-admm: {<<: *tuned, label: SP-ADMM (wu2022), method: sp-admm}
  htv: {<<: *tuned, label: HTV (zhu2019), method: htv}
  auto: {label: auto, method: auto, automatic: true}
  best: {label: best, method: best, automatic: true}
  idd-bm3d: {label: "IDD-BM3D, recomputed", quoted: true}
  gsr: {label: GSR, quoted: true}

ranking: isnr
tables:
  isnr:
    title: Scenarios 1 to 6
    cases:
      - {images: &all [cameraman, house, lena, barbara], blurs: [radial], noises: [sigma=1.41421, sigma=2.82843]}  # σ² = 2, 8
      - {images: *all, blurs: ["average:9"], noises: [bsnr=40]}
      - {images: *all, blurs: [binomial], noises: [sigma=7]}
      - {images: *all, blurs: ["gaussian:25,1.6"], noises: [sigma=2]}
      - {images: *all, blurs: ["gaussian:25,0.4"], noises: [sigma=8]}
    averages: {average: *all}
    metrics: [isnr]
    rows: [blur, noise, method]
    columns: [image]

figures:
  1:
    kind: panels
    caption: Barbara in the second scenario, with a part enlarged.
    cases: [{images: [barbara], blurs: [radial], noises: [sigma=2.82843]}]
    methods: ["true", degraded, wiener, sp-admm, auto, best]
    views: [whole, zoom]
    zoom: [0.1, 0.6, 0.25]

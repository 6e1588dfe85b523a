# yaml-language-server: $schema=../schemas/study.json
version: 1
title: DPIR's Table 6, against learned priors
citation: Zhang, Li, Zuo, Zhang, Van Gool and Timofte, "Plug-and-play image restoration with deep denoiser prior" (2022).
on_request: true
notes:
  - Plug-and-play has the settings of this paper, untuned. Each other method but auto and best starts from its own rule for the true noise level. One factor on that level is tuned for each blur and noise, on two pictures that are not in the table. auto and best are told only the kernel.
  - No constant of auto or best was fitted on these images.

conventions: {noise_scale: 255, observation: 8-bit-before-noise}
scoring: {result: 8-bit}
kernels:
  "levin:2": {picture: im01_ker02, variable: f}
  "levin:4": {picture: im01_ker04, variable: f}
images:
  cameraman: {picture: cameraman256}
  house: {picture: house256}
  monarch: {picture: butterfly256}
  butterfly: {picture: set3c_butterfly}
  leaves: {picture: set3c_leaves}
  starfish: {picture: set3c_starfish}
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
  pnp: {label: Plug-and-play FFDNet, method: pnp, parameters: {denoiser: ffdnet, sigma: noise}}
  epll: {label: EPLL, quoted: true}
  fdn: {label: FDN, quoted: true}
  dmphn: {label: DMPHN, quoted: true}
  ircnn: {label: IRCNN, quoted: true}
  ircnn+: {label: IRCNN+, quoted: true}
  dpir: {label: DPIR, quoted: true}

ranking: 6
tables:
  6:
    title: Two of Levin's kernels at two noise levels
    cases:
      - images: &all [cameraman, house, monarch, butterfly, leaves, starfish]
        blurs: ["levin:2", "levin:4"]
        noises: [sigma=2.55, sigma=7.65]
    averages: {average: *all}
    metrics: [psnr]
    rows: [blur, noise, method]
    columns: [image]

figures:
  1:
    kind: panels
    caption: Leaves under the second kernel, σ = 7.65, with a part enlarged.
    cases: [{images: [leaves], blurs: ["levin:2"], noises: [sigma=7.65]}]
    methods: ["true", degraded, wiener, sp-admm, auto, best]
    views: [whole, zoom]

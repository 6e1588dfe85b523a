# yaml-language-server: $schema=../schemas/study.json
version: 1
title: Denoising Set12
citation: Tian, Xu, Li, Zuo, Fei and Liu, "Attention-guided CNN for image denoising" (2020), Table 6.
on_request: true
notes:
  - The protocol is that of Zhang, Zuo, Chen, Meng and Zhang, "Beyond a Gaussian denoiser" (2017). The means of FFDNet and DRUNet are from Zhang, Li, Zuo, Zhang, Van Gool and Timofte, "Plug-and-play image restoration with deep denoiser prior" (2022).
  - BM3D has nothing to tune. TV has one weight for each noise level, tuned on three pictures that are not in the set.

conventions: {noise_scale: 255, boundary: periodic}
scoring: {result: 8-bit}
images:
  cameraman: {picture: cameraman256}
  house: {picture: house256}
  peppers: {picture: peppers256}
  starfish: {picture: starfish256}
  monarch: {picture: butterfly256}
  airplane: {picture: airplane256}
  parrot: {picture: parrot256}
  lena: {picture: lena512}
  barbara: {picture: barbara512}
  boat: {picture: boat512}
  man: {picture: man512}
  couple: {picture: couple512}
  # For tuning only.
  car: {picture: car512, middle: 192}
  zelda: {picture: zelda512, middle: 192}
  hats: {picture: kodim03, middle: 192, grey: true}

tuning: {budget: 8, images: [car, zelda, hats]}
methods:
  ftvd: {label: TV, method: ftvd, tune: {strength: {low: 0.25, high: 16}}}
  bm3d: {label: BM3D, method: bm3d, parameters: {sigma: noise}}
  ffdnet: {label: FFDNet, method: ffdnet, parameters: {sigma: noise}}
  epll: {label: EPLL, quoted: true}
  wnnm: {label: WNNM, quoted: true}
  tnrd: {label: TNRD, quoted: true}
  dncnn: {label: DnCNN, quoted: true}
  drunet: {label: DRUNet, quoted: true}

tables:
  mean:
    title: Means over the twelve images
    cases: &cases
      - images: &all [cameraman, house, peppers, starfish, monarch, airplane, parrot, lena, barbara, boat, man, couple]
        blurs: [none]
        noises: [sigma=15, sigma=25, sigma=50]
    averages: {set12: *all}
    hidden: *all
    metrics: [psnr]
    rows: [method]
    columns: [noise]
  6:
    title: Each image
    cases: *cases
    methods: [ftvd, bm3d, ffdnet, epll, wnnm, tnrd, dncnn]
    metrics: [psnr]
    rows: [noise, image]

figures:
  1:
    kind: panels
    caption: Parrot at σ = 25, with a part enlarged.
    cases: [{images: [parrot], blurs: [none], noises: [sigma=25]}]
    methods: ["true", degraded, ftvd, bm3d]
    views: [whole, zoom]

# yaml-language-server: $schema=../schemas/study.json
version: 1
title: Super-resolution on Set5
citation: Zhang, Tian, Kong, Zhong and Fu, "Residual dense network for image super-resolution" (2018), Tables 2 and 3.
on_request: true
notes:
  - Our methods restore the Y channel, which is all that is scored. Its small image is rounded to 8 bits once, where the paper's is an RGB file. The Gaussian blur mirrors the borders, where the paper's repeats them.
  - ScSR, Kim and SelfExSR use no network. Their values are from the repository of Huang, Singh and Ahuja, "Single image super-resolution from transformed self-exemplars" (2015), whose scoring we have not checked.
  - The parameters are tuned for each operator on three pictures that are not in the set.

conventions: {boundary: reflexive, observation: 8-bit}
scoring: {result: 8-bit, border: 3}
metrics:
  psnr-2: {kind: psnr, label: PSNR, scoring: &two {result: 8-bit, border: 2}}
  ssim-2: {kind: ssim, label: SSIM, scoring: *two}
  psnr-4: {kind: psnr, label: PSNR, scoring: &four {result: 8-bit, border: 4}}
  ssim-4: {kind: ssim, label: SSIM, scoring: *four}
images:
  x2: {picture: set5_*, grey: y, multiple: 2}
  x3: {picture: set5_*, grey: y, multiple: 3}
  x4: {picture: set5_*, grey: y, multiple: 4}
  # For tuning only.
  car: {picture: car512, middle: 192, grey: y}
  zelda: {picture: zelda512, middle: 192, grey: y}
  hats: {picture: kodim03, middle: 192, grey: y}

tuning: {budget: 12, images: [car, zelda, hats]}
methods:
  bicubic: {label: Bicubic, method: bicubic}
  ftvd: {label: TV, method: ftvd, parameters: {beta: 30, tol: 1e-4}, tune: {mu: {low: 1e3, high: 1e6}}}
  idbp: &idbp {label: IDBP, method: idbp, tune: {first: {low: 0.05, high: 0.8}, last: {low: 0.004, high: 0.05}}}
  idbp-momentum: {<<: *idbp, label: IDBP with momentum, parameters: {momentum: 0.8}}
  pnp:
    label: Plug-and-play FFDNet
    method: pnp
    parameters: {denoiser: ffdnet, steps: 24}
    tune: {last: [0.0015, 0.003, 0.006, 0.012]}
  scsr: {label: ScSR, quoted: true}
  kim: {label: Kim, quoted: true}
  selfexsr: {label: SelfExSR, quoted: true}
  spmsr: {label: SPMSR, quoted: true}
  srcnn: {label: SRCNN, quoted: true}
  ircnn-g: {label: IRCNN, quoted: true}
  lapsrn: {label: LapSRN, quoted: true}
  rdn: {label: RDN, quoted: true}

tables:
  x2: &table
    title: Bicubic shrinking by 2
    cases: [{images: [x2], blurs: ["bicubic:2"]}]
    hidden: [x2]
    metrics: [psnr-2, ssim-2]
    rows: [method]
    columns: [metric]
  x3:
    <<: *table
    title: Bicubic shrinking by 3
    cases: [{images: [x3], blurs: ["bicubic:3"]}]
    hidden: [x3]
    metrics: [psnr, ssim]
  x4:
    <<: *table
    title: Bicubic shrinking by 4
    cases: [{images: [x4], blurs: ["bicubic:4"]}]
    hidden: [x4]
    metrics: [psnr-4, ssim-4]
  blurred:
    <<: *table
    title: A Gaussian blur, then every third pixel
    cases: [{images: [x3], blurs: ["gaussian:7,1.6 down:3"]}]
    hidden: [x3]
    metrics: [psnr, ssim]

figures:
  1:
    kind: panels
    caption: Butterfly, enlarged three times.
    cases: [{images: [x3/set5_butterfly], blurs: ["bicubic:3"]}]
    methods: ["true", bicubic, ftvd, idbp, idbp-momentum]
    views: [whole, zoom]

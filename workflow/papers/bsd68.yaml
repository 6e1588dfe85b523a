# yaml-language-server: $schema=../schemas/study.json
version: 1
title: Denoising BSD68
citation: 'Zhang, Zuo and Zhang, "FFDNet: toward a fast and flexible solution for CNN-based image denoising" (2018), the table in its repository.'
on_request: true
notes:
  - The noise is neither clipped nor rounded, and the result is both. Nothing is tuned.

conventions: {noise_scale: 255}
scoring: {result: 8-bit}
images:
  bsd68: {picture: "test0??"}

methods:
  bm3d: {label: BM3D, method: bm3d, parameters: {sigma: noise}}
  ffdnet: {label: FFDNet, method: ffdnet, parameters: {sigma: noise}}
  wnnm: {label: WNNM, quoted: true}
  mlp: {label: MLP, quoted: true}
  tnrd: {label: TNRD, quoted: true}
  dncnn: {label: DnCNN, quoted: true}

tables:
  1:
    title: Means over the 68 grey images
    cases: [{images: [bsd68], blurs: [none], noises: [sigma=15, sigma=25, sigma=35, sigma=50, sigma=75]}]
    hidden: [bsd68]
    metrics: [psnr]
    rows: [method]
    columns: [noise]

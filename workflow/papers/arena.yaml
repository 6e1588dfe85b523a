# yaml-language-server: $schema=../schemas/study.json
version: 1
title: Every method on one suite
on_request: true

conventions: {noise_scale: 255}
images:
  cameraman: {picture: cameraman256}
  house: {picture: house256}
  barbara: {picture: barbara256}
  einstein: {picture: einstein256}
  montage: {picture: montage256}
  redcar: {picture: redcar_bsds29030, size: 192}
  # For tuning only.
  lena: {picture: lena256}
  peppers: {picture: peppers256}

# Each method starts from its own choice for the true noise level, and one factor on that level is tuned.
tuning: {budget: 10, images: [lena, peppers]}
every_method: {strength: {low: 0.0625, high: 16}}
methods:
  auto-untuned: {label: "auto, untuned", method: auto, automatic: true}
  best-untuned: {label: "best, untuned", method: best, automatic: true}

ranking: suite
tables:
  suite:
    title: Every method on every case
    cases:
      - {images: &all [cameraman, house, barbara, einstein, montage, redcar], blurs: ["disk:4"], noises: [sigma=1], yours: true}
      - {images: *all, blurs: ["gaussian:9,2"], noises: [sigma=2], yours: true}
      - {images: *all, blurs: ["motion:15,30"], noises: [sigma=4], yours: true}
      - {images: *all, blurs: ["average:5"], noises: [sigma=8], yours: true}
      - {images: *all, blurs: ["gaussian:7,2"], noises: [sigma=2 salt-pepper=0.4], yours: true}
      - {images: *all, blurs: ["disk:3"], noises: [sigma=2 random=0.2], yours: true}
    metrics: [psnr, ssim, seconds]
    rows: [blur, noise, method]
    columns: [image]

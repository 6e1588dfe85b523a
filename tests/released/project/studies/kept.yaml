version: 1
title: A study with a hidden set
conventions: {noise_scale: 255}
images:
  camera: {picture: camera, size: 40}
  coins: {picture: coins, size: 40}
  moon: {picture: moon, size: 40}
  text: {picture: text, size: 40}
methods:
  tv: {method: ftvd, proposed: true, tune: {mu: {low: 10, high: 1e5}}}
  linear: {method: wiener, parameters: {balance: 0.02}}
tuning: {budget: 4}
tables:
  1:
    cases: &cases [{images: [camera, coins, moon, text], blurs: ["average:3"], noises: [sigma=2, sigma=10]}]
    methods: [degraded, linear, tv]
    metrics: [psnr, iterations]
    averages: {others: [coins, moon, text]}
    hidden: [coins, moon, text]
    draws: 3
ranking: 1
figures:
  1:
    kind: panels
    caption: The camera.
    cases: [{images: [camera], blurs: ["average:3"], noises: [sigma=2]}]
    methods: [degraded, tv]

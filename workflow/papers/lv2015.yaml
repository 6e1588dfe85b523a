# yaml-language-server: $schema=../schemas/study.json
version: 1
title: Firm-thresholded framelets plus TV
citation: Xiao-Guang Lv, Yong-Zhong Song and Fang Li, "An efficient nonconvex regularization for wavelet frame and total variation based image restoration" (2015).
introduction: The paper claims that framelets under a nonconvex penalty, together with TV, restore images better than framelets or TV alone.
departures:
  - name: BSNR by variance
    text: BSNR is the variance form, 10 log₁₀(var(Hf)/σ²), not the printed norm form.
    printed: {conventions: {bsnr: norm}}
    <<: &shown_on {table: 1, images: [bridge, barbara], blurs: ["motion:7,45"], metrics: [psnr]}
    methods: [proposed]
  - name: Downsampled SSIM
    text: SSIM is Wang's variant with automatic downsampling, which is why the 512² images score so much higher.
    printed: {metrics: {ssim: {variant: valid}}}
    <<: *shown_on
    images: [elaine]
    methods: [tv]
    metrics: [ssim]
  - name: Two levels of framelets
    text: The frame is two levels of piecewise-linear framelets, with the low-pass band unshrunk. The paper names neither.
    printed: {methods: {frame: {parameters: {levels: 1}}}}
    <<: *shown_on
    methods: [frame]
  - name: An isotropic TV baseline
    text: The TV baseline is isotropic, although the paper's own model uses anisotropic TV.
    printed: {methods: {tv: {method: tv-aniso, parameters: {lam: 0.05, beta: null, gamma: null}}}}
    <<: *shown_on
    methods: [tv]
  - Equation (14) lacks Dᵀ in its last term, and the iteration starts from u = Wg and v = Dg. As printed, the sizes do not match.
  - α = β and the ratio μσ₁/α are tuned for PSNR in each cell, as the paper's were.
  - Brain, House and Butterfly are substitutes.

conventions: {scale: 255}
metrics:
  ssim: {kind: ssim, variant: downsampled}

images:
  brain: {picture: brain256, source: substitute}
  house: {picture: house256, source: substitute}
  bridge: {picture: bridge512, step: 2}
  barbara: {picture: barbara256}
  einstein: {picture: einstein256_pyrtools}
  elaine: {picture: elaine512}
  zelda: {picture: zelda512}
  car: {picture: car512}
  butterfly: {picture: butterfly256, source: substitute}

tuning: {budget: 24}
methods:
  frame:
    label: Frame
    method: frame
    tune: {alpha: {low: 5e-4, high: 0.5}}
    fair: {alpha: {low: 5e-4, high: 0.5}, rho: {low: 1e-4, high: 0.1}}
  tv:
    label: TV
    method: ftvd
    parameters: {beta: 0.05, gamma: 1, max_iter: 100}
    tune: {mu: {low: 1, high: 1000}}
    fair: {mu: {low: 1, high: 1000}, beta: {low: 0.002, high: 2}}
  proposed:
    label: Firm frame + TV
    method: firm-frame-tv
    proposed: true
    tune: {alpha: {low: 5e-4, high: 0.5}, ratio: {low: 1.2, high: 40}}
  captioned:
    label: Firm frame + TV, untuned
    method: firm-frame-tv
    proposed: true
    variant_of: proposed
    parameters: {alpha: 0.01, ratio: 2}
    where: [{image: brain, parameters: {alpha: 0.005, ratio: 5}}, {image: house, parameters: {alpha: 0.006, ratio: 3}}]
  soft:
    label: Soft frame + TV
    method: firm-frame-tv
    parameters: {thresholding: soft}
    tune: {alpha: {low: 5e-4, high: 0.5}}

labels: {"average:9": Defocus, "motion:7,45": Motion, "gaussian:7,2": Gauss}
tables:
  1:
    title: The three methods under three blurs
    cases:
      - {images: &all [brain, house, bridge, barbara, einstein, elaine, zelda, car, butterfly],
         blurs: ["average:9"], noises: [bsnr=40], yours: true}
      - {images: *all, blurs: ["motion:7,45"], noises: [bsnr=35], yours: true}
      - {images: *all, blurs: ["gaussian:7,2"], noises: [bsnr=30], yours: true}
    methods: &compared [frame, tv, proposed]
    columns: [metric, method]
  captions:
    title: The cases of Figures 3, 4, 6 and 7 with their captions' parameters, against the values of Table 1
    cases:
      - {images: [brain, house], blurs: ["average:9"], noises: [bsnr=40]}
      - {images: [bridge], blurs: ["motion:7,45"], noises: [bsnr=35]}
      - {images: [einstein], blurs: ["gaussian:7,2"], noises: [bsnr=30]}
    methods: [captioned]
    columns: [method, metric]

figures:
  1: {kind: curves, caption: Nonconvex penalty functions., family: nonconvex, parameter: 1, reach: 3}
  2: {kind: images, caption: The test images.}
  3:
    kind: panels
    caption: Brain under out-of-focus blur at BSNR 40, with SSIM maps. The paper's method has the parameters of the printed caption, and the others are tuned.
    cases: [{images: [brain], blurs: ["average:9"], noises: [bsnr=40]}]
    methods: &shown ["true", degraded, frame, tv, captioned]
    views: [whole, ssim]
  4:
    kind: panels
    caption: House under out-of-focus blur at BSNR 40, with SSIM maps. The paper's method has the parameters of the printed caption, and the others are tuned.
    cases: [{images: [house], blurs: ["average:9"], noises: [bsnr=40], yours: true}]
    methods: *shown
    views: [whole, ssim]
  5:
    kind: convergence
    caption: PSNR in the course of the iteration, under out-of-focus blur at BSNR 40.
    cases: [{images: [brain, house], blurs: ["average:9"], noises: [bsnr=40], yours: true}]
    methods: *compared
  6:
    kind: panels
    caption: Bridge under motion blur at BSNR 35, with SSIM maps. The paper's method has the parameters of the printed caption, and the others are tuned.
    cases: [{images: [bridge], blurs: ["motion:7,45"], noises: [bsnr=35]}]
    methods: *shown
    views: [whole, ssim]
  7:
    kind: panels
    caption: Einstein under Gaussian blur at BSNR 30, with SSIM maps. The paper's method has the parameters of the printed caption, and the others are tuned.
    cases: &einstein [{images: [einstein], blurs: ["gaussian:7,2"], noises: [bsnr=30]}]
    methods: *shown
    views: [whole, ssim]
  8: {kind: panels, caption: A part of Figure 7., cases: *einstein, methods: *shown, views: [zoom], zoom: [0.2, 0.3, 0.3]}
  9: {kind: panels, caption: Another part of Figure 7., cases: *einstein, methods: *shown, views: [zoom], zoom: [0.6, 0.35, 0.3]}

theory:
  methods: [proposed, soft]  # the convex model is the control
  cases:
    - {images: &small [bridge, barbara, einstein], blurs: ["average:9"], noises: [bsnr=40]}
    - {images: *small, blurs: ["motion:7,45"], noises: [bsnr=35]}
    - {images: *small, blurs: ["gaussian:7,2"], noises: [bsnr=30]}
  conditions:
    - {name: convexity, text: "Bound on the least eigenvalue in Theorem 1", method: proposed, above: 0}

headline: [The hybrid model beats framelets in PSNR, The hybrid model beats TV in PSNR]
claims:
  - &claim {text: The hybrid model beats framelets in PSNR, section: "abstract, 4", method: proposed, against: frame, tables: [1]}
  - {<<: *claim, text: The hybrid model beats TV in PSNR, against: tv}
  - {<<: *claim, text: The hybrid model beats framelets in SSIM, metric: ssim}
  - {<<: *claim, text: The hybrid model beats TV in SSIM, against: tv, metric: ssim}
  - {<<: *claim, text: Firm thresholding beats soft thresholding in PSNR, against: soft, ablation: true}

# yaml-language-server: $schema=../schemas/study.json
version: 1
title: Impulse plus Gaussian noise
citation: Tingting Wu, "Variable splitting based method for image restoration with impulse plus Gaussian noise", Mathematical Problems in Engineering 2016, article 3151303, doi:10.1155/2016/3151303.
introduction: The paper claims that its three ADMM solvers remove blur, Gaussian noise and impulses faster than the alternating methods HNW08 and HNW09.
departures:
  - name: σ is a standard deviation
    text: The "variance σ² = 0.005" is a standard deviation.
    printed: {conventions: {sigma: variance}}
    <<: &table_2 {table: 2, images: [cameraman], blurs: ["average:9"], noises: [sigma=0.005], metrics: [iterations, snr]}
    methods: [adm2]
  - name: A larger τ for σ = 0.01
    text: Table 2's rows for σ = 0.01 use τ = 3e-4, with β = 20τ, not the printed τ = 1e-4. The value is calibrated.
    printed: {methods: {adm2: {where: []}}}
    <<: *table_2
    noises: [sigma=0.01]
    methods: [adm2]
  - name: HNW08's coupling
    text: HNW08 has the coupling μ = 0.01, not the printed μ = 1. The value is calibrated.
    printed: {methods: {hnw08: {where: [{parameters: {mu: 1}}]}}}
    <<: *table_2
    methods: [hnw08]
  - name: HNW09's coupling
    text: HNW09 has μ = 100τ, as HNW08 has, not the printed μ = 1. The value is calibrated.
    printed: {methods: {hnw09: {where: [{parameters: {mu: 1}}]}}}
    <<: &table_3 {table: 3, blurs: ["gaussian:7,2"], noises: [sigma=0.005 salt-pepper=0.3], metrics: [snr]}
    methods: [hnw09]
  - name: Keeping Chambolle's dual
    text: Chambolle's dual field is kept between iterations. The paper does not say.
    printed: {methods: {adm2: {parameters: {warm: false}}}}
    <<: *table_2
    methods: [adm2]
  - name: AMF's windows reach 39×39
    text: AMF's "window size 19" is read as a half-width, so windows grow to 39×39.
    printed: {conventions: {amf_window: 19}}
    <<: *table_3
    noises: [sigma=0.005 salt-pepper=0.9]
    methods: [adm3]
  - name: ACWMF repairs in place
    text: ACWMF repairs in place as it scans, rather than filtering all pixels at once.
    printed: {conventions: {acwmf: at-once}}
    <<: *table_3
    table: 4
    noises: [sigma=0.005 random=0.5]
    methods: [adm3]
  - Conjugate gradients start from zero, and ADMGB's step is α = 0.99. The paper states neither.
  - With unequal β₁, β₂ and β₃, equations (41), (43) and (51) are derived again with the weights.
  - A cell with impulse noise is the median of nine draws, because one draw can be several dB off.
  - Figure 8 uses radius 3, as the text and Table 4 do, not the 7 of its caption.
  - Shape is a substitute. Published seconds are another machine's, so only their ratios compare.

diagnoses:
  ADM3 ran longer: &longer
    text: With 90% impulses, the paper's run came nearer to convergence than ours. The tolerance is 5e-5 here.
    method: adm3
    tables: [3]
    noises: [sigma=0.005 salt-pepper=0.9]
    change: {parameters: {tol: 5e-5, max_iter: 3000}}
  ADMGB ran longer: {<<: *longer, method: admgb}
  ADM3 had a smaller penalty: &smaller {<<: *longer, text: "With 90% impulses, β₃ was 0.01, which converges sooner.", change: {parameters: {beta3: 0.01}}}
  ADMGB had a smaller penalty: {<<: *smaller, method: admgb}

conventions: {boundary: reflexive, amf_window: 39}

images:
  shape: {picture: shape256, size: 109, resample: nearest, invert: true, frame: 128, source: substitute}
  cameraman: {picture: cameraman256}
  barbara: {picture: barbara512}
  man: {picture: man512}
  boat: {picture: boat512}
  hill: {picture: hill512}
  halves: {picture: halves, size: 50}
smoke: [cameraman, halves]

methods:
  hnw08:
    label: HNW08
    method: fast-tv
    where:
      - &coupling {parameters: {mu: 0.01}, calibrated: true}
      - &noisier {noise: sigma=0.01, parameters: {tau: 3e-4}, calibrated: true}
    fair: {tau: &tau {low: 1e-5, high: 1e-2}, mu: {low: 1e-3, high: 1}}
  hnw09:
    label: HNW09
    method: fast-tv
    parameters: {steps: 5, tol: 5e-4}
    where: [*coupling, {noise: sigma=0.005 random, parameters: {tau: 3e-3, mu: 0.3}, calibrated: true}]
    fair: {tau: *tau, mu: {low: 1e-3, high: 1}}
  adm2:
    label: ADM2
    method: adm2
    proposed: true
    where:
      - *noisier
      - {noise: sigma=0.005 salt-pepper, parameters: {beta: 1e-3, steps: 5, tol: 5e-4}}
      - {noise: sigma=0.005 random, parameters: {tau: 3e-3, beta: 5e-2, steps: 5, tol: 5e-4}}
    fair: {tau: *tau, beta: {low: 2e-4, high: 0.5}}
  adm3: &adm3
    label: ADM3
    method: adm3
    proposed: true
    where: [{noise: sigma=0.005 random, parameters: {tau: 3e-3, beta1: 5e-2, beta2: 5e-2, beta3: 1}}]
    fair: {tau: *tau, beta3: {low: 3e-3, high: 10}}
  admgb: {<<: *adm3, label: ADMGB, method: admgb}
  adm3-p1:  # The paper gives no parameters for p = 1. The data term is 1/σ = 200 times as steep, and so is all else.
    label: ADM3, p = 1
    method: adm3
    proposed: true
    variant_of: adm3
    parameters: {p: 1, mu: 200, beta1: 0.2, beta2: 0.2, beta3: 20}
    where: [{noise: sigma=0.005 random, parameters: {beta1: 2, beta2: 2}}]
    tune: {tau: {low: 1e-3, high: 1}}

labels:
  {"average:7": Uniform, "average:9": Uniform, "average:11": Uniform,
   "gaussian:7,2": Gaussian, "gaussian:9,2": Gaussian, "gaussian:11,5": Gaussian,
   "disk:3": Out-of-focus, "disk:7": Out-of-focus, "disk:9": Out-of-focus}
tables:
  1:
    title: The problems for Gaussian noise removal
    cases: &gaussian
      - {images: [shape], blurs: ["average:7", "gaussian:7,2", "disk:3"], noises: &levels [sigma=0.005, sigma=0.01]}
      - {images: [cameraman], blurs: ["average:9", "gaussian:9,2", "disk:7"], noises: *levels, yours: true}
      - {images: [barbara], blurs: ["average:11", "gaussian:11,5", "disk:9"], noises: *levels}
    metrics: []
    rows: [image]
    columns: [blur]
  2:
    title: Gaussian noise
    cases: *gaussian
    methods: [hnw08, adm2]
    metrics: &metrics [iterations, seconds, snr]
    rows: [blur, noise, method]
    columns: [image]
  3:
    title: Salt-and-pepper plus Gaussian noise
    draws: &draws 9
    cases:
      - images: [cameraman]
        blurs: ["gaussian:7,2", "disk:3"]
        noises: &salt [sigma=0.005 salt-pepper=0.3, sigma=0.005 salt-pepper=0.5, sigma=0.005 salt-pepper=0.7, sigma=0.005 salt-pepper=0.9]
        yours: true
    methods: &masked [hnw09, adm2, adm3, admgb]
    metrics: *metrics
  4:
    title: Random-valued plus Gaussian noise
    draws: *draws
    cases:
      - images: [cameraman]
        blurs: ["gaussian:7,2", "disk:3"]
        noises: &random [sigma=0.005 random=0.2, sigma=0.005 random=0.3, sigma=0.005 random=0.4, sigma=0.005 random=0.5]
        yours: true
    methods: *masked
    metrics: *metrics
  fig6:
    title: The results in the caption of Figure 6
    draws: *draws
    cases: &fig6 [{images: [barbara, man, boat, hill], blurs: ["disk:7"], noises: [sigma=0.005 salt-pepper=0.7]}]
    methods: [adm3]
    metrics: *metrics
  fig9:
    title: The results in the caption of Figure 9
    draws: *draws
    cases: &fig9 [{images: [barbara, man, boat, hill], blurs: ["disk:7"], noises: [sigma=0.005 random=0.4]}]
    methods: [adm3]
    metrics: *metrics
  p1:
    title: Our own table of the data terms p = 2 and p = 1, which the paper calls similar. Only p = 1 has its τ tuned
    cases: [{images: [cameraman, barbara, boat], blurs: ["disk:3"], noises: [sigma=0.005 salt-pepper=0.5, sigma=0.005 random=0.3]}]
    methods: [adm3, adm3-p1]
    metrics: [iterations, snr]

figures:
  1:
    kind: panels
    caption: A white and black image under 10% salt-and-pepper noise and 10% random-valued noise.
    cases: [{images: [halves], blurs: [none], noises: [salt-pepper=0.1, random=0.1]}]
    methods: ["true", degraded]
  2: {kind: images, caption: The test images.}
  3:
    kind: panels
    caption: Out-of-focus blur with σ = 0.01, and ADM2's restorations.
    cases:
      - {images: [shape], blurs: ["disk:3"], noises: [sigma=0.01]}
      - {images: [cameraman], blurs: ["disk:7"], noises: [sigma=0.01]}
      - {images: [barbara], blurs: ["disk:9"], noises: [sigma=0.01]}
    methods: [degraded, adm2]
  4:
    kind: convergence
    caption: SNR against iterations and time, under Gaussian blur and 70% salt-and-pepper noise.
    cases: [{images: [cameraman], blurs: ["gaussian:7,2"], noises: [sigma=0.005 salt-pepper=0.7], yours: true}]
    methods: *masked
    metric: snr
  5:
    kind: panels
    caption: Gaussian blur with salt-and-pepper noise, the output of AMF, and ADM3's restorations.
    cases: [{images: [cameraman], blurs: ["gaussian:7,2"], noises: *salt}]
    methods: [degraded, filtered, adm3]
  6: {kind: panels, caption: "Out-of-focus blur with 70% salt-and-pepper noise, and ADM3's restorations.", cases: *fig6, methods: [degraded, adm3]}
  7:
    kind: convergence
    caption: SNR against iterations and time, under out-of-focus blur and 40% random-valued noise.
    cases: [{images: [cameraman], blurs: ["disk:3"], noises: [sigma=0.005 random=0.4]}]
    methods: *masked
    metric: snr
  8:
    kind: panels
    caption: Out-of-focus blur with random-valued noise, the output of ACWMF, and ADM3's restorations.
    cases: [{images: [cameraman], blurs: ["disk:3"], noises: *random}]
    methods: [degraded, filtered, adm3]
  9: {kind: panels, caption: "Out-of-focus blur with 40% random-valued noise, and ADM3's restorations.", cases: *fig9, methods: [degraded, adm3]}
  comparison:  # none of the paper's figures has its methods side by side
    kind: panels
    caption: The four methods under Gaussian blur and 70% salt-and-pepper noise.
    cases: [{yours: true, blurs: ["gaussian:7,2"], noises: [sigma=0.005 salt-pepper=0.7]}]
    methods: ["true", degraded, filtered, hnw09, adm2, adm3, admgb]

theory:
  methods: [adm2, adm3, admgb]
  iterations: 512
  cases: [{images: [cameraman], blurs: ["gaussian:7,2"], noises: [sigma=0.005 salt-pepper=0.5, sigma=0.005 random=0.3]}]
  conditions:
    - {name: x_error, text: Relative error of the x-step, method: adm2, below: 1e-6}
    - {name: alpha, text: The step α, method: admgb, above: 0.5, below: 1}

headline: [ADM2 takes less time than HNW08, ADM3 takes less time than HNW09, ADMGB takes less time than HNW09]
claims:
  - &gaussian_claim {text: ADM2 needs fewer iterations than HNW08, section: "5.1", method: adm2, against: hnw08, metric: iterations, tables: [2]}
  - {<<: *gaussian_claim, text: ADM2 takes less time than HNW08, metric: seconds}
  - &claim {text: ADM3 takes less time than HNW09, section: "5.2", method: adm3, against: hnw09, metric: seconds, tables: [3, 4]}
  - {<<: *claim, text: ADM3 takes less time than ADM2, against: adm2}
  - {<<: *claim, text: ADMGB takes less time than HNW09, method: admgb}
  - {<<: *claim, text: ADMGB takes less time than ADM2, method: admgb, against: adm2}
  - {text: p = 1 comes within 0.5 dB of p = 2, section: 6, method: adm3-p1, against: adm3, metric: snr, within: 0.5, tables: [p1]}
  - {<<: *claim, text: ADM2 needs fewer iterations than HNW09, method: adm2, metric: iterations, ablation: true}
  - {<<: *gaussian_claim, text: ADM2 beats HNW08 in SNR, metric: snr, ablation: true}
  - {<<: *claim, text: ADM3 beats HNW09 in SNR, metric: snr, ablation: true}

# yaml-language-server: $schema=../schemas/study.json
version: 1
title: BM3D, then SP-ADMM on smoothed TV
citation: Caiying Wu, Xiaojuan Chen, Qiyu Jin and Jein-Shan Chen, "Applying smoothing technique and semi-proximal ADMM for image deblurring" (2022).
introduction: The paper claims that BM3D followed by a smoothed TV model restores images better than five other methods, and that its smoothing function φ₂ is the worst of four.
departures:
  - Images are solved on [0, 1], with σ stated on 0..255 and the noise unclipped.
  - name: Periodic borders
    text: Blur and differences are periodic. The text defines differences that stop at the border, but solves by FFT.
    printed: {conventions: {boundary: reflexive}}
    <<: &shown_on {table: 3, images: [cameraman], metrics: [psnr]}
    methods: [degraded, tv]
  - name: MATLAB's SSIM
    text: SSIM is MATLAB's ssim(), which reads a colour image as one volume, not that of the paper that is cited.
    printed: {metrics: {ssim: {variant: valid}}}
    <<: *shown_on
    images: [cameraman, duck]
    methods: [degraded]
    metrics: [ssim]
  - name: BM3D on each channel alone
    text: BM3D treats each channel of a colour image alone, where its authors would use CBM3D. The paper does not say.
    printed: {methods: {phi3: {prefilter: false, parameters: {sigma: noise, cbm3d: true}}}}
    <<: *shown_on
    images: [duck]
    methods: [phi3]
  - name: Stopping on the change
    text: The stopping rule is read as the RMS change between iterates. As printed it needs the true image, and would always run all 500 iterations.
    printed: {methods: {phi3: {parameters: {tol: 0}}}}
    <<: *shown_on
    methods: [phi3]
  - name: Without Step 4's stop
    text: Step 4 of Algorithm 1 has another stopping rule than the experiments, and no tolerance. We follow the experiments, and try Step 4 with their tolerance.
    printed: {methods: {phi3: {parameters: {step4: true}}}}
    <<: *shown_on
    methods: [phi3]
  - name: Tuning once for all images
    text: Parameters are tuned within the paper's own ranges, once for each blur and noise level, on five 256² grey images. The paper chose them for each cell and does not list them.
    printed: {tuning: {images: []}}
    <<: *shown_on
    table: 2
    images: [shepp-logan, cameraman]
    methods: [phi3]
  - name: Stopping TV when it has settled
    text: The TV baseline is anisotropic, and stops at a relative change of 1e-5. Its authors' solver always runs 1000 iterations.
    printed: {methods: {tv: {parameters: {tol: 0}}}}
    <<: *shown_on
    methods: [tv]
  - ρ₁ = ρ₂ = 1e-3, which the paper does not state.
  - SOCF's text was not available. A framelet method takes its place, and is shown beside SOCF's numbers but never scored against them.
  - Shape150 and Plate are substitutes, and so the averages are too. Figure 5's "AB(20, 60)" is no kernel that the paper defines; we use AB(9, 9).

diagnoses:
  no TV term:
    text: φ₂'s TV term did nothing, which leaves a linear Tikhonov filter after BM3D. A vast μ₁ switches that term off.
    method: phi2
    tables: [1, 2, 3]
    change: {tune: {}, parameters: {mu1: 1e6, beta: 1}}
    fit: {parameter: mu, values: [150, 200, 300, 400, 500, 700, 1000], images: &four [house, pepper, cameraman, montage]}
  smaller TV weight:
    text: TV ran at a smaller μ than the best of its printed grid, 120 to 200.
    method: tv
    tables: [1, 2, 3]
    fit: {parameter: mu, values: [40, 50, 60, 70, 80, 100, 120, 150, 170], images: *four}
  smaller DCA weight:
    text: DCA ran at a μ below its printed grid, 160 to 220.
    method: dca
    tables: [2, 3]
    fit: {parameter: mu, values: [60, 80, 100, 120, 140], images: *four}
  smaller threshold:
    text: TRL2 ran at another τ of its printed grid than the best.
    method: trl2
    tables: [2]
    fit: {parameter: tau, values: [0.04, 0.05, 0.06], images: *four}
  anisotropic form:
    text: TRL2 truncated each difference on its own, and ran 500 iterations. It is tuned as before.
    <<: &trl2 {method: trl2, tables: [1, 2, 3]}
    change: {parameters: {anisotropic: true, max_iter: 500}}
  anisotropic, another α:
    text: TRL2 was anisotropic, with τ = 0.06, β = 100 and another α of its grid than the best. We chose τ and β after seeing the print.
    <<: *trl2
    change: {tune: {}, parameters: {anisotropic: true, max_iter: 500, tau: 0.06, beta: 100}}
    fit: {parameter: alpha, values: [60, 80, 100, 120], images: *four}

conventions: {noise_scale: 255}
metrics:
  ssim: {kind: ssim, variant: matlab}

images:
  shepp-logan: {picture: phantom}
  shape150: {picture: shape256, source: substitute}
  house: {picture: house256}
  boat: {picture: boat512}
  pepper: {picture: peppers256}
  cameraman: {picture: cameraman256}
  hill: {picture: hill512}
  montage: {picture: montage256}
  man: {picture: man512}
  barbara: {picture: barbara512}
  couple: {picture: couple512}
  plate: {picture: kodim08, source: substitute}
  duck: {picture: duck_bsds8068}
  building: {picture: building_bsds223060}
  hats: {picture: kodim03}
  redcar: {picture: redcar_bsds29030}
smoke: [duck]
smoke_exact: {images: [shepp-logan], tables: [1, 2, 3]}

tuning: {budget: 12, images: [shepp-logan, house, pepper, cameraman, montage]}
methods:
  tv:
    label: TV
    method: tv-aniso
    parameters: {lam: 10, tol: 1e-5}
    tune: {mu: [120, 150, 160, 170, 180, 190, 200]}
    fair: {mu: {low: 100, high: 1e4}}
  dca:
    label: DCA
    method: dca
    tune: {mu: [160, 170, 180, 190, 200, 220]}
    fair: {mu: {low: 50, high: 5e3}, lam: {low: 2, high: 5000}}
  trl2:
    label: TRL2
    method: trl2
    tune: {alpha: [60, 80, 100, 120, 150, 180], beta: [80, 100, 120, 150], tau: [0.04, 0.05, 0.06]}
    fair: {alpha: {low: 5, high: 1000}, tau: {low: 0.01, high: 0.5}}
  socf:
    label: Framelets for SOCF
    method: frame
    replacement: true
    parameters: {rho: 0.02, tol: 1e-4, max_iter: 60}
    # 1/(255λ) for the paper's λ = 18, 16, 15, 13, 11, 10, 7, 5
    tune: {alpha: [2.18e-4, 2.45e-4, 2.61e-4, 3.02e-4, 3.57e-4, 3.92e-4, 5.60e-4, 7.84e-4]}
  bm3d:
    label: BM3D
    method: bm3d
    parameters: {sigma: noise}
    tune: {ri: [4e-4, 1e-3, 4e-3], rwi: [5e-3, 3e-2]}
    fair: {ri: {low: 1e-5, high: 3e-2}, rwi: {low: 1e-4, high: 0.3}}
  phi1: &phi
    label: φ₁
    method: sp-admm
    proposed: true
    variant_of: phi3
    prefilter: true
    parameters: {phi: 1}
    tune: {mu: {low: 2000, high: 7000}, beta: [0.2, 0.35, 0.5, 0.7]}
    fair: {mu: {low: 200, high: 5e4}, beta: {low: 0.3, high: 3000}}
  phi2: {<<: *phi, label: φ₂, parameters: {phi: 2}}
  phi3: {<<: *phi, label: φ₃, variant_of: null, parameters: {phi: 3}}
  phi4: {<<: *phi, label: φ₄, parameters: {phi: 4}}
  # For the audit's ablations.
  exact: {<<: *phi, label: Exact shrinkage, proposed: false, parameters: {phi: 0}}
  no-bm3d: {<<: *phi, label: φ₃ without BM3D, proposed: false, prefilter: false, parameters: {phi: 3}}
  tv-bm3d:
    label: TV with BM3D
    method: ftvd
    prefilter: true
    parameters: {tol: 1e-4}
    tune: {mu: {low: 2000, high: 7000}}
    fair: {mu: {low: 200, high: 5e4}}

tables:
  1: &by_image
    title: Gaussian blur GB(9, 5), σ = 5
    cases:
      - images: &all [shepp-logan, shape150, house, boat, pepper, cameraman, hill, montage, man, barbara, couple, plate, duck, building, hats, redcar]
        blurs: ["gaussian:9,5"]
        noises: [sigma=5]
        yours: true
    methods: &compared [degraded, tv, dca, trl2, socf, bm3d, phi1, phi2, phi3, phi4]
    rows: [image]
    averages: {average: *all}
  2:
    <<: *by_image
    title: Motion blur MB(20, 60), σ = 5
    cases: [{images: *all, blurs: ["motion:20,60"], noises: [sigma=5], yours: true}]
  3:
    <<: *by_image
    title: Average blur AB(9, 9), σ = 3
    cases: [{images: *all, blurs: ["average:9"], noises: [sigma=3], yours: true}]
  4: &by_noise
    title: Averages under GB(9, 5) at three noise levels
    cases: [{images: *all, blurs: ["gaussian:9,5"], noises: &levels [sigma=3, sigma=5, sigma=7], yours: true}]
    methods: *compared
    rows: [image, method]
    columns: [noise]
    averages: {average: *all}
    hidden: *all
  5:
    <<: *by_noise
    title: Averages under MB(20, 60) at three noise levels
    cases: [{images: *all, blurs: ["motion:20,60"], noises: *levels, yours: true}]
  6:
    <<: *by_noise
    title: Averages under AB(9, 9) at three noise levels
    cases: [{images: *all, blurs: ["average:9"], noises: *levels, yours: true}]
  7:
    title: Time for the 512² grey images, on average, and for a 768×512 colour image
    cases:
      - {images: &timed [boat, hill, man, barbara, couple, hats], blurs: ["gaussian:9,5", "motion:20,60"], noises: [sigma=5]}
      - {images: *timed, blurs: ["average:9"], noises: [sigma=3]}
    methods: &solvers [tv, dca, trl2, socf, bm3d, phi1, phi2, phi3, phi4]
    metrics: [seconds]
    rows: [method, image]
    columns: [blur]
    averages: {grey512: &grey [boat, hill, man, barbara, couple]}
    hidden: *grey

figures:
  1: {kind: curves, caption: The four smoothing functions at μ₁ = 1e-5., family: smoothed, parameter: 1e-5, reach: 3e-5}
  2: {kind: images, caption: The test images.}
  3:
    kind: sweep
    caption: PSNR and SSIM against μ, for Pepper under AB(9, 9), σ = 3.
    cases: [{images: [pepper], blurs: ["average:9"], noises: [sigma=3]}]
    methods: &phis [phi1, phi2, phi3, phi4]
    metrics: [psnr, ssim]
    parameter: mu
    values: [1000, 2000, 3000, 4000, 5000, 6000, 7000, 8500, 10000]
  4:
    kind: panels
    caption: Duck under MB(20, 60), σ = 5, with a part enlarged.
    cases: [{images: [duck], blurs: ["motion:20,60"], noises: [sigma=5]}]
    methods: &shown ["true", degraded, tv, dca, trl2, socf, bm3d, phi1, phi2, phi3, phi4]
    views: [whole, zoom]
    zoom: [0.17, 0.22, 0.3]
  5:
    kind: panels
    caption: House under AB(9, 9), σ = 7, with a part enlarged.
    cases: [{images: [house], blurs: ["average:9"], noises: [sigma=7], yours: true}]
    methods: *shown
    views: [whole, zoom]
  6:
    kind: sweep
    caption: PSNR against the noise level, under GB(9, 5).
    cases: [{images: [cameraman, duck], blurs: ["gaussian:9,5"], noises: *levels}]
    methods: *solvers
  7:
    kind: convergence
    caption: PSNR in the course of the iteration, for Cameraman under AB(9, 9), σ = 3.
    cases: [{images: [cameraman], blurs: ["average:9"], noises: [sigma=3], yours: true}]
    methods: *phis
  residuals:
    kind: convergence
    caption: Our plot of the residuals, for Cameraman under AB(9, 9), σ = 3.
    cases: [{images: [cameraman], blurs: ["average:9"], noises: [sigma=3]}]
    methods: [tv, trl2, phi3]
    metric: [primal, dual]
    against: [iteration]

theory:
  methods: [phi3]
  iterations: 4096
  cases:
    - {images: &two [house, cameraman], blurs: ["gaussian:9,5", "motion:20,60"], noises: [sigma=5]}
    - {images: *two, blurs: ["average:9"], noises: [sigma=3]}
  conditions:
    - {name: eta, text: The step η, method: phi3, above: 0, below: 1.618}
    - {name: k_error, text: Relative error of the k-step, method: phi3, below: 1e-6}

headline: [SP-ADMM beats TV in PSNR, SP-ADMM beats DCA in PSNR, SP-ADMM beats TRL2 in PSNR, SP-ADMM beats BM3D deblurring in PSNR]
claims:
  - &claim {text: SP-ADMM beats TV in PSNR, section: "4, finding 1", method: phi3, against: tv, tables: [1, 2, 3]}
  - {<<: *claim, text: SP-ADMM beats DCA in PSNR, against: dca}
  - {<<: *claim, text: SP-ADMM beats TRL2 in PSNR, against: trl2}
  - {<<: *claim, text: SP-ADMM beats BM3D deblurring in PSNR, against: bm3d}
  - {<<: *claim, text: SP-ADMM beats TV in SSIM, metric: ssim}
  - {<<: *claim, text: SP-ADMM beats DCA in SSIM, against: dca, metric: ssim}
  - {<<: *claim, text: SP-ADMM beats TRL2 in SSIM, against: trl2, metric: ssim}
  - {<<: *claim, text: SP-ADMM beats BM3D deblurring in SSIM, against: bm3d, metric: ssim}
  - {<<: *claim, text: φ₃ beats φ₂ in PSNR, against: phi2}
  - {<<: *claim, text: φ₄ beats φ₃ in PSNR, method: phi4, against: phi3}
  - {<<: *claim, text: φ₁ comes within 0.1 dB of φ₃, method: phi1, against: phi3, within: 0.1}
  - {<<: *claim, text: TV takes less time than SP-ADMM, section: "4, finding 2", method: tv, against: phi3, metric: seconds}
  - &best {<<: *claim, text: BM3D beats TV in PSNR, section: "4, finding 3", method: bm3d}
  - {<<: *best, text: BM3D beats DCA in PSNR, against: dca}
  - {<<: *best, text: BM3D beats TRL2 in PSNR, against: trl2}
  - &ours {<<: *claim, text: SP-ADMM beats itself without BM3D in PSNR, against: no-bm3d, ablation: true}
  - {<<: *ours, text: SP-ADMM beats isotropic TV with BM3D in PSNR, against: tv-bm3d}
  - {<<: *ours, text: SP-ADMM without BM3D beats TV in PSNR, method: no-bm3d, against: tv}
  - {<<: *ours, text: Smoothing beats exact shrinkage in PSNR, against: exact}
  - {<<: *ours, text: Smoothing needs fewer iterations than exact shrinkage, against: exact, metric: iterations}

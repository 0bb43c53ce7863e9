# @package _global_
kind: power
description: hyppo's 20 models without noise, over the dimension
distributions:
  - {use: hyppo_linear, noise: 0, label: linear, sweep: &to_1000
     {p: [1, 50, 100, 150, 200, 250, 300, 350, 400, 450, 500, 550, 600, 650, 700, 750, 800, 850, 900, 950, 1000]}}
  - {use: hyppo_exponential, noise: 0, label: exponential, sweep: *to_1000}
  - {use: hyppo_cubic, noise: 0, label: cubic, sweep: *to_1000}
  - {use: hyppo_joint_normal, noise: 0, label: joint_normal, sweep: &to_10
     {p: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}}
  - {use: hyppo_step, noise: 0, label: step, sweep: &to_20
     {p: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]}}
  - {use: hyppo_quadratic, noise: 0, label: quadratic, sweep: *to_20}
  - {use: hyppo_w_shaped, noise: 0, label: w_shaped, sweep: *to_20}
  - {use: hyppo_spiral, noise: 0, label: spiral, sweep: *to_20}
  - {use: hyppo_uncorrelated_bernoulli, noise: 0, label: uncorrelated_bernoulli, sweep: &to_100
     {p: [1, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100]}}
  - {use: hyppo_logarithmic, noise: 0, label: logarithmic, sweep: *to_100}
  - {use: hyppo_fourth_root, noise: 0, label: fourth_root, sweep: *to_20}
  - {use: hyppo_sin_four_pi, noise: 0, label: sin_four_pi, sweep: *to_10}
  - {use: hyppo_sin_sixteen_pi, noise: 0, label: sin_sixteen_pi, sweep: *to_10}
  - {use: hyppo_square, noise: 0, label: square, sweep: &to_40
     {p: [1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40]}}
  - {use: hyppo_two_parabolas, noise: 0, label: two_parabolas, sweep: *to_20}
  - {use: hyppo_circle, noise: 0, label: circle, sweep: *to_20}
  - {use: hyppo_ellipse, noise: 0, label: ellipse, sweep: *to_20}
  - {use: hyppo_diamond, noise: 0, label: diamond, sweep: *to_40}
  - {use: hyppo_multiplicative_noise, noise: 0, label: multiplicative_noise, sweep: *to_10}
  - {use: hyppo_multimodal_independence, noise: 0, label: multimodal_independence, sweep: *to_100}
sample_sizes: [100]
measures:
  - {use: dcor_unbiased, label: Dcorr}
  - {use: mgc, label: MGC}
  - {use: hhg, label: HHG}
  - {use: rv, label: RV}
  - _target_: competitors.hyppo_hsic.cosine
    pairwise: competitors.hyppo_hsic:centred_gram
    label: Hsic
    description: HSIC as in hyppo's benchmark, U-centred and normalised
calibration: pooled

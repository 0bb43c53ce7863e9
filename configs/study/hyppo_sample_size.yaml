# @package _global_
kind: power
description: hyppo's 20 models in one dimension, over n
distributions:
  [hyppo_linear, hyppo_exponential, hyppo_cubic, hyppo_joint_normal, hyppo_step, hyppo_quadratic,
   hyppo_w_shaped, hyppo_spiral, hyppo_uncorrelated_bernoulli, hyppo_logarithmic,
   hyppo_fourth_root, hyppo_sin_four_pi, hyppo_sin_sixteen_pi, hyppo_square, hyppo_two_parabolas,
   hyppo_circle, hyppo_ellipse, hyppo_diamond, hyppo_multiplicative_noise,
   hyppo_multimodal_independence]
sample_sizes: [10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100]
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

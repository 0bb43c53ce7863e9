# @package _global_
defaults:
  - simon_tibshirani
  - _self_

description: Kuismin's (2024) comparison on Simon and Tibshirani's shapes
measures:
  [{use: rv, label: pearson, title: r²}, dcor, mic, rdc, xi, hoeffding, bkr, tau_star, hsic]
sample_sizes: [25, 320]
replications: 1000
calibration: pooled
sweep:
  noise:
    [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9,
     2.0, 2.1, 2.2, 2.3, 2.4, 2.5, 2.6, 2.7, 2.8, 2.9, 3.0]

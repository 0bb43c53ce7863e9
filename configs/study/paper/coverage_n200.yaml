# @package _global_
defaults:
  - /study/coverage@_global_
  - _self_

description: the paper's coverage table for n = 200
metrics: [coverage]
sample_sizes: [200]
replications: 10000
scatter_plots: {}
standard_errors: false

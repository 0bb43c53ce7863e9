# @package _global_
defaults:
  - /study/coverage@_global_
  - _self_

description: the paper's length table for n = 50
metrics: [length]
sample_sizes: [50]
replications: 10000
scatter_plots: {}
standard_errors: false

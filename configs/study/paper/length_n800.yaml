# @package _global_
defaults:
  - /study/coverage@_global_
  - _self_

description: the paper's length table for n = 800
metrics: [length]
sample_sizes: [800]
replications: 10000
scatter_plots: {}
standard_errors: false

# @package _global_
defaults:
  - /study/power@_global_
  - _self_

description: the paper's power table for n = 400
sample_sizes: [400]
replications: 1000
level_check: false
mark_best: false
summary: false
scatter_plots: {}
standard_errors: false

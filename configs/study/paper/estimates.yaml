# @package _global_
defaults:
  - /study/estimates@_global_
  - _self_

description: the paper's estimates for n = 10,000
table: estimates
sample_sizes: [10000]
replications: 40  # the paper prints one sample; ours show how much that varies
scatter_plots:
  figure1: [mn1, mn2, bvt5_0]
  figure2: [bvt1_0, unif_disc, garch]
standard_errors: false

# @package _global_
defaults:
  - power
  - _self_

distributions: [skewed_t, bvt5_0]
measures: [lancaster_rank, dcor, hoeffding, spread]
sample_sizes: [50]
replications: 500
sweep:
  df: [2, 4, 8, 16]
alpha: [0.01, 0.05]
reference: lancaster_rank

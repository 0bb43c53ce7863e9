# @package _global_
kind: estimates
description: the mean and spread of each measure's value
distributions:
  [bvn_0.1, bvn_0.3, mn1, mn2, bvt5_0, bvt1_0, unif_disc, garch]
measures:
  [pearson, spearman, lancaster_linear, lancaster_rank, ace, dcor, tau_star, xi, ball]
sample_sizes: [1000]
replications: 100
digits: 3

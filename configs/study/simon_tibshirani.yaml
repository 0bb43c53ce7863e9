# @package _global_
kind: power
description: Simon and Tibshirani's eight shapes, over noise levels
distributions:
  [st_linear, st_quadratic, st_cubic, st_sine_slow, st_sine_fast, st_root, st_circle, st_step]
measures: [pearson, lancaster_rank, dcor, xi]
sample_sizes: [320]
replications: 500
sweep:
  noise: [0.1, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.1, 2.4, 2.7, 3.0]

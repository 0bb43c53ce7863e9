# @package _global_
kind: sample_size
description: the n at which each test reaches a target power
distributions: [bvn_0.5, mn1, bvt5_0, unif_disc, reg_quad2]
measures: [pearson, lancaster_linear, lancaster_rank, dcor, xi]
sample_sizes: [10, 14, 20, 28, 40, 56, 80, 112, 160, 224, 320, 448, 640]

# @package _global_
kind: power
description: rejection rates of tests of independence
distributions:
  [bvn_0, bvn_0.5, bvn_0.95, mn1, mn2, mn3, mn, bvt5_0, bvt2_0, bvt1_0, bvt5_0.2, bvt2_0.2,
   bvt1_0.2, unif_disc, unif_rhomb, unif_triangle, garch, reg_lin1, reg_lin2, reg_quad1,
   reg_quad2, reg_trig1, reg_trig2]
measures:
  [pearson, spearman, lancaster_linear, lancaster_rank_asymptotic, lancaster_rank, ace, dcor,
   tau_star, xi, hsic, ball]

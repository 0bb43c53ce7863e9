_target_: distributions.elliptical.BivariateT
label: BVT{df}({rho})
description: bivariate t
df: 1
rho: 0.2

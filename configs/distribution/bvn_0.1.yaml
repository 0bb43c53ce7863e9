_target_: distributions.elliptical.BivariateNormal
label: BVN({rho})
description: bivariate normal
rho: 0.1

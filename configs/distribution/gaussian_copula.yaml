_target_: distributions.copulas.GaussianCopula
label: Gaussian({rho})
description: Gaussian copula
rho: 0.3
x_margin: norm
y_margin: norm

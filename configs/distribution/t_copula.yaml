_target_: distributions.copulas.TCopula
label: t{df}({rho})
description: t copula
df: 4
rho: 0.3
x_margin: norm
y_margin: norm

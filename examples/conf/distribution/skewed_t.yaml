use: t_copula
label: t copula ({df} df) with skewed margins
rho: 0
x_margin: expon
y_margin: {name: gamma, a: 2}

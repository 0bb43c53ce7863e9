_target_: distributions.regression.Regression
label: Cubic
description: y = 80(x − 1/3)³ − 12(x − 1/3) + normal noise, x uniform on (0, 1)
shape: cubic
noise: 1
noise_scale: 10

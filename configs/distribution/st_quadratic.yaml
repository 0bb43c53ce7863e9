_target_: distributions.regression.Regression
label: Quadratic
description: y = 4(x − 1/2)² + normal noise, x uniform on (0, 1)
shape: parabola
noise: 1
noise_scale: 1

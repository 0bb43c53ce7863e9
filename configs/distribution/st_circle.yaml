_target_: distributions.regression.Regression
label: Circle
description: y = ±√(1 − (2x − 1)²) + normal noise, x uniform on (0, 1)
shape: semicircle
noise: 1
noise_scale: 0.25
mirrored: true

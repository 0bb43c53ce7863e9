_target_: distributions.elliptical.NormalMixture
label: MN3
description: mixture of two standard bivariate normals
weights: [1, 3]
rhos: [-0.5, 0.5]

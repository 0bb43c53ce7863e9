_target_: distributions.elliptical.NormalMixture
label: MN1
description: mixture of two standard bivariate normals
weights: [1, 1]
rhos: [-0.5, 0.5]

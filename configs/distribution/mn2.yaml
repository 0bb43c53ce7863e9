_target_: distributions.elliptical.NormalMixture
label: MN2
description: mixture of two standard bivariate normals
weights: [1, 2]
rhos: [-0.5, 0.5]

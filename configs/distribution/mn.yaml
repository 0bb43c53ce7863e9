_target_: distributions.elliptical.NormalMixture
label: MN
description: mixture of four normals on a square
weights: [1, 1, 1, 1]
rhos: [0, 0, 0, 0]
means: [[0, 0], [0, 5], [5, 0], [5, 5]]

_target_: distributions.hyppo.Hyppo
label: square
description: a model of Vogelstein et al. (2019)
model: square
p: 1
noise: 1

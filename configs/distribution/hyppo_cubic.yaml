_target_: distributions.hyppo.Hyppo
label: cubic
description: a model of Vogelstein et al. (2019)
model: cubic
p: 1
noise: 1

_target_: distributions.hyppo.Hyppo
label: quadratic
description: a model of Vogelstein et al. (2019)
model: quadratic
p: 1
noise: 1

_target_: distributions.hyppo.Hyppo
label: ellipse
description: a model of Vogelstein et al. (2019)
model: ellipse
p: 1
noise: 1

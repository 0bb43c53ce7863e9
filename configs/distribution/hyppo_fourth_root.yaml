_target_: distributions.hyppo.Hyppo
label: fourth_root
description: a model of Vogelstein et al. (2019)
model: fourth_root
p: 1
noise: 1

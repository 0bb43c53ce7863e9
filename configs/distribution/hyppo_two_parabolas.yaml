_target_: distributions.hyppo.Hyppo
label: two_parabolas
description: a model of Vogelstein et al. (2019)
model: two_parabolas
p: 1
noise: 1

_target_: distributions.hyppo.Hyppo
label: joint_normal
description: a model of Vogelstein et al. (2019)
model: joint_normal
p: 1
noise: 1

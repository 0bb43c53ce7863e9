_target_: distributions.garch.Garch
label: GARCH(2,1)  # the paper's name for it
description: consecutive returns of a GARCH(1,1) process
omega: 0.01
alpha: 0.6
beta: 0.2

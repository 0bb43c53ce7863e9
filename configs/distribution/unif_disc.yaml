_target_: distributions.uniform.Disc
label: UnifDisc
description: uniform on a disc

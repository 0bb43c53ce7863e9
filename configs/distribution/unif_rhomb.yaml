_target_: distributions.uniform.Rhombus
label: UnifRhomb
description: uniform on a rhombus

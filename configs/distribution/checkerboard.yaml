_target_: distributions.uniform.Checkerboard
label: Checkerboard({squares})
description: uniform on the dark squares of a board
squares: 4
noise: 0

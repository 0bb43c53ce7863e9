_target_: distributions.uniform.Triangle
label: UnifTriangle
description: uniform on a triangle

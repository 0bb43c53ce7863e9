"""What the statistics are built on: input, compilation, SIMD, sorting and random streams."""

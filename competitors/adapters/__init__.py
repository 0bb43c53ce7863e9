"""Measures made from something else: a function, or another measure."""

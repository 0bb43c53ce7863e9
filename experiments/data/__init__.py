"""The paper's data examples and published numbers."""

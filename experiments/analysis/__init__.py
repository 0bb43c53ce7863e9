"""The paper's data analysis, for any file."""

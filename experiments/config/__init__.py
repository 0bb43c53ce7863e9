"""From Hydra configs to a checked plan."""

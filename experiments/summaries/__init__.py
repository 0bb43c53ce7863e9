"""From stored outcomes to tidy frames."""

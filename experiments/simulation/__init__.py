"""What a worker computes. Any change here makes stored outcomes stale."""

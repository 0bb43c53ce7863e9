"""From a user's file to a pair of variables."""

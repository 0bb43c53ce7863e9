"""Users' code: finding it, knowing when it changes, and building it in any process."""

"""Where readers, assessment and writers are joined."""

"""Sites, their domains and their languages."""

"""The commands `user`, `role` and `token`."""

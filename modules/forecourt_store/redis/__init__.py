"""The Redis back end, which several machines can share."""

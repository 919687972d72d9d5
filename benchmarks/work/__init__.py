"""The work of each case, shared by all entrants: its data, its requests and the right answers."""

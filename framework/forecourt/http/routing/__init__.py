"""Routing: actions, the stock routers and the loop that runs them."""

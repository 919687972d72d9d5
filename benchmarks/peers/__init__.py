"""The peers, each written as its own documentation recommends.

What only one case needs is imported in its function, so that no cold start is charged for it.
"""

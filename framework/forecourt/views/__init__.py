"""Views: templates, and the results that render them."""

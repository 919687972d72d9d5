"""Views: templates, themes, layouts, assets and translations, and the results that render them."""

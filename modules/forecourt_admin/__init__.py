"""The admin area: a back office, and the list and form that modules build their screens from."""

from forecourt_admin.audit import Audit
from forecourt_admin.buttons import Button
from forecourt_admin.columns import Column
from forecourt_admin.desk import Admin
from forecourt_admin.forms import Form
from forecourt_admin.lists import ListPage
from forecourt_admin.screens import FormPage, Screen

__all__ = ["Admin", "Audit", "Button", "Column", "Form", "FormPage", "ListPage", "Screen"]

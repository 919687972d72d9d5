"""Users, their roles, and API tokens."""

from forecourt_auth.bearer import BearerAuthenticator
from forecourt_auth.login import Login
from forecourt_auth.records import Role, Token, User
from forecourt_auth.resources import Resources
from forecourt_auth.roles import Roles
from forecourt_auth.rules import OPERATOR, AuthError
from forecourt_auth.tokens import Tokens
from forecourt_auth.users import Users

__all__ = [
    "OPERATOR",
    "AuthError",
    "BearerAuthenticator",
    "Login",
    "Resources",
    "Role",
    "Roles",
    "Token",
    "Tokens",
    "User",
    "Users",
]

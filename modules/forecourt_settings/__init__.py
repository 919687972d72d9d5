"""Typed settings that modules declare, with values stored globally or for one site."""

from forecourt_settings.declared import DeclaredSettings
from forecourt_settings.migration import SettingsMigration
from forecourt_settings.setting import Setting
from forecourt_settings.settings import InvalidSettings, Settings
from forecourt_settings.user_config import UserConfig

__all__ = [
    "DeclaredSettings",
    "InvalidSettings",
    "Setting",
    "Settings",
    "SettingsMigration",
    "UserConfig",
]

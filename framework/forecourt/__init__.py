"""Forecourt: a WSGI framework for applications that are assembled from modules.

The names in `__all__` are the public ones. What is imported from deeper down may change.
"""

from forecourt.app.bootstrap import Bootstrap
from forecourt.app.command import Command
from forecourt.app.deploy_checks import DeployCheck
from forecourt.app.events import PipelineInit, PipelineReady
from forecourt.app.gate import InstallCheck
from forecourt.app.health import HealthCheck
from forecourt.app.http import AreaResolver, Http
from forecourt.app.keys import Keys
from forecourt.app.maintenance import Maintenance
from forecourt.app.setup import Setup
from forecourt.app.static_resource import StaticResource
from forecourt.config.entries import Entry
from forecourt.config.files import read_text, read_toml
from forecourt.config.formats import EntryFormat, Format, Reference
from forecourt.config.merge import Merged
from forecourt.config.modules import Module
from forecourt.config.problems import ConfigurationError, Origin, Problem, suggest
from forecourt.config.project import Project
from forecourt.config.values import Config
from forecourt.di.areas import Area
from forecourt.di.manager import ObjectManager
from forecourt.di.markers import Factory, Lazy, Listed
from forecourt.di.scope import Scope, ScopeError
from forecourt.di.startup import Startup
from forecourt.events.dispatcher import Event, Events
from forecourt.http.access import Access, Authenticator, Identity
from forecourt.http.errors import ErrorRenderer, ErrorReports, Failure
from forecourt.http.events import (
    DispatchAfter,
    DispatchBefore,
    ExceptionRaised,
    PageMatched,
    RouteBefore,
    SendResponseBefore,
)
from forecourt.http.pipeline import FrontController, Handler, Middleware
from forecourt.http.request import Request
from forecourt.http.response import Response
from forecourt.http.results import File, Forward, Json, Raw, Redirect, Result
from forecourt.http.routing.actions import Action, Match, NoRoute, Router
from forecourt.http.routing.loop import RouterLoop
from forecourt.http.routing.routers import Routes
from forecourt.http.routing.table import RouteTable
from forecourt.http.site import SiteContext
from forecourt.http.translators import ErrorTranslator
from forecourt.http.url import Url
from forecourt.introspection import Inspector
from forecourt.views.assets import Assets, AssetUrl, FontTypes
from forecourt.views.head import Head
from forecourt.views.layouts import Layouts
from forecourt.views.results import Layout, Page, Template
from forecourt.views.templates import Templates
from forecourt.views.themes import Themes
from forecourt.views.translator import Translator

__all__ = [
    "Access",
    "Action",
    "Area",
    "AreaResolver",
    "AssetUrl",
    "Assets",
    "Authenticator",
    "Bootstrap",
    "Command",
    "Config",
    "ConfigurationError",
    "DeployCheck",
    "DispatchAfter",
    "DispatchBefore",
    "Entry",
    "EntryFormat",
    "ErrorRenderer",
    "ErrorReports",
    "ErrorTranslator",
    "Event",
    "Events",
    "ExceptionRaised",
    "Factory",
    "Failure",
    "File",
    "FontTypes",
    "Format",
    "Forward",
    "FrontController",
    "Handler",
    "Head",
    "HealthCheck",
    "Http",
    "Identity",
    "Inspector",
    "InstallCheck",
    "Json",
    "Keys",
    "Layout",
    "Layouts",
    "Lazy",
    "Listed",
    "Maintenance",
    "Match",
    "Merged",
    "Middleware",
    "Module",
    "NoRoute",
    "ObjectManager",
    "Origin",
    "Page",
    "PageMatched",
    "PipelineInit",
    "PipelineReady",
    "Problem",
    "Project",
    "Raw",
    "Redirect",
    "Reference",
    "Request",
    "Response",
    "Result",
    "RouteBefore",
    "RouteTable",
    "Router",
    "RouterLoop",
    "Routes",
    "Scope",
    "ScopeError",
    "SendResponseBefore",
    "Setup",
    "SiteContext",
    "Startup",
    "StaticResource",
    "Template",
    "Templates",
    "Themes",
    "Translator",
    "Url",
    "read_text",
    "read_toml",
    "suggest",
]

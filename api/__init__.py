"""The GraphQL service."""

from .app import create_app
from .execution import execute
from .limits import Limits

__all__ = ["Limits", "create_app", "execute"]

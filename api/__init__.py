"""The GraphQL service."""

from .app import create_app
from .schema import execute

__all__ = ["create_app", "execute"]

"""The settings, under their released import path."""

from service.runtime.settings import Settings

__all__ = ["Settings"]

"""Handing a plan's missing chunks to workers."""

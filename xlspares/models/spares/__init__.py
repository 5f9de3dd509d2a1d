"""Spares: how many replacements a fleet needs, and when to reorder."""

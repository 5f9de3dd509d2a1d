"""Installing, removing and checking xlspares, all within the user's own folders.

The installers run `machine` and `environment` before any dependency is there, so those two import none.
"""

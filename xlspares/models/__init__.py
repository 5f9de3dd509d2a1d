"""Mathematics only: arrays in, frozen dataclasses out."""

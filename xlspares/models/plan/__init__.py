"""One plan for each part, joined from the spares, supply, ownership and last-buy models."""

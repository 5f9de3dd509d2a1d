"""The risk that a part's supply ends, from the buyer's own orders. A day is a count from 1970-01-01."""

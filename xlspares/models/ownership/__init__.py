"""Total cost of ownership under supply disruptions, after Prabhakar, Allison, Sandborn and Eriksson (2013).

Time is in years from now, and year 1 runs from 0 to 1. `costing.cost` prices a `Strategy` for a `Part` on `Draws`.
"""

"""Last buys: how many to buy when there is one chance to order."""

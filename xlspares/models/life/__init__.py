"""Life models: how long a part lasts under given conditions."""

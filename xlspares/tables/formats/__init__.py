"""Each kind of file to grids of cells."""

"""A column of cells to an array, with what is ambiguous in one cell settled by the others."""

"""Read the cells of a workbook. `packing` does so in a capped process."""

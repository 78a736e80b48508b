"""Read the cells of a workbook. All but `packed` runs only in a capped process."""

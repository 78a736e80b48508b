"""The kinds of file that fill the register and the mileage book."""

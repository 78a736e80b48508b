"""Load a rulebook, judge readings and work out due dates. Plain Python, without Django."""

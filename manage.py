#!/usr/bin/env python3
from metro.cli import main

if __name__ == "__main__":
    main()

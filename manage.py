#!/usr/bin/env python
from ncdex_delivery.cli import main

if __name__ == "__main__":
    main()

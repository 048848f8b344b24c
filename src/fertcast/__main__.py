"""`python -m fertcast`."""

import sys

from fertcast.cli import main

sys.exit(main())

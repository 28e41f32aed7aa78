"""``python -m hcbench`` is the ``hcbench`` command."""

import sys

from hcbench.cli.main import main

sys.exit(main())

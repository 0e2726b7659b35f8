import sys

from quboswarm.cli import main

sys.exit(main())

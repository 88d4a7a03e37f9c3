import sys

from emgstudio.cli.main import main

sys.exit(main())

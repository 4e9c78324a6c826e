"""The script of both frozen programs."""

import os

from incerta.cli import main
from incerta.settings import data_folder

# PyInstaller gives matplotlib a new temporary folder at each start, so it would list every font each time.
os.environ["MPLCONFIGDIR"] = str(data_folder() / "matplotlib")

raise SystemExit(main())

"""``python -m vepkey``, which is also what run.py and the desktop shortcut start."""

import os
import sys

from vepkey_utils.extras import python_command
from vepkey_utils.log import log_without_a_console

if __name__ == "__main__":
    if home := sys._xoptions.get("vepkey_home"):  # from Windows' shortcut, which cannot set a variable
        os.environ["VEPKEY_HOME"] = home
    os.environ.setdefault("VEPKEY_COMMAND", python_command("-m", "vepkey"))
    log_without_a_console()

    from vepkey.cli import main

    main()

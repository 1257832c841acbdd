"""The script that poolbench runs. If it gives no answer, poolbench tries another Python."""
import gc
import importlib
import os
import sys


def main() -> None:
    if sys.version_info < (3, 9):
        sys.exit("Python 3.9 or later is needed")
    gc.set_threshold(20_000)  # by default, looking for garbage among the figures takes a tenth
    here = os.path.dirname(os.path.realpath(__file__))
    sys.path[:] = [os.path.dirname(here)] + [each for each in sys.path if each != here]
    os.environ["MPLBACKEND"] = "agg"  # a notebook's backend may be absent from this Python
    importlib.import_module("jinja2")
    if getattr(importlib.import_module("matplotlib"), "__version_info__", ()) < (3, 6):
        sys.exit("matplotlib 3.6 or later is needed")

    from plotting.exchange import serve
    serve()


if __name__ == "__main__":
    main()

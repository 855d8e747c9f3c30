"""Links FMEA worksheets into one graph, and answers from it.

Start with `load` for worksheets in memory, `load_mef` for Open-PSA files, or `Library` for stored
projects. Only the names in `__all__` are public; the modules under this package are not.
"""

import lazy_loader

# Each name is imported when it is first used, so that a command loads only what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

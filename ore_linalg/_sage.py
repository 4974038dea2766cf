"""Start the Sage library, whose modules cannot be imported in an arbitrary order."""

import importlib

try:
    importlib.import_module("sage.all")
except ImportError:
    # The modular distributions of passagemath have one entry point each, and no ``sage.all``.
    for _part in ("modules", "flint", "singular"):
        try:
            importlib.import_module(f"sage.all__sagemath_{_part}")
        except ImportError as error:
            raise ImportError(
                "ore_linalg needs SageMath: install it into your Sage with `sage -pip install .` (Debian's "
                "Sage needs `sage -pip install --no-deps --target DIR .` and then `PYTHONPATH=DIR sage`), "
                "or together with one by `pip install '.[passagemath]'`"
            ) from error

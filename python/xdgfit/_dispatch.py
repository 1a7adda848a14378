"""A wheel has a second _native in the folder avx2. Importing this prefers it where it runs."""
import os
import sys

from ._processor import runs_avx2

_folder = os.path.join(os.path.dirname(__file__), "avx2")
if runs_avx2 and os.path.isdir(_folder):
    sys.modules[__package__].__path__.insert(0, _folder)

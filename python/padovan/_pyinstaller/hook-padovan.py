"""PyInstaller cannot see what Rust imports, nor the entry point by which Numba finds the heap."""

from PyInstaller.utils.hooks import copy_metadata

hiddenimports = ["padovan._arrays", "padovan._display.notebook", "padovan._display.text", "padovan._omitted"]
datas = copy_metadata("padovan")

"""Only a program that has Numba gets our layer for it, so that one without does not grow by Numba's size."""

hiddenimports = ["padovan._numba"]

from Cython.Build import cythonize
from setuptools import Extension, setup

import padovan

setup(ext_modules=cythonize([Extension("search", ["search.pyx"], include_dirs=[padovan.get_include()])]))

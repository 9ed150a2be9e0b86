"""The built-in encodings, under the names that `component` and `ntga list` know them by."""

from ntga_framework import Binary, Categorical, Integer, Mixed, Permutation, Real, register

for _encoding in (Binary, Categorical, Integer, Mixed, Permutation, Real):
    register("encoding", _encoding.__name__.lower())(_encoding)

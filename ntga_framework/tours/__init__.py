"""Kernels shared by the components that work on the edges of a tour."""

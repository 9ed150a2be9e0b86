"""Turns the runs of a study into tables, tests of significance and figures."""

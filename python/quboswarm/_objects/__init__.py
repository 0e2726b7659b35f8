"""Reads the Python objects in which users keep problems and solutions."""

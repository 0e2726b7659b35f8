"""A random tester for the API, after CaDiCaL's Mobical.

From a seed it draws a model, values of the search's parameters, and a series of calls. It checks
each answer against enumeration, and shrinks a failure to a short script.
"""

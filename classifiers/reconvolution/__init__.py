"""The EEG as a sum of responses to changes of light, for the default code and SSVEP decoders. Start with events.py.

Thielen, van den Broek, Farquhar and Desain (2015), PLOS ONE 10(7), named this model reconvolution.
"""

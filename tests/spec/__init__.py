"""The payloads of `spec_decoder.py`, one module for each page of docs/format."""

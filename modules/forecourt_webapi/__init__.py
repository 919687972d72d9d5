"""Typed services, their types and their access rules: what REST and SOAP share."""

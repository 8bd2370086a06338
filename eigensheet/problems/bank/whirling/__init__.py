"""Whirling."""

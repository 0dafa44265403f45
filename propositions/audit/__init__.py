"""Decides a list of claims, and writes up what was found."""

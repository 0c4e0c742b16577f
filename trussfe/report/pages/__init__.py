"""Whole pages in HTML, for print and for notebooks."""

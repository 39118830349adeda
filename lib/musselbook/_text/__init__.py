"""Helpers for text that notebooks and the build share: links, labels and Markdown."""

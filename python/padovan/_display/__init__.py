"""Showing containers and users' objects: in messages, as drawings and in notebooks."""

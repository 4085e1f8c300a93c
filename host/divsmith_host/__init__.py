"""Services of the host computer for the other packages: files, caches, processes and tools.

Nothing here is public.
"""

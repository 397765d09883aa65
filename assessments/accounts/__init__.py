"""Organisations, their members, and how those sign in: with a token, a password or OpenID Connect.

`roles` says who may write what. Who may read what is decided by each model's `visible_to`.
"""
